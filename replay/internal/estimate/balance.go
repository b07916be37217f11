package estimate

// Cutting a trip into balances of work, from which factors.go fits the train's mass and resistance.

import (
	"context"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/replay/internal/estimate/channels"
	"github.com/drawbar-rail/drawbar/train"
)

// Balance is the balance of work over a minute or so with no friction brake. Over so long, the rounding of the log
// hardly counts. The declared train is the one that the train's file describes.
// With factors on its mass and running resistance,
//
//	Supplied = mass factor · MassWork + resistance factor · ResistanceWork
type Balance struct {
	Distance float64 // m
	Duration float64 // s
	// Supplied is the locomotives' traction less their dynamic braking, at the wheels, in J.
	Supplied float64
	// MassWork is the work that the declared train needs for the changes in its speed and its height, and against the
	// resistance of curves, in J. All of these grow with its mass.
	MassWork float64
	// ResistanceWork is the work that the declared train needs against running resistance, in J.
	ResistanceWork float64
	// Metered is the energy drawn from the electric supply or the fuel, less what the auxiliaries used, in J.
	// It is zero without a meter.
	Metered float64
	// Pulling says that the locomotives were in traction all the way.
	Pulling bool
}

// The least that a balance needs: a duration, a number of samples, and a speed in every step.
// The figures are judgements, not measured values.
const (
	shortestBalance     = 60.0 // s
	leastBalanceSamples = 4
	leastBalanceSpeed   = 1.0 // m/s
	// LeastBalances is how many balances a trip needs for its mass to be fitted.
	LeastBalances = 5
)

// Balances cuts a trip into balances. Its motion must have been fitted.
// The work supplied comes from the recorded notches. If there are none, it is the metered energy times the declared
// efficiency. The meter may be nil.
func (t *Trip) Balances(ctx context.Context, meter *channels.Meter) (balances []Balance, err error) {
	for _, run := range t.Runs {
		b := Balance{Pulling: true}
		for k := 1; k < len(run.Points); k++ {
			if err := interrupt.Poll(ctx, k); err != nil {
				return nil, err
			}
			if !t.usableForBalance(run, k) {
				b = Balance{Pulling: true}
				continue
			}
			end := &run.Points[k]
			b.addStep(t.Body, &run.Points[k-1], end)
			if b.Duration < max(shortestBalance, leastBalanceSamples*t.Log.Interval) {
				continue
			}
			if meter != nil {
				// With no work done, all the energy drawn is the auxiliaries'.
				auxiliaries := t.Body.SourceEnergy(train.Work{}, b.Duration)
				b.Metered = meter.At(end.Time) - meter.At(end.Time-b.Duration) - auxiliaries
			}
			if t.Notches == nil {
				b.Supplied = b.Metered * t.Body.Efficiency
			}
			// A meter alone cannot show how hard the dynamic brake worked, so it serves only where energy was drawn.
			if b.Distance > 0 && (t.Notches != nil || b.Supplied > 0) {
				balances = append(balances, b)
			}
			b = Balance{Pulling: true}
		}
	}
	return balances, nil
}

// usableForBalance reports whether a step of a run can be part of a balance. The step must lie outside any gap in the
// log, be in motion, and have a known notch if the log has notches. It must also be taken to be free of friction
// braking.
func (t *Trip) usableForBalance(run *Run, step int) bool {
	point, recorded := &run.Points[step], run.NotchRecorded[step]
	if InGap(point) || point.Speed < leastBalanceSpeed || t.Notches != nil && !recorded {
		return false
	}
	if run.airBraking.modelled[step-1] != 0 {
		return false
	}
	// The recorded pressures, if there are any, show no braking. A step under power is then kept, even if the motion
	// suggests braking: the likelier cause is a wrong mass, and leaving the step out would hide that from the fit.
	// Any other step needs a recorded notch, and a sign that the friction brake was off. That sign is either a recorded
	// brake pipe, which would have shown an application, or a step with no braking work at all.
	return pulling(point) || recorded && (t.Brakes.HasPipe() || point.Work.Braking() == 0)
}

// pulling reports whether the step that ends at a point had traction, and no dynamic brake.
func pulling(point *Point) bool { return point.Work.Traction > 0 && point.Work.DynamicBrake == 0 }

func (b *Balance) addStep(body *train.Body, from, to *Point) {
	resisted := resistanceWork(body, from, to)
	b.Distance = b.Distance + to.Along - from.Along
	b.Duration = b.Duration + to.Time - from.Time
	b.Supplied += to.Work.Traction - to.Work.DynamicBrake
	b.MassWork = b.MassWork + body.NetWork(from.State, to.State) - resisted
	b.ResistanceWork += resisted
	b.Pulling = b.Pulling && pulling(to)
}

// resistanceWork is the work against running resistance between two points, in J.
func resistanceWork(body *train.Body, from, to *Point) float64 {
	return body.MeanResistance(from.Speed, to.Speed) * (to.Along - from.Along)
}
