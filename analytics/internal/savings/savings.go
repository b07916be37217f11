// Package savings compares a recorded trip, leg by leg, with the run of least energy that the driver could have made.
//
// The plan gets the same stops, entry and exit speeds, running time and limits, and is priced by the same model.
// Where the driver had no choice, it copies what was driven.
package savings

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// AsDriven is the regime where the plan is bound to the recorded run.
const AsDriven optimizer.Regime = "as driven"

// Step is a state, with the work and the regime of the step that ends there.
type Step struct {
	train.State
	Work   train.Work
	Regime optimizer.Regime
}

// Leg is a stretch between stops, or between a stop and a long hole in the log.
type Leg struct {
	Recorded []Step
	// Recommended has the same first and last state. It is nil where the leg was left out, for Reason.
	Recommended []Step
	Reason      string
	// Bound is the distance over which the driver may have had no choice.
	Bound float64
	// Notes say what bound the plan, or what it was allowed.
	Notes []string
}

const (
	shortestLeg     = 500.0 // m
	shortestPlanned = 100.0 // m
	longestHole     = 300.0 // s
	// speedometer is the error allowed to one, where the limits as written leave no run as good as the recorded one.
	speedometer = 5 * train.KMH
)

// Compare cuts a replayed trip into legs, which cover all of its motion, and plans each that can be compared.
// It fails when the context ends, or a plan diverges. A leg that has no plan for another reason is left out.
func Compare(ctx context.Context, r *replay.Result) ([]Leg, error) {
	var legs []Leg
	for _, run := range r.Runs {
		unseen := unseenSteps(run)
		for first, last := range spans(unseen) {
			points := run[first : last+1]
			recorded, err := asDriven(ctx, points)
			if err != nil {
				return nil, err
			}
			leg := Leg{Recorded: recorded}
			switch {
			case unseen[last]:
				leg.Reason = "it lies in a gap in the log"
			case points[len(points)-1].Along-points[0].Along < shortestLeg:
				leg.Reason = "too short to compare"
			default:
				err := leg.plan(ctx, r.Body, points)
				if errors.Is(err, replay.ErrDiverged) {
					return nil, err
				}
				if err != nil {
					leg.Recommended, leg.Notes, leg.Reason = nil, nil, err.Error()
				}
			}
			legs = append(legs, leg)
		}
	}
	return interrupt.Outcome(ctx, legs, nil)
}

// unseenSteps marks the steps in a long hole, or in one that leads to or from a stop.
func unseenSteps(run []replay.Point) []bool {
	unseen := make([]bool, len(run))
	for k := range run {
		unseen[k] = run[k].Hole > longestHole
	}
	for k := 1; k < len(run) && run[k].Hole > 0; k++ {
		unseen[k] = true
	}
	for k := len(run) - 1; k > 0 && run[k].Hole > 0; k-- {
		unseen[k] = true
	}
	return unseen
}

// spans yields the first and last point of each stretch of like steps. marks[k] is that of the step that ends at point k.
func spans(marks []bool) iter.Seq2[int, int] {
	return func(yield func(first, last int) bool) {
		for first, last := 0, 1; last < len(marks); last++ {
			if last+1 == len(marks) || marks[last+1] != marks[last] {
				if !yield(first, last) {
					return
				}
				first = last
			}
		}
	}
}

func asDriven(ctx context.Context, points []replay.Point) ([]Step, error) {
	steps := make([]Step, len(points))
	for k := range points {
		if err := interrupt.Poll(ctx, k); err != nil {
			return nil, err
		}
		steps[k] = Step{points[k].State, points[k].Work, AsDriven}
	}
	steps[0].Work = train.Work{}
	return steps, nil
}

// Total is the work of a run.
func Total(steps []Step) (total train.Work) {
	for k := range steps {
		total = total.Plus(steps[k].Work)
	}
	return total
}

func (l *Leg) plan(ctx context.Context, body *train.Body, points []replay.Point) error {
	scale, err := tractionScale(body, points)
	if err != nil {
		return err
	}
	bound, err := l.bind(ctx, body, points)
	if err != nil {
		return err
	}
	l.Recommended = []Step{l.Recorded[0]}
	for first, last := range spans(bound) {
		steps := l.Recorded[first : last+1]
		if !bound[last] && steps[len(steps)-1].Along-steps[0].Along >= shortestPlanned {
			if steps, err = l.planSection(ctx, body, steps, scale); err != nil {
				return err
			}
		}
		l.Recommended = append(l.Recommended, steps[1:]...)
	}
	return nil
}

// tractionScale is the recorded controls' work over what the model needs for the same motion.
// The plan's traction is multiplied by it, so that a wrong mass or resistance does not pass for a saving.
func tractionScale(body *train.Body, points []replay.Point) (float64, error) {
	const most = 1.6
	recorded, needed := 0.0, 0.0
	for _, p := range points[1:] {
		recorded, needed = recorded+p.Work.Traction, needed+p.NeededTraction
	}
	slight := 0.1 * body.Resistance.A * (points[len(points)-1].Along - points[0].Along)
	if max(recorded, needed) > most*min(recorded, needed)+slight {
		return 0, errors.New("the recorded controls and the motion disagree")
	}
	if needed == 0 {
		return 1, nil
	}
	return min(recorded/needed, most), nil
}

// planSection plans between the first and last of some recorded steps.
func (l *Leg) planSection(ctx context.Context, body *train.Body, recorded []Step, scale float64) ([]Step, error) {
	first, last := recorded[0], recorded[len(recorded)-1]
	request := optimizer.Request{From: first.Along, To: last.Along, EntrySpeed: first.Speed, ExitSpeed: last.Speed}
	request.Precedent = lists.Map(recorded, func(s Step) train.State { return s.State })
	for k := 1; k < len(recorded); k++ {
		request.Time += profileTime(recorded[k-1].State, recorded[k].State)
	}
	price := func(steps []Step) float64 { return body.SourceEnergy(Total(steps[1:]), 0) }
	attempt := func() ([]Step, error) {
		trajectory, err := optimizer.PlanContext(ctx, body, request)
		if err != nil {
			return nil, err
		}
		return priced(body, trajectory, first.Time, last.Time, scale), nil
	}

	plan, err := attempt()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if overLimit(body, recorded, 0) && (err != nil || price(plan) > price(recorded)) {
		request.Tolerance = speedometer
		plan, err = attempt()
		if note := "the train ran over the limit, and the plan is allowed up to 5 km/h of that"; overLimit(body, recorded, train.KMH) &&
			!slices.Contains(l.Notes, note) {
			l.Notes = append(l.Notes, note)
		}
	}
	var tooFast *optimizer.TimeError
	switch {
	case errors.As(err, &tooFast) && overLimit(body, recorded, speedometer):
		return nil, errors.New("run faster than the limits allow")
	case errors.As(err, &tooFast):
		return recorded, nil // driven flat out: there is no other way to keep this time
	case err != nil:
		return nil, fmt.Errorf("no plan: %w", err)
	}
	return plan, nil
}

// profileTime is a step's time going by its distance and speeds, as a plan's is. It is the clock's unless the positions slipped.
func profileTime(from, to train.State) float64 {
	if speed := (from.Speed + to.Speed) / 2; speed > 1 {
		return (to.Along - from.Along) / speed
	}
	return to.Time - from.Time
}

func overLimit(body *train.Body, steps []Step, margin float64) bool {
	return slices.ContainsFunc(steps, func(s Step) bool { return s.Speed > body.Limit(s.Along)+margin })
}

// priced puts a plan on the trip's clock, and gives each step its work.
func priced(body *train.Body, plan optimizer.Trajectory, start, end, scale float64) []Step {
	steps := make([]Step, len(plan))
	for k, p := range plan {
		steps[k].State = p.State
		steps[k].Time = start + (end-start)*p.Time/plan.Time()
		if k > 0 {
			steps[k].Work, steps[k].Regime = body.Work(plan[k-1].State, p.State), plan[k-1].Regime
			steps[k].Work.Traction *= scale
		}
	}
	return steps
}
