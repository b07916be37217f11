package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// Focus says which part of a trip to examine. With neither Time nor Position it is the gravest finding of force.
type Focus struct {
	// Time counts from the trip's start. Position is the head's, on the route.
	Time, Position *float64
	Before, After  float64 // s
}

// Incident is some minutes of a replay at full resolution.
type Incident struct {
	// Trip is the whole replay, and Time the moment that was asked for.
	Trip *Result
	Time float64
	// Recorded is the window as it was driven. It stops short at a stop, a hole, or an end of the log.
	Recorded Window

	options Options
	start   chain.Moment
	tape    []beat
}

// Window is one run through an incident's window.
type Window struct {
	Body     *train.Body
	Frames   []Frame
	Findings []Finding
	Peaks    CouplerPeaks
	// Worst is the force that came nearest to its limit.
	Worst Peak
}

// Frame is the train at the end of a fifth of a second, with the speed of its leading vehicle.
type Frame struct {
	train.State
	Controls
	// Forces has each coupler's greatest force in that time, over every step of the solver. Draft is positive.
	Forces []float32
	// Cylinders has each vehicle's brake as a share of full service.
	Cylinders []float32
}

// Examine replays a trip, and keeps everything around one moment. Its figures are those of [Replay].
func Examine(trip *train.Trip, route *train.Route, consist *train.Consist, focus Focus, options Options) (*Incident, error) {
	return ExamineContext(context.Background(), trip, route, consist, focus, options)
}

// ExamineContext is [Examine], but stops with the context's error when that ends.
func ExamineContext(
	ctx context.Context, trip *train.Trip, route *train.Route, consist *train.Consist, focus Focus, options Options,
) (*Incident, error) {
	t, err := estimateCoupled(ctx, trip, route, consist)
	if err != nil {
		return nil, err
	}
	if err := t.replay(ctx, options); err != nil {
		return nil, err
	}
	time, err := t.timeOf(focus)
	if err != nil {
		return nil, err
	}
	return t.examine(ctx, time, focus, options)
}

// ReplayWindow gives the window of [Examine] about a time, with no findings. It is quicker, since it replays the trip only once, and only that far.
func ReplayWindow(trip *train.Trip, route *train.Route, consist *train.Consist, time, before, after float64) (*Window, error) {
	return ReplayWindowContext(context.Background(), trip, route, consist, time, before, after)
}

// ReplayWindowContext is [ReplayWindow], but stops with the context's error when that ends.
func ReplayWindowContext(
	ctx context.Context, trip *train.Trip, route *train.Route, consist *train.Consist, time, before, after float64,
) (*Window, error) {
	t, err := estimateCoupled(ctx, trip, route, consist)
	if err != nil {
		return nil, err
	}
	incident, err := t.examine(ctx, time, Focus{Before: before, After: after}, Options{})
	if err != nil {
		return nil, err
	}
	return &incident.Recorded, nil
}

var errOneBody = errors.New("the train is described as one body, so it has no coupler forces; list its vehicles")

func estimateCoupled(ctx context.Context, trip *train.Trip, route *train.Route, consist *train.Consist) (*estimated, error) {
	if len(consist.Vehicles) < 2 {
		return nil, errOneBody
	}
	return estimate(ctx, trip, route, consist)
}

func (t *estimated) examine(ctx context.Context, time float64, focus Focus, options Options) (*Incident, error) {
	parts, err := t.film(ctx, time-focus.Before, time+focus.After, options)
	if err != nil {
		return nil, err
	}
	if len(parts) == 0 {
		return nil, fmt.Errorf("no force was computed from %.0f s to %.0f s: the train stands, or the log has a hole there", time-focus.Before, time+focus.After)
	}
	away := func(i *Incident) float64 {
		frames := i.Recorded.Frames
		return max(frames[0].Time-time, time-frames[len(frames)-1].Time)
	}
	incident := slices.MinFunc(parts, func(a, b *Incident) int { return cmp.Compare(away(a), away(b)) })
	incident.Trip, incident.Time, incident.options = t.Result, time, options
	take := &incident.Recorded
	from, to := take.Frames[0].Time-chain.Beat, take.Frames[len(take.Frames)-1].Time
	take.Findings = slices.DeleteFunc(slices.Clone(t.Findings), func(f Finding) bool { return f.Time < from || f.Time > to })
	if away(incident) > 1 || len(parts) > 1 {
		t.warn("the window was cut to %.0f s to %.0f s by a stop or a hole in the log", from, to)
	}
	return incident, nil
}

func (r *Result) timeOf(focus Focus) (float64, error) {
	switch track := r.Body.Track; {
	case focus.Time != nil && (*focus.Time < 0 || *focus.Time > r.Duration):
		return 0, fmt.Errorf("the trip lasts %.0f s, so it has no moment %.0f s from its start", r.Duration, *focus.Time)
	case focus.Time != nil:
		return *focus.Time, nil
	case focus.Position != nil:
		along := track.Along(*focus.Position)
		for _, run := range r.Runs {
			if i := slices.IndexFunc(run, func(p Point) bool { return p.Along >= along }); i > 0 || i == 0 && run[0].Along-along < 10 {
				return run[i].Time, nil
			}
		}
		last := r.Runs[len(r.Runs)-1]
		return 0, fmt.Errorf("the head never passes km %.3f: the trip runs from km %.3f to km %.3f",
			*focus.Position/train.Kilometre, r.kilometre(r.Runs[0][0].Along), r.kilometre(last[len(last)-1].Along))
	}
	forces := slices.DeleteFunc(slices.Clone(r.Findings), func(f Finding) bool { return f.Kind == Overspeed })
	if len(forces) == 0 {
		return 0, errors.New("the trip has no finding of force; say which time or kilometre to examine")
	}
	return slices.MaxFunc(forces, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.Share(), b.Share()), cmp.Compare(a.Force, b.Force))
	}).Time, nil
}

// film replays the trip again, and gives each unbroken part of it between two times.
func (t *estimated) film(ctx context.Context, from, to float64, options Options) (parts []*Incident, err error) {
	c, err := chain.New(t.Body.Consist, t.Body.Track, options.LongestStep)
	if err != nil {
		return nil, err
	}
	var part *Incident
	cue := func(time float64) {
		if part == nil && time >= from && time < to {
			part = &Incident{Recorded: Window{Body: t.Body}}
			c.Keep(&part.start)
			parts = append(parts, part)
		}
	}
	f := &follower{record: t.estimator.record, chain: c}
	f.placed = func(s stretch, _ bool) { part = nil; cue(s.start()) }
	f.watch = func(time float64, commands *beat) {
		if part != nil && time <= to+chain.Beat/2 {
			kept := *commands
			for tick := range kept {
				kept[tick].Remotes = slices.Clone(kept[tick].Remotes)
			}
			part.tape = append(part.tape, kept)
			part.Recorded.shoot(c, time, &commands[0])
		}
		c.ResetExtremes()
		cue(time)
	}
	for i, s := range t.scripts {
		if s.points[0].Time < to {
			if err := f.follow(ctx, s, i == 0); err != nil {
				return nil, err
			}
		}
	}
	for _, part := range parts {
		if err := part.Recorded.checkForces(); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(parts, func(i *Incident) bool { return len(i.tape) < 2 }), nil
}

// shoot adds the beat that ended at a time. The chain's extremes must be that beat's.
func (t *Window) shoot(c *chain.Chain, time float64, command *chain.Command) {
	consist := t.Body.Consist
	highest, lowest := c.Extremes()
	frame := Frame{
		State: train.State{Time: time, Along: c.Along, Speed: max(c.HeadSpeed(), 0)}, Controls: controlsShown(command, consist),
		Forces: slices.Clone(highest), Cylinders: make([]float32, len(consist.Vehicles)),
	}
	for j, low := range lowest {
		if -low > frame.Forces[j] {
			frame.Forces[j] = low
		}
		t.Peaks = CouplerPeaks{max(t.Peaks.Draft, float64(highest[j])), max(t.Peaks.Buff, -float64(low))}
		force, limit := float64(frame.Forces[j]), consist.BuffLimit
		if force > 0 {
			limit = consist.DraftLimit
		}
		if e := exposureOf(c, limit, j, math.Abs(force)); e.Share() > t.Worst.Share() {
			t.Worst = Peak{j + 1, force > 0, e}
		}
	}
	for i := range frame.Cylinders {
		frame.Cylinders[i] = float32(c.Air.Cylinder(i, &command.Air, command.Working())*(1+command.AirSurplus) + command.Brake)
		if consist.Vehicles[i].BrakeForce == 0 {
			frame.Cylinders[i] = 0
		}
	}
	t.Frames = append(t.Frames, frame)
}

// checkForces finds a divergence that was too brief for the chain's own checks.
func (t *Window) checkForces() error {
	if chain.PossibleForce(t.Peaks.Draft) && chain.PossibleForce(t.Peaks.Buff) {
		return nil
	}
	return chain.Diverged(t.Body.Track, t.Frames[0].Along)
}
