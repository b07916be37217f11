package optimizer

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// endTolerance, in m/s, is how nearly a run must meet the speeds at its ends.
const endTolerance = 2e-3

func (c *course) kilometre(node int) float64 {
	return c.body.Track.Position(c.nodes[node]) / train.Kilometre
}

func (c *course) fixEnds(request Request) error {
	for _, end := range []struct {
		name  string
		node  int
		speed float64
	}{{"start", 0, request.EntrySpeed}, {"end", len(c.nodes) - 1, request.ExitSpeed}} {
		if limit := speedOf(c.ceiling[end.node]); end.speed > limit+endTolerance {
			return fmt.Errorf("the %s speed, %.4g km/h, is above the limit of %.4g km/h at km %.3f",
				end.name, end.speed/train.KMH, limit/train.KMH, c.kilometre(end.node))
		}
		c.ceiling[end.node] = energyOf(end.speed)
	}
	return nil
}

// brakingCurves lowers a ceiling to the speeds from which the train can brake in time for all that lies ahead.
func (c *course) brakingCurves(ctx context.Context, ceiling []float64) ([]float64, error) {
	run := slices.Clone(ceiling)
	var fault error
	for i := len(c.sections) - 1; i >= 0; i-- {
		if err := interrupt.Poll(ctx, i); err != nil {
			return run, err
		}
		s, exit := &c.sections[i], run[i+1]
		var held bool
		run[i], held = highest(min(run[i], exit+s.deceleration*s.length), func(entry float64) float64 {
			return -c.effort(i, entry, exit) - c.braking(i, entry, exit)
		})
		if !held {
			fault = cmp.Or(fault, fmt.Errorf("the brakes cannot hold the train on the descent at km %.3f; check its brake forces", c.kilometre(i)))
		}
	}
	if fault == nil && speedOf(run[0]) < speedOf(ceiling[0])-endTolerance {
		fault = fmt.Errorf("a start at %.4g km/h is too fast to brake in time; the most is %.4g km/h",
			speedOf(ceiling[0])/train.KMH, speedOf(run[0])/train.KMH)
	}
	run[0] = ceiling[0]
	return run, fault
}

// fastestUnder returns the fastest run below a ceiling: the braking curves back from the end, then full power from the start.
// With an error it returns as much as it worked out.
func (c *course) fastestUnder(ctx context.Context, ceiling []float64) ([]float64, error) {
	run, fault := c.brakingCurves(ctx, ceiling)
	last := len(c.sections)
	for i := range c.sections {
		if err := interrupt.Poll(ctx, i); err != nil {
			return run, err
		}
		entry, moving := run[i], false
		run[i+1], moving = highest(run[i+1], func(exit float64) float64 {
			return c.effort(i, entry, exit) - c.traction(i, entry, exit)
		})
		if !moving || entry+run[i+1] == 0 {
			return run, cmp.Or(fault, c.stall(i, entry))
		}
	}
	if fault == nil && speedOf(run[last]) < speedOf(ceiling[last])-endTolerance {
		fault = fmt.Errorf("the train cannot reach %.4g km/h by km %.3f; the most is %.4g km/h",
			speedOf(ceiling[last])/train.KMH, c.kilometre(last), speedOf(run[last])/train.KMH)
	}
	return run, fault
}

func (c *course) stall(i int, entry float64) error {
	s := &c.sections[i]
	available := c.traction(i, 0, 0)
	reach := s.length
	if s.drag > available {
		reach = min(entry/(s.drag-available), s.length)
	}
	return &StallError{
		Position: c.body.Track.Position(c.nodes[i] + reach), Needed: s.drag * c.body.Inertia, Available: available * c.body.Inertia,
	}
}

// highest finds the greatest e up to a ceiling whose excess is not positive, by the Illinois form of false position.
// The excess rises with e. If even zero has an excess, it reports false.
func highest(ceiling float64, excess func(float64) float64) (float64, bool) {
	const negligible = 1e-9 // m/s²
	high, above := ceiling, excess(ceiling)
	if above <= negligible {
		return ceiling, true
	}
	low, below := 0.0, excess(0)
	if below > negligible {
		return 0, false
	}
	side := 0
	for range 60 {
		e := low + (high-low)*max(-below, 0)/(above-below)
		switch value := excess(e); {
		case value > negligible:
			if side > 0 {
				below /= 2
			}
			high, above, side = e, value, 1
		case value < -negligible:
			if side < 0 {
				above /= 2
			}
			low, below, side = e, value, -1
		default:
			return e, true
		}
	}
	return low, true
}
