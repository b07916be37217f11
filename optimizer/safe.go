package optimizer

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Trial is a plan, and how it went in the coupler model.
type Trial struct {
	Plan     Trajectory
	Replay   *replay.Result
	Cautions []Caution
	// Breaches are its findings of a force over its limit.
	Breaches []replay.Finding
}

// excess sums the shares by which the limits are passed.
func (t *Trial) excess() (sum float64) {
	for _, f := range t.Breaches {
		sum += f.Share() - 1
	}
	return sum
}

// PlanSafely drives the plan through the coupler model, and plans again with more caution wherever a force limit is broken.
// It returns the first trial and the safest. Where that still has breaches, no safe plan was found.
// The running time is kept if the cautions allow it, and otherwise the run is the fastest that they do.
func PlanSafely(body *train.Body, request Request) (first, safest *Trial, err error) {
	return PlanSafelyContext(context.Background(), body, request)
}

// PlanSafelyContext is [PlanSafely], but stops with the context's error when that ends.
func PlanSafelyContext(ctx context.Context, body *train.Body, request Request) (first, safest *Trial, err error) {
	const mostRounds = 14
	if first, err = try(ctx, body, request); err != nil {
		return nil, nil, err
	}
	safest = first
	var needed []float64 // where the train stalled when its traction was cut
	for round, last := 0, first; len(last.Breaches) > 0 && round < mostRounds; round++ {
		request.Cautions = moreCautious(body, last, needed)
		next, err := try(ctx, body, request)
		if ctx.Err() != nil || errors.Is(err, replay.ErrDiverged) {
			return nil, nil, cmp.Or(ctx.Err(), err)
		}
		if stall, ok := errors.AsType[*StallError](err); ok {
			needed = append(needed, body.Track.Along(stall.Position))
			continue
		} else if err != nil {
			break // any gentler, and the train does not get through
		}
		if last = next; last.excess() < safest.excess() {
			safest = last
		}
	}
	return first, safest, nil //nolint:nilerr // a correction that fails only ends the search
}

func try(ctx context.Context, body *train.Body, request Request) (*Trial, error) {
	plan, err := PlanContext(ctx, body, request)
	if len(request.Cautions) > 0 && errors.As(err, new(*TimeError)) {
		request.Time = 0
		plan, err = PlanContext(ctx, body, request)
	}
	if err != nil {
		return nil, err
	}
	t := &Trial{Plan: plan, Cautions: request.Cautions}
	p := &pilot{regulator: regulator{body, plan.States()}, cautions: request.Cautions}
	if t.Replay, err = p.run(ctx, plan[0].State); err != nil {
		return nil, err
	}
	for _, f := range t.Replay.Findings {
		if f.Kind != replay.Overspeed && f.Share() > 1 {
			t.Breaches = append(t.Breaches, f)
		}
	}
	return t, nil
}

// moreCautious gives each breach a stretch of caution, or tightens the one that it lies in.
// The cheapest remedy comes first: a slower hand on the controller. Then the force that is to blame is cut,
// but not the traction of a stretch that holds a place where it is needed.
func moreCautious(body *train.Body, t *Trial, needed []float64) []Caution {
	const firstSweep, longestSweep, warning = 30.0, 120.0, 60.0 // s
	cautions, tightened := slices.Clone(t.Cautions), map[int]bool{}
	for _, f := range t.Breaches {
		around := train.Stretch{From: f.Along - 200 - f.Speed*warning, To: f.Along + 300 + f.Speed*max(f.Duration, warning/2)}
		i := slices.IndexFunc(cautions, func(c Caution) bool { return c.From < around.To && around.From < c.To })
		if i < 0 {
			i, cautions = len(cautions), append(cautions, Caution{Stretch: around})
		}
		c := &cautions[i]
		if c.From, c.To = min(c.From, around.From), max(c.To, around.To); tightened[i] {
			continue
		}
		tightened[i] = true
		if f.Kind != replay.OverLimit && c.Sweep == 0 {
			c.Sweep = firstSweep
			continue
		}
		c.Sweep = min(c.Sweep+firstSweep/2, longestSweep)
		cut := max(0.95/f.Share(), 0.7)
		if f.Draft && pulling(t.Replay, f.Time) {
			if !slices.ContainsFunc(needed, func(along float64) bool { return c.From <= along && along <= c.To }) {
				c.Traction = stricter(c.Traction, 1) * cut
			}
		} else {
			c.DynamicBrake, c.Deceleration = stricter(c.DynamicBrake, 1)*cut, stricter(c.Deceleration, body.Consist.MaxDeceleration)*cut
		}
	}
	return cautions
}

func pulling(r *replay.Result, time float64) bool {
	run := r.Runs[0]
	return run[min(int(time), len(run)-1)].Notch > 0
}
