package demo

import (
	"math"
	"slices"
	"sort"

	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// habit is a way of driving.
type habit struct {
	name string
	// cruise is the speed that the driver makes for and holds. With none, the driver follows the least-energy plan
	// for a share of margin more than the fastest time.
	cruise, margin float64
	overLimit      float64
	// abrupt throws the controller from power to dynamic brake, where others move it a notch at a time.
	abrupt bool
}

// driver tracks an intended speed from station to station, and looks up once a second.
type driver struct {
	habit
	body *train.Body
	legs []optimizer.Trajectory

	handles  replay.Handles
	notches  []float64 // one a second
	movedAt  float64
	stopping bool
	leaveAt  float64
}

func newDriver(h habit, body *train.Body) (*driver, error) {
	var stops []float64
	for _, station := range body.Track.Route.Stations {
		stops = append(stops, body.Track.Along(station.At))
	}
	slices.Sort(stops)
	intended := *body.Consist
	if h.cruise > 0 {
		intended.MaxSpeed = h.cruise
	}
	mind := train.NewBody(&intended, body.Track)
	d := &driver{habit: h, body: body, movedAt: math.Inf(-1)}
	for i := 1; i < len(stops); i++ {
		request := optimizer.Request{From: stops[i-1], To: stops[i]}
		leg, err := optimizer.Plan(mind, request)
		if err == nil && h.margin > 0 {
			request.Time = leg.Time() * (1 + h.margin)
			leg, err = optimizer.Plan(mind, request)
		}
		if err != nil {
			return nil, err
		}
		d.legs = append(d.legs, leg)
	}
	return d, nil
}

func (d *driver) drive(now train.State) replay.Handles {
	const near, dwell, holding = 25.0, 150.0, 0.25 // m, s, share of the brake
	if int(now.Time) < len(d.notches) {
		return d.handles
	}
	leg := d.legs[0]
	switch {
	case !d.stopping && leg[len(leg)-1].Along-now.Along < near:
		d.stopping, d.leaveAt = true, now.Time+dwell
	case d.stopping && len(d.legs) > 1 && now.Time >= d.leaveAt:
		d.stopping, d.legs = false, d.legs[1:]
	case d.stopping:
		d.move(0, now.Time)
		d.handles.Brake, d.handles.Done = holding, len(d.legs) == 1
	default:
		d.track(leg, now)
	}
	d.notches = append(d.notches, d.handles.Notch)
	return d.handles
}

// track asks for the effort that the intended run needs a little ahead, and more or less by the error in speed.
func (d *driver) track(leg optimizer.Trajectory, now train.State) {
	const foresight, patience, slight = 6.0, 20.0, 0.008 // s, s, m/s²
	ahead := now.Along + foresight*now.Speed
	i := min(max(sort.Search(len(leg), func(i int) bool { return leg[i].Along > ahead }), 1), len(leg)-1)
	a, b := leg[i-1], leg[i]
	acceleration := (b.Speed - a.Speed) / (b.Time - a.Time)
	wanted := b.Speed - acceleration*foresight + d.overLimit*min(b.Speed/d.body.Consist.MaxSpeed, 1)
	effort := d.body.Inertia*(acceleration+(wanted-now.Speed)/patience) + d.body.TrackForce(ahead, ahead) + d.body.Resistance.At(now.Speed)

	lowest, highest := d.body.Consist.Notches()
	miss := func(notch float64) float64 { return math.Abs(d.body.Consist.Effort(notch, now.Speed) - effort) }
	best := d.handles.Notch
	for notch := float64(lowest); notch <= float64(highest); notch++ {
		if miss(notch) < miss(best)-slight*d.body.Inertia {
			best = notch
		}
	}
	d.move(best, now.Time)
	// The air brake makes up what the dynamic brake does not give, once power is off.
	short := d.body.Consist.Effort(d.handles.Notch, now.Speed) - effort
	if d.handles.Brake = 0; d.handles.Notch <= 0 && short > 4*slight*d.body.Inertia {
		d.handles.Brake = short / d.body.BrakeForce
	}
}

func (d *driver) move(toward, time float64) {
	const betweenNotches, easing, inIdle = 5.0, 2.0, 12.0 // s
	notch, pause := d.handles.Notch, betweenNotches
	if notch == 0 || notch == 1 || notch == -1 && toward >= 0 {
		pause = inIdle
	} else if toward < notch {
		pause = easing
	}
	switch {
	case toward == notch:
		return
	case d.abrupt && toward < 0 && notch >= 0:
		notch = toward
	case time-d.movedAt >= pause:
		notch += math.Copysign(1, toward-notch)
	default:
		return
	}
	d.handles.Notch, d.movedAt = notch, time
}
