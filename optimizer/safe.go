package optimizer

// This file corrects a plan until it keeps the couplers within their force limits. The plan is driven through the
// coupler model, which simulates each vehicle and the forces between them. A force over its limit is called a breach,
// and is answered with a [Caution]: a stretch of track on which the next plan must drive more gently.

import (
	"context"
	"errors"
	"slices"

	"github.com/drawbar-rail/drawbar/optimizer/internal/driver"
	"github.com/drawbar-rail/drawbar/optimizer/internal/problem"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Trial is a plan, and how it went in the coupler model.
type Trial struct {
	Plan   Trajectory
	Replay *replay.Result
	// Cautions are those under which the plan was made and driven.
	Cautions []Caution
	// Breaches are the places where the simulation found a coupler force over its limit.
	Breaches []replay.Finding
}

// excess adds up how far each breach is over its limit, as a share of that limit.
func (t *Trial) excess() (sum float64) {
	for _, breach := range t.Breaches {
		sum += breach.Share() - 1
	}
	return sum
}

// PlanSafely drives the plan through the coupler model, and plans again with more caution wherever a force limit is
// broken. It returns the first trial and the safest. If the safest still has breaches, no safe plan was found.
// The running time is kept if the cautions allow it, and otherwise the run is the fastest that they allow.
func PlanSafely(body *train.Body, request Request) (first, safest *Trial, err error) {
	return PlanSafelyContext(context.Background(), body, request)
}

// PlanSafelyContext is [PlanSafely], but stops with the context's error when that ends.
func PlanSafelyContext(ctx context.Context, body *train.Body, request Request) (first, safest *Trial, err error) {
	const maxCorrections = 14 // a judgement, not a measured value
	first, err = planAndDrive(ctx, body, request)
	if err != nil {
		return nil, nil, err
	}
	latest := first
	safest = first
	var stalls []float64 // where the train stalled once its traction was cut, in metres along the track
	for round := 0; len(latest.Breaches) > 0 && round < maxCorrections; round++ {
		request.Cautions = tightenCautions(body, latest, stalls)
		next, err := planAndDrive(ctx, body, request)
		if ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		if errors.Is(err, replay.ErrDiverged) {
			return nil, nil, err
		}
		if stall, ok := errors.AsType[*StallError](err); ok {
			stalls = append(stalls, body.Track.Along(stall.Position))
			continue
		}
		if err != nil {
			break // driven any more gently, the train does not get through
		}
		latest = next
		if latest.excess() < safest.excess() {
			safest = latest
		}
	}
	return first, safest, nil //nolint:nilerr // a correction that fails only ends the search
}

// planAndDrive plans under the request's cautions, and has the simulated driver follow that plan.
func planAndDrive(ctx context.Context, body *train.Body, request Request) (*Trial, error) {
	plan, err := PlanContext(ctx, body, request)
	if len(request.Cautions) > 0 && errors.As(err, new(*TimeError)) {
		// The cautions put the running time out of reach, so ask for the fastest run that they allow.
		request.Time = 0
		plan, err = PlanContext(ctx, body, request)
	}
	if err != nil {
		return nil, err
	}
	simulated := &driver.Driver{
		Regulator: driver.Regulator{Body: body, Target: plan.States()},
		Cautions:  request.Cautions,
	}
	result, err := simulated.Run(ctx, plan[0].State)
	if err != nil {
		return nil, err
	}
	trial := &Trial{Plan: plan, Replay: result, Cautions: request.Cautions}
	for _, finding := range result.Findings {
		if finding.Kind != replay.Overspeed && finding.Share() > 1 {
			trial.Breaches = append(trial.Breaches, finding)
		}
	}
	return trial, nil
}

// How far a caution reaches around a breach: a distance, plus a time at the train's speed.
// All are judgements, not measured values.
const (
	distanceBefore = 200  // m
	timeBefore     = 60.0 // s
	distanceAfter  = 300  // m
	minTimeAfter   = 30.0 // s, or as long as the breach lasted
)

// How a caution is tightened in each round. All are judgements, not measured values.
const (
	firstSweep   = 30.0  // s for the controller to go from off to full
	sweepStep    = 15.0  // s added to that time in each later round
	maxSweep     = 120.0 // s; the longest that it may become
	aimedShare   = 0.95  // of its limit, to which a coupler force is meant to fall
	minCutFactor = 0.7   // one round leaves at least this share of the allowed force
)

// tightenCautions gives each of a trial's breaches a new caution, or widens and tightens the one that it lies in.
// No caution is tightened twice in a round.
func tightenCautions(body *train.Body, trial *Trial, stalls []float64) []Caution {
	cautions := slices.Clone(trial.Cautions)
	tightened := map[int]bool{}
	for _, breach := range trial.Breaches {
		around := train.Stretch{
			From: breach.Along - distanceBefore - breach.Speed*timeBefore,
			To:   breach.Along + distanceAfter + breach.Speed*max(breach.Duration, minTimeAfter),
		}
		i := slices.IndexFunc(cautions, func(c Caution) bool { return c.From < around.To && around.From < c.To })
		if i < 0 {
			i = len(cautions)
			cautions = append(cautions, Caution{Stretch: around})
		}
		caution := &cautions[i]
		caution.From = min(caution.From, around.From)
		caution.To = max(caution.To, around.To)
		if !tightened[i] {
			tighten(caution, body, trial, breach, stalls)
			tightened[i] = true
		}
	}
	return cautions
}

// tighten makes a caution stricter. For an impact (a run-in or a run-out) it first tries only the cheapest remedy,
// which is to move the controller more slowly. Otherwise it also cuts the force that is to blame: the traction for a
// breach in tension under power, and the braking for any other. It never cuts the traction on a stretch where too
// little traction has already stalled the train.
func tighten(c *Caution, body *train.Body, trial *Trial, breach replay.Finding, stalls []float64) {
	if breach.Kind != replay.OverLimit && c.Sweep == 0 {
		c.Sweep = firstSweep
		return
	}
	c.Sweep = min(c.Sweep+sweepStep, maxSweep)
	factor := max(aimedShare/breach.Share(), minCutFactor)
	if breach.Draft && trial.underPowerAt(breach.Time) {
		stalledHere := slices.ContainsFunc(stalls, func(along float64) bool { return c.From <= along && along <= c.To })
		if !stalledHere {
			// A share of zero means that no limit is set yet, and Stricter then gives 1.
			c.Traction = problem.Stricter(c.Traction, 1) * factor
		}
		return
	}
	c.DynamicBrake = problem.Stricter(c.DynamicBrake, 1) * factor
	c.Deceleration = problem.Stricter(c.Deceleration, body.Consist.MaxDeceleration) * factor
}

// underPowerAt reports whether the controller was in traction at a time. A simulated run has one point a second.
func (t *Trial) underPowerAt(time float64) bool {
	run := t.Replay.Runs[0]
	return run[min(int(time), len(run)-1)].Notch > 0
}
