package optimizer

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

// Heat is how warm a run makes the motors that come nearest to their limit. It is zero for a train that does not describe them.
type Heat struct {
	// Rise is kelvin over the air, and Current the amperes that led to it, at each point of the run.
	Rise, Current []float64
	Peak, Limit   float64
	// Along is where the peak is.
	Along float64
}

// Share is the peak over the limit.
func (h Heat) Share() float64 {
	if h.Limit == 0 {
		return 0
	}
	return h.Peak / h.Limit
}

// heatedDrives lists the kinds of traction that describe their heating.
func heatedDrives(c *train.Consist) (drives []*train.Drive) {
	for i := range c.Vehicles {
		if d := c.Vehicles[i].Traction; d != nil && d.Heating != nil && !slices.Contains(drives, d) {
			drives = append(drives, d)
		}
	}
	return drives
}

// HeatOf follows the motors' temperature through a run, from a rise at its start. Only traction warms them.
func HeatOf(body *train.Body, t Trajectory, start float64) (worst Heat) {
	for _, d := range heatedDrives(body.Consist) {
		h := Heat{Rise: make([]float64, len(t)), Current: make([]float64, len(t)), Limit: d.Heating.Limit, Peak: start, Along: t[0].Along}
		h.Rise[0] = start
		for i := 1; i < len(t); i++ {
			from, to := t[i-1].State, t[i].State
			if work := body.NetWork(from, to); work > 0 && to.Along > from.Along {
				const rounding = 0.9999 // or the first of several positions on the envelope would be passed over
				speed := (from.Speed + to.Speed) / 2
				most, _ := body.MaxTraction(speed)
				notch, _ := body.Consist.NotchFor(rounding*min(work/(to.Along-from.Along), most), speed)
				h.Current[i] = d.MotorCurrent(notch, speed)
			}
			if h.Rise[i] = d.Heating.After(h.Rise[i-1], h.Current[i], to.Time-from.Time); h.Rise[i] > h.Peak {
				h.Peak, h.Along = h.Rise[i], to.Along
			}
		}
		if h.Share() >= worst.Share() {
			worst = h
		}
	}
	return worst
}

// HeatError says that no run was found that keeps the motors within their limit. It describes the coolest.
type HeatError struct{ Position, Rise, Limit float64 }

func (e *HeatError) Error() string {
	return fmt.Sprintf("the motors overheat at km %.3f: the coolest run found in that time takes them %.0f K above the air, and the limit is %.0f K; "+
		"change the running time, lighten the train or add a locomotive", e.Position/train.Kilometre, e.Rise, e.Limit)
}

func (h Heat) fault(body *train.Body) error {
	return &HeatError{body.Track.Position(h.Along), h.Peak, h.Limit}
}

// planWithinHeat finds the highest cap on the motor current under which the plan stays within the limit.
// Too low a cap warms the motors again, by keeping them on the climb for longer, so it is approached from above.
func planWithinHeat(ctx context.Context, body *train.Body, request Request, free Trajectory) (Trajectory, error) {
	const stride, halvings = 0.96, 5
	coolest := HeatOf(body, free, request.MotorRise)
	// under gives no plan if the cap is too high, and an error if it is too low.
	under := func(current float64) (Trajectory, error) {
		plan, err := planAnyHeat(ctx, withinCurrent(body, current), request)
		if err != nil {
			return nil, err
		}
		heat := HeatOf(body, plan, request.MotorRise)
		if heat.Share() < coolest.Share() {
			coolest = heat
		}
		if heat.Share() > 1 {
			return nil, nil
		}
		return plan, nil
	}
	high := slices.Max(coolest.Current)
	if !finite(high) {
		return nil, errNotFinite
	}
	low := high * stride
	best, err := under(low)
	for ; best == nil && err == nil && low > 1; best, err = under(low) {
		high, low = low, low*stride
	}
	for range halvings {
		middle := (low + high) / 2
		switch plan, err := under(middle); {
		case plan != nil:
			best, low = plan, middle
		case err != nil:
			low = middle
		default:
			high = middle
		}
	}
	if best != nil {
		return best, nil
	}
	if errors.As(err, new(*TimeError)) {
		// It may be the time that is out of reach, and then the user wants to know what is not.
		asked := request.Time
		request.Time = 0
		if fastest, err := PlanContext(ctx, body, request); err == nil && fastest.Time() > asked {
			return nil, fmt.Errorf("with the motors kept within %.0f K, %w", coolest.Limit, &TimeError{Asked: asked, Fastest: fastest.Time()})
		}
	}
	return nil, coolest.fault(body)
}

func withinCurrent(body *train.Body, current float64) *train.Body {
	consist := *body.Consist
	consist.Vehicles = slices.Clone(consist.Vehicles)
	for _, d := range heatedDrives(body.Consist) {
		held := d.WithinCurrent(current)
		for i := range consist.Vehicles {
			if consist.Vehicles[i].Traction == d {
				consist.Vehicles[i].Traction = held
			}
		}
	}
	return train.NewBody(&consist, body.Track)
}
