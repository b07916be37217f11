package estimate

// Fitting factors on the declared mass and resistance, and the efficiency, to balances of work.
// "Declared" means as the train's file gives it. A [Balance] compares the work supplied and needed over a minute or so.

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/train"
)

// Figure is a fitted value with its standard error.
type Figure struct{ Value, Error float64 }

// The settings of the least squares in FitFactors. All except sigmasAtMedian are judgements, not measured values.
const (
	factorRounds          = 8     // of reweighting
	massPriorWeight       = 1     // 1/σ², for a prior of 1 ± 1
	resistancePriorWeight = 4     // 1/σ², for a prior of 1 ± 0.5
	huberSigmas           = 1.5   // deviations, beyond which a misfit counts by its size and not by its square
	leastScatter          = 500.0 // N; the misfits' standard deviation is taken to be at least this
	sigmasAtMedian        = 0.674 // the median size of a normal error, in standard deviations
)

// FitFactors gives a mass factor for each trip, and one resistance factor for all, by least squares on the balances'
// mean forces. Huber's weights keep an unrecorded brake application from swaying the fit, and the priors are weak, so a
// factor that the trips cannot determine comes out with a large standard error.
func FitFactors(ctx context.Context, trips [][]Balance) (masses []Figure, resistance Figure, err error) {
	n := len(trips) // the unknowns are the n mass factors, and then the resistance factor
	factors := mat.NewVecDense(n+1, slices.Repeat([]float64{1}, n+1))
	var cholesky mat.Cholesky
	for range factorRounds {
		equations := factorEquations{matrix: mat.NewSymDense(n+1, nil), right: mat.NewVecDense(n+1, nil)}
		equations.addPrior(n, resistancePriorWeight)
		for i, balances := range trips {
			if err := ctx.Err(); err != nil {
				return nil, Figure{}, err
			}
			equations.addPrior(i, massPriorWeight)
			equations.addTrip(i, n, balances, factors)
		}
		if !cholesky.Factorize(equations.matrix) {
			unknown := Figure{Value: 1, Error: 1}
			return slices.Repeat([]Figure{unknown}, n), unknown, nil
		}
		// Solving and inverting fail only to warn of a poor condition, which the standard errors then show.
		_ = cholesky.SolveVecTo(factors, equations.right)
	}
	var covariance mat.SymDense
	_ = cholesky.InverseTo(&covariance)
	figures := make([]Figure, n+1)
	for i := range figures {
		figures[i] = Figure{Value: factors.AtVec(i), Error: math.Sqrt(covariance.At(i, i))}
	}
	return figures[:n], figures[n], nil
}

// factorEquations are the normal equations of one round.
type factorEquations struct {
	matrix *mat.SymDense
	right  *mat.VecDense
}

func (e factorEquations) addToMatrix(i, j int, x float64) { e.matrix.SetSym(i, j, e.matrix.At(i, j)+x) }
func (e factorEquations) addToRight(i int, x float64)     { e.right.SetVec(i, e.right.AtVec(i)+x) }

// addPrior pulls an unknown toward 1.
func (e factorEquations) addPrior(unknown int, weight float64) {
	e.addToMatrix(unknown, unknown, weight)
	e.addToRight(unknown, weight)
}

// addTrip adds one trip's balances, weighted by their misfits under the present factors.
// mass and resistance are the indices of its two unknowns.
func (e factorEquations) addTrip(mass, resistance int, balances []Balance, factors *mat.VecDense) {
	misfits := make([]float64, len(balances)) // N
	for k, b := range balances {
		unexplained := b.Supplied - factors.AtVec(mass)*b.MassWork - factors.AtVec(resistance)*b.ResistanceWork
		misfits[k] = math.Abs(unexplained / b.Distance)
	}
	scatter := max(lists.Median(misfits)/sigmasAtMedian, leastScatter)
	for k, b := range balances {
		// This is Huber's weight. Dividing by the distance squared turns the balance's work into a mean force.
		weight := 1 / (scatter * max(scatter, misfits[k]/huberSigmas) * b.Distance * b.Distance)
		e.addToMatrix(mass, mass, weight*b.MassWork*b.MassWork)
		e.addToMatrix(mass, resistance, weight*b.MassWork*b.ResistanceWork)
		e.addToMatrix(resistance, resistance, weight*b.ResistanceWork*b.ResistanceWork)
		e.addToRight(mass, weight*b.MassWork*b.Supplied)
		e.addToRight(resistance, weight*b.ResistanceWork*b.Supplied)
	}
}

// The uncertainty of the work supplied, as a share of it. The figures are judgements, not measured values.
const (
	MeasuredEffortUncertainty = 0.05
	RatedEffortUncertainty    = 0.1 // from notch curves, or from a meter and an assumed efficiency
)

// contradictingErrors is how many standard errors a factor must be from 1 to contradict what was declared.
const contradictingErrors = 3

// ContradictsDeclared reports whether a fitted factor is too far from 1 for the declared figure to be right.
// It must differ from 1 by more than contradictingErrors standard errors, and by more than the uncertainty of the work
// supplied.
func ContradictsDeclared(factor Figure, uncertainty float64) bool {
	return math.Abs(factor.Value-1) > max(contradictingErrors*factor.Error, uncertainty)
}

// FitEfficiency gives the work at the wheels over the metered energy while pulling, or nil if too few balances show it.
// The work supplied must come from the controls, and not from the meter.
func FitEfficiency(balances []Balance) *Figure {
	var ratios, energies []float64
	for _, b := range balances {
		if b.Pulling && b.Metered > 0 {
			ratios = append(ratios, b.Supplied/b.Metered)
			energies = append(energies, b.Metered)
		}
	}
	if len(ratios) < LeastBalances {
		return nil
	}
	mean, deviation := stat.PopMeanStdDev(ratios, energies)
	return &Figure{Value: mean, Error: deviation / math.Sqrt(float64(len(ratios)-1))}
}

// Adjustment is how a train differs from the one declared.
type Adjustment struct {
	MassFactor, ResistanceFactor float64
	// Efficiency replaces the declared one.
	Efficiency float64
}

// SourceEnergy gives the energy, in J, that the runs would draw from the electric supply or the fuel if the declared
// train were adjusted.
func SourceEnergy(ctx context.Context, body *train.Body, runs [][]Point, adjust Adjustment) (float64, error) {
	energy := 0.0
	for _, run := range runs {
		for k := 1; k < len(run); k++ {
			if err := interrupt.Poll(ctx, k); err != nil {
				return 0, err
			}
			from, to := &run[k-1], &run[k]
			resisted := resistanceWork(body, from, to)
			net := adjust.MassFactor*(body.NetWork(from.State, to.State)-resisted) + adjust.ResistanceFactor*resisted
			work := train.Work{DynamicBrake: to.Work.DynamicBrake}
			if to.Work.Traction > 0 { // coasting is left out: its noise, cut off at zero, would only add energy
				// body.SourceEnergy divides by the declared efficiency, so this ratio puts the adjusted one in its
				// place.
				work.Traction = max(net, 0) * body.Efficiency / adjust.Efficiency
			}
			energy += body.SourceEnergy(work, to.Time-from.Time)
		}
	}
	return energy, nil
}
