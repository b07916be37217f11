// Package hump plans the speed at which each cut of a train is pushed over a hump, and checks it by rolling them all.
//
// It follows Yu. A. Mukha, "A study of some questions of automating the control of humping speed" (Dnepropetrovsk, 1963).
// Quantities are in SI units, and nothing here does I/O. docs/planner/hump.md describes the method.
package hump

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// The limits on a train and a yard. docs/planner/hump.md states them.
const (
	maxCuts        = 500
	maxWagonsInCut = 200
	// longestWay, in metres from the crest, bounds the memory of a cut's run. The longest yards are half as long in all.
	longestWay = 10 * train.Kilometre
)

// Result is a train's humping. Times count from the first cut's separation.
type Result struct {
	Cuts []Rolled
	// MeanSpeed is the distance over the time, from the first separation to the last.
	MeanSpeed float64
	// ConstantSpeed is the highest that would do for the whole train.
	ConstantSpeed float64
	Findings      []Finding // by cut
}

// Rolled is what becomes of a cut.
type Rolled struct {
	Mass, Length, Resistance float64
	// Speed is the train's as the cut separates. MaxSpeed is the most that the cuts around it permit.
	Speed, MaxSpeed float64
	// HeldBy is the index of the cut that sets MaxSpeed, or −1 for the yard's own limit.
	HeldBy int
	// Parting is where it parts from the cut before: nil for the first, and for the same track.
	Parting *train.Switch
	// PairSpeed is the most that those two alone permit, and SwitchSpare the time left once the switch is thrown.
	PairSpeed, SwitchSpare float64
	// Aim is where the retarders leave it the coupling speed.
	Aim float64
	// Path runs from its separation to where it comes to rest.
	Path []Point
	// CouplingSpeed is relative to what it meets, and zero if it stops short. CouplingForce is the peak of that impact.
	CouplingSpeed, CouplingForce float64
}

// hump is a train at a yard.
type hump struct {
	yard *train.Yard
	cuts []*cut
	// following lists the pairs that can conflict.
	following []pair
	// result has each cut's limit as it is found.
	result *Result
}

// Plan finds the fastest safe speed for each cut, in a valid yard. Its error names each cut that cannot be humped.
func Plan(yard *train.Yard, cuts []train.Cut) (*Result, error) {
	return PlanContext(context.Background(), yard, cuts)
}

// PlanContext is [Plan], but stops with the context's error when that ends.
func PlanContext(ctx context.Context, yard *train.Yard, cuts []train.Cut) (*Result, error) {
	h, err := newHump(ctx, yard, cuts)
	if err != nil {
		return nil, err
	}
	pushes, err := h.pushes(ctx, h.limits())
	if err != nil {
		return nil, err
	}
	// This ends, since limits only fall, and only to the constant speed or one of the steps above it.
	for {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		speeds, err := programme(h.limits(), pushes)
		if err != nil {
			return nil, err
		}
		lowered, err := h.tighten(ctx, speeds)
		if err != nil {
			return nil, err
		}
		if !lowered {
			return h.check(ctx, speeds, pushes)
		}
	}
}

// AtSpeed rolls the cuts from one given speed, safe or not.
func AtSpeed(yard *train.Yard, cuts []train.Cut, speed float64) (*Result, error) {
	return AtSpeedContext(context.Background(), yard, cuts, speed)
}

// AtSpeedContext is [AtSpeed], but stops with the context's error when that ends.
func AtSpeedContext(ctx context.Context, yard *train.Yard, cuts []train.Cut, speed float64) (*Result, error) {
	if !(speed > 0) || math.IsInf(speed, 1) {
		return nil, fmt.Errorf("the speed is %g m/s, and must be finite and above zero", speed)
	}
	h, err := newHump(ctx, yard, cuts)
	if err != nil {
		return nil, err
	}
	speeds := slices.Repeat([]float64{speed}, len(cuts))
	pushes, err := h.pushes(ctx, speeds)
	if err != nil {
		return nil, err
	}
	return h.check(ctx, speeds, pushes)
}

func newHump(ctx context.Context, yard *train.Yard, listed []train.Cut) (*hump, error) {
	if len(listed) == 0 || len(listed) > maxCuts {
		return nil, fmt.Errorf("there are %d cuts, and a train may have from 1 to %d", len(listed), maxCuts)
	}
	for i := range listed {
		if n := len(listed[i].Wagons); n == 0 || n > maxWagonsInCut {
			return nil, fmt.Errorf("%s has %d wagons, and a cut may have from 1 to %d", &listed[i], n, maxWagonsInCut)
		}
	}
	cuts, err := cutsOf(ctx, yard, listed)
	if err != nil {
		return nil, err
	}
	h := &hump{yard: yard, cuts: cuts, result: &Result{}}
	for i, c := range cuts {
		if i > 0 && h.distanceAfter(i-1) <= 0 {
			return nil, fmt.Errorf("%s would roll before %s ahead of it does, and push it along; hump them one at a time", c, cuts[i-1])
		}
		h.result.Cuts = append(h.result.Cuts, Rolled{Mass: c.mass, Length: c.length, Resistance: c.resistance, MaxSpeed: yard.Humping.MaxSpeed, HeldBy: -1})
	}
	h.following = h.pairs()
	for _, p := range h.following {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		permitted := h.permitted(p)
		h.hold(p, p.ahead, permitted)
		if p.behind == p.ahead+1 {
			h.result.Cuts[p.behind].Parting, h.result.Cuts[p.behind].PairSpeed = p.parting, permitted
		}
	}
	h.result.ConstantSpeed = fastest(yard.Humping.MinSpeed, slices.Min(h.limits()), func(speed float64) bool {
		return !slices.ContainsFunc(h.following, func(p pair) bool {
			return ctx.Err() != nil || !h.spacing(p, steady(speed), atWorst).safe()
		})
	})
	return interrupt.Outcome(ctx, h, nil)
}

func (h *hump) limits() []float64 {
	limits := make([]float64, len(h.cuts))
	for i := range limits {
		limits[i] = h.result.Cuts[i].MaxSpeed
	}
	return limits
}

// hold limits the cuts of a pair, and those between, from one of them on.
func (h *hump) hold(p pair, first int, speed float64) (lowered bool) {
	for i := first; i <= p.behind; i++ {
		if c := &h.result.Cuts[i]; speed < c.MaxSpeed {
			c.MaxSpeed, c.HeldBy, lowered = speed, p.ahead, true
			if i == p.ahead {
				c.HeldBy = p.behind
			}
		}
	}
	return lowered
}

// tighten lowers the limit behind a cut that is planned below its own, and so clears later than its pair allowed for.
// It never goes under the constant speed, which is known to be safe.
func (h *hump) tighten(ctx context.Context, speeds []float64) (lowered bool, err error) {
	for _, p := range h.following {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		safeUnder := func(limit float64) bool {
			return h.spacing(p, func(i int) float64 {
				if i == p.ahead {
					return speeds[i]
				}
				return min(speeds[i], limit)
			}, atWorst).safe()
		}
		if safeUnder(math.Inf(1)) {
			continue
		}
		first, limit := p.ahead+1, fastest(h.result.ConstantSpeed, slices.Max(speeds[p.ahead+1:p.behind+1]), safeUnder)
		if !safeUnder(limit) {
			first = p.ahead
		}
		lowered = h.hold(p, first, limit) || lowered
	}
	return lowered, nil
}

// check rolls every cut at its speed, and completes the result.
func (h *hump) check(ctx context.Context, speeds []float64, pushes []push) (*Result, error) {
	var faults []error
	for i, c := range h.cuts {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		faults = append(faults, c.mustReach(speeds[i]))
	}
	if err := errors.Join(faults...); err != nil {
		return nil, err
	}
	time, distance, lastOn := 0.0, 0.0, map[int]int{}
	for i, c := range h.cuts {
		if h.result.Cuts[i].Speed = speeds[i]; i > 0 {
			time, distance = time+h.pushTime(i-1, speeds[i-1], speeds[i]), distance+pushes[i-1].distance
		}
		ahead := h.obstacleOf(c, lastOn)
		if err := h.holdBack(ctx, i, time, speeds, ahead); err != nil {
			return nil, err
		}
		if err := h.rollIn(ctx, i, time, ahead); err != nil {
			return nil, err
		}
		lastOn[c.Track] = i
	}
	if h.result.MeanSpeed = speeds[0]; time > 0 {
		h.result.MeanSpeed = distance / time
	}
	for _, p := range h.following {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		h.checkPair(p, speeds)
	}
	for i, p := range slices.Backward(pushes) {
		if p.weak {
			h.find(Finding{Kind: WeakLocomotive, Cut: i + 1})
			break
		}
	}
	slices.SortStableFunc(h.result.Findings, func(a, b Finding) int { return a.Cut - b.Cut })
	return h.result, nil
}
