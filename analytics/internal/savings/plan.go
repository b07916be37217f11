package savings

// This file makes a leg's recommended run: the optimizer's plan where the driver was free to choose, with no signal or
// restriction holding the train, and the recorded steps elsewhere.

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

const (
	// shortestSection is the least length of a free stretch that is planned. The figure is a judgement, not a measured
	// value.
	shortestSection = 100.0 // m
	// speedometerErrorKMH is a speedometer's tolerance of 3 mph. Where the train ran over the limit, a plan that keeps
	// to it may fail, or use more energy than the train did. The plan is then made again, and may pass the limit by up
	// to this much where the train did.
	speedometerErrorKMH = 5
	speedometerError    = speedometerErrorKMH * train.KMH
	// notedExcess is the least excess over the limit that is mentioned in the leg's notes. Less may be the log's
	// rounding.
	notedExcess = 1 * train.KMH
)

// plan sets the leg's recommended run. Its error is the reason that the leg cannot be compared.
func (l *Leg) plan(ctx context.Context, body *train.Body, points []replay.Point) error {
	scale, err := tractionScale(body, points)
	if err != nil {
		return err
	}
	constrained, err := constrainedSteps(ctx, body, points)
	if err != nil {
		return err
	}
	l.noteConstraints(body, points, constrained)
	// The start and the stop are marked after the note is made, so they are copied but not reported as constraints.
	markStartAndStop(points, constrained)

	l.Recommended = []Step{l.Recorded[0]}
	for first, last := range spans(constrained) {
		steps := l.Recorded[first : last+1]
		if !constrained[last] && Distance(steps) >= shortestSection {
			steps, err = l.planSection(ctx, body, steps, scale)
			if err != nil {
				return err
			}
		}
		l.Recommended = append(l.Recommended, steps[1:]...)
	}
	return nil
}

// tractionScale is the recorded controls' work divided by the work that the model needs for the same motion.
// The plan's traction is multiplied by it, so that a wrong mass or resistance does not pass for a saving. It fails if
// the two works differ too much.
func tractionScale(body *train.Body, points []replay.Point) (float64, error) {
	const (
		// largestRatio is the most by which the two works may differ, either way. The figure is a judgement.
		largestRatio = 1.6
		// negligibleShare keeps a leg with hardly any traction from being refused. It is a share of the work against
		// the constant part of the running resistance, and is a judgement.
		negligibleShare = 0.1
	)
	var recorded, needed float64
	for _, p := range points[1:] {
		recorded += p.Work.Traction
		needed += p.NeededTraction
	}
	negligible := negligibleShare * body.Resistance.A * (points[len(points)-1].Along - points[0].Along)
	if max(recorded, needed) > largestRatio*min(recorded, needed)+negligible {
		return 0, errors.New("the recorded controls and the motion disagree")
	}
	if needed == 0 {
		return 1, nil
	}
	return min(recorded/needed, largestRatio), nil
}

// planSection plans between the first and the last of the recorded steps, in the same time.
func (l *Leg) planSection(ctx context.Context, body *train.Body, recorded []Step, scale float64) ([]Step, error) {
	request := requestFor(recorded)
	attempt := func() ([]Step, error) {
		trajectory, err := optimizer.PlanContext(ctx, body, request)
		if err != nil {
			return nil, err
		}
		return plannedSteps(body, trajectory, recorded, scale), nil
	}
	// Both runs take the same time, so the auxiliaries use the same energy in each. A duration of zero leaves it out.
	energy := func(steps []Step) float64 { return body.SourceEnergy(TotalWork(steps[1:]), 0) }

	plan, err := attempt()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if overLimit(body, recorded, 0) && (err != nil || energy(plan) > energy(recorded)) {
		request.Tolerance = speedometerError
		plan, err = attempt()
		if overLimit(body, recorded, notedExcess) {
			l.noteOnce(phrase.Format("the train ran over the limit, and the plan is allowed up to %s of that",
				phrase.KMH.Exact(speedometerErrorKMH)))
		}
	}
	_, timeTooShort := errors.AsType[*optimizer.TimeError](err)
	switch {
	case timeTooShort && overLimit(body, recorded, speedometerError):
		return nil, errors.New("run faster than the limits allow")
	case timeTooShort:
		return recorded, nil // the train was driven flat out, so there is no other way to keep this time
	case errors.Is(err, replay.ErrDiverged):
		return nil, fmt.Errorf("no plan: %w", err) // this fails the whole trip, so Compare must recognise it
	case err != nil:
		return nil, phrase.Errorf("no plan: %s", phrase.OfError(err))
	}
	return plan, nil
}

func (l *Leg) noteOnce(note phrase.Sentence) {
	same := func(other phrase.Sentence) bool { return other.String() == note.String() }
	if !slices.ContainsFunc(l.Notes, same) {
		l.Notes = append(l.Notes, note)
	}
}

// requestFor asks for a run with the recorded one's ends, speeds at the ends, and running time.
func requestFor(recorded []Step) optimizer.Request {
	first, last := recorded[0], recorded[len(recorded)-1]
	request := optimizer.Request{
		From:       first.Along,
		To:         last.Along,
		EntrySpeed: first.Speed,
		ExitSpeed:  last.Speed,
		// The plan may use as much power and braking as the recorded run did, even if the train's file gives it less.
		Precedent: lists.Map(recorded, func(s Step) train.State { return s.State }),
	}
	for k := 1; k < len(recorded); k++ {
		request.Time += timeByDistance(recorded[k-1].State, recorded[k].State)
	}
	return request
}

// timeByDistance is a step's distance divided by its mean speed, which is how a plan's time is reckoned.
// It equals the time by the clock unless the logged positions disagree with the logged speeds.
func timeByDistance(from, to train.State) float64 {
	const slowest = 1 // m/s; nearer to rest the quotient is unreliable, and the clock is used
	meanSpeed := (from.Speed + to.Speed) / 2
	if meanSpeed > slowest {
		return (to.Along - from.Along) / meanSpeed
	}
	return to.Time - from.Time
}

// overLimit reports whether any step passes the speed limit by more than a margin in m/s.
func overLimit(body *train.Body, steps []Step, margin float64) bool {
	return slices.ContainsFunc(steps, func(s Step) bool { return s.Speed > body.Limit(s.Along)+margin })
}

// plannedSteps puts a plan on the clock of the recorded steps that it replaces, and gives each step its work,
// with the traction multiplied by scale.
func plannedSteps(body *train.Body, plan optimizer.Trajectory, recorded []Step, scale float64) []Step {
	start, end := recorded[0].Time, recorded[len(recorded)-1].Time
	steps := make([]Step, len(plan))
	for k, p := range plan {
		steps[k].State = p.State
		steps[k].Time = start + (end-start)*p.Time/plan.Time()
		if k > 0 {
			steps[k].Regime = plan[k-1].Regime
			steps[k].Work = body.Work(plan[k-1].State, p.State)
			steps[k].Work.Traction *= scale
		}
	}
	return steps
}
