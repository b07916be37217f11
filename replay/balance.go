package replay

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/train"
)

// balance is the work over a minute or so with no friction brake: supplied = mass factor · moved + resistance factor · resisted.
// Over so long the rounding of the log hardly counts.
type balance struct {
	distance, duration float64
	supplied           float64
	moved, resisted    float64 // by the declared train: into speed, height and curves, and against running resistance
	metered            float64 // from the source, less the auxiliaries
	pulling            bool    // all the way
}

// balances cuts a trip into balances. The controls say what was supplied, or failing them the meter at the declared efficiency.
func (t *estimated) balances(ctx context.Context, meter train.Table) (found []balance, err error) {
	const shortest, leastSamples, moving = 60.0, 4, 1.0 // s, m/s
	body, e := t.Body, t.estimator
	for _, s := range t.scripts {
		b := balance{pulling: true}
		for k := 1; k < len(s.points); k++ {
			if err := interrupt.Poll(ctx, k); err != nil {
				return nil, err
			}
			from, p := &s.points[k-1], &s.points[k]
			pulling := p.Work.Traction > 0 && p.Work.DynamicBrake == 0
			// Under power, braking that no pipe shows is more likely a wrong mass, which must not be hidden.
			unbraked := s.logged.model[k-1] == 0 && (pulling || s.recorded[k] && (e.brakes.hasPipe() || p.Work.Braking() == 0))
			if !unbraked || p.Hole > 0 || p.Speed < moving || e.controls != nil && !s.recorded[k] {
				b = balance{pulling: true}
				continue
			}
			resisted := body.MeanResistance(from.Speed, p.Speed) * (p.Along - from.Along)
			b.distance, b.duration, b.pulling = b.distance+p.Along-from.Along, b.duration+p.Time-from.Time, b.pulling && pulling
			b.supplied += p.Work.Traction - p.Work.DynamicBrake
			b.moved, b.resisted = b.moved+body.NetWork(from.State, p.State)-resisted, b.resisted+resisted
			if b.duration < max(shortest, leastSamples*e.log.Interval) {
				continue
			}
			if meter != nil {
				b.metered = meter.At(p.Time) - meter.At(p.Time-b.duration) - body.SourceEnergy(train.Work{}, b.duration)
			}
			if e.controls == nil {
				b.supplied = b.metered * body.Efficiency
			}
			if b.distance > 0 && (e.controls != nil || b.supplied > 0) {
				found = append(found, b)
			}
			b = balance{pulling: true}
		}
	}
	return found, nil
}

// Estimate is a fitted figure with its standard error.
type Estimate struct{ Value, Error float64 }

// leastBalances is how many a trip needs for its mass to be fitted.
const leastBalances = 5

// fitBalances gives a mass factor for each trip, and one resistance factor for all, by least squares on the mean forces.
// Huber's weights keep an unrecorded brake application from swaying it, and weak priors of 1 ± 1 and 1 ± 0.5
// leave a figure that the trips cannot tell with a large error.
func fitBalances(ctx context.Context, trips [][]balance) (masses []Estimate, resistance Estimate, err error) {
	const rounds, sigmasAtMedian, leastScatter = 8, 0.674, 500.0 // N
	n := len(trips)
	factors := mat.NewVecDense(n+1, slices.Repeat([]float64{1}, n+1))
	miss := func(trip int, b *balance) float64 {
		return (b.supplied - factors.AtVec(trip)*b.moved - factors.AtVec(n)*b.resisted) / b.distance
	}
	var cholesky mat.Cholesky
	for range rounds {
		normal, right := mat.NewSymDense(n+1, nil), mat.NewVecDense(n+1, nil)
		add := func(i, j int, x float64) { normal.SetSym(i, j, normal.At(i, j)+x) }
		add(n, n, 4)
		right.SetVec(n, 4)
		for i, balances := range trips {
			if err := ctx.Err(); err != nil {
				return nil, Estimate{}, err
			}
			add(i, i, 1)
			right.SetVec(i, 1)
			misses := make([]float64, len(balances))
			for k := range balances {
				misses[k] = math.Abs(miss(i, &balances[k]))
			}
			scatter := max(lists.Median(misses)/sigmasAtMedian, leastScatter)
			for k, b := range balances {
				weight := 1 / (scatter * max(scatter, misses[k]/1.5) * b.distance * b.distance)
				add(i, i, weight*b.moved*b.moved)
				add(i, n, weight*b.moved*b.resisted)
				add(n, n, weight*b.resisted*b.resisted)
				right.SetVec(i, right.AtVec(i)+weight*b.moved*b.supplied)
				right.SetVec(n, right.AtVec(n)+weight*b.resisted*b.supplied)
			}
		}
		if !cholesky.Factorize(normal) {
			return slices.Repeat([]Estimate{{1, 1}}, n), Estimate{1, 1}, nil
		}
		_ = cholesky.SolveVecTo(factors, right) // it fails only to warn of a poor condition, which the errors then show
	}
	var covariance mat.SymDense
	_ = cholesky.InverseTo(&covariance) // likewise
	for i := range n + 1 {
		masses = append(masses, Estimate{factors.AtVec(i), math.Sqrt(covariance.At(i, i))})
	}
	return masses[:n], masses[n], nil
}

// contradicts reports whether a mass factor is further from 1 than its error, and a doubt about what was supplied, allow.
func (e Estimate) contradicts(doubt float64) bool {
	return math.Abs(e.Value-1) > max(3*e.Error, doubt)
}

// The doubt about the work supplied, as a share of it.
const (
	doubtOfMeasuredEffort = 0.05
	doubtOfRatedEffort    = 0.1 // from notch curves, or a meter and an assumed efficiency
)

func (t *estimated) warnOfWeight(ctx context.Context) error {
	if t.estimator.controls == nil {
		return nil
	}
	balances, err := t.balances(ctx, nil)
	if err != nil || len(balances) < leastBalances {
		return err
	}
	masses, _, err := fitBalances(ctx, [][]balance{balances})
	if err != nil {
		return err
	}
	if masses[0].contradicts(doubtOfRatedEffort) {
		declared := t.Body.Consist.Mass() / train.Tonne
		t.warn("the train moves like one of %.0f t, not the %.0f t declared, or its locomotives are not as described; see drawbar calibrate",
			masses[0].Value*declared, declared)
	}
	return nil
}
