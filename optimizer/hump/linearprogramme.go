package hump

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

// fastestSpeeds finds the speed Vᵢ at which each cut is pushed over the hump, by the linear programme of Mukha's study
// (see the package's comment). It works in uᵢ = Vᵢ², in which the locomotives' bounds are exactly linear:
//
//	maximise Σ aᵢ·uᵢ  subject to  0 ≤ uᵢ ≤ limitᵢ²,  uᵢ₊₁ − uᵢ ≤ maxGainᵢ,  uᵢ − uᵢ₊₁ ≤ maxLossᵢ
//
// where aᵢ is the distance pushed just before and after cut i, and limitᵢ is that cut's highest safe speed. maxGainᵢ
// and maxLossᵢ are the most by which the locomotives can raise and lower u in the push from cut i to the next.
//
// Given two feasible plans, taking the higher of their speeds for each cut gives a feasible plan too. So there is one
// plan that is the fastest for every cut at once, whether V or V² is maximised. It also follows that the optimum for
// a part of the train is an upper bound on those cuts' speeds in the optimum for the whole train.
//
// The programme is therefore solved in short overlapping parts, down the train and back. One dense simplex for the
// whole train would take time in proportion to the fourth power of the number of cuts.
func fastestSpeeds(limits []float64, pushes []push) ([]float64, error) {
	const (
		pushesInPart = 8    // chosen by judgement; it changes only the computing time
		rounding     = 1e-9 // m/s; a speed this near to its limit is given as exactly the limit
	)
	squares := make([]float64, len(limits))
	for i, limit := range limits {
		squares[i] = limit * limit
	}
	var down []int // the first cut of each part
	for first := 0; first < len(pushes); first += pushesInPart {
		down = append(down, first)
	}
	back := slices.Clone(down)
	slices.Reverse(back)
	for _, first := range slices.Concat(down, back) {
		last := min(first+pushesInPart, len(pushes))
		if err := solvePart(squares[first:last+1], pushes[first:last]); err != nil {
			return nil, fmt.Errorf("the linear programme for cuts %d to %d: %w", first+1, last+1, err)
		}
	}
	speeds := slices.Clone(limits)
	for i, square := range squares {
		speed := math.Sqrt(square)
		if speed < limits[i]-rounding {
			speeds[i] = speed
		}
	}
	return speeds, nil
}

// solvePart solves the programme for n consecutive cuts. squares holds their upper bounds on u, and is overwritten
// with the optimum.
//
// The simplex method takes the standard form: minimise costᵀ·x subject to a·x = bounds and x ≥ 0. There are n rows for
// the limits and two for each push. x is the n values of u, and then one slack variable for each row.
func solvePart(squares []float64, pushes []push) error {
	const tolerance = 1e-9 // on the reduced costs
	n := len(squares)
	rows := n + 2*len(pushes)
	a := mat.NewDense(rows, n+rows, nil)
	bounds := make([]float64, rows)
	cost := make([]float64, n+rows)
	for i, square := range squares {
		a.Set(i, i, 1)
		bounds[i] = square
	}
	for i, p := range pushes {
		gainRow, lossRow := n+2*i, n+2*i+1
		a.Set(gainRow, i, -1)
		a.Set(gainRow, i+1, 1)
		bounds[gainRow] = p.maxGain
		a.Set(lossRow, i, 1)
		a.Set(lossRow, i+1, -1)
		bounds[lossRow] = p.maxLoss
		cost[i] -= p.distance
		cost[i+1] -= p.distance
	}
	// With every u at zero, the slack variables are a feasible basis to start from.
	basis := make([]int, rows)
	for row := range rows {
		a.Set(row, n+row, 1)
		basis[row] = n + row
	}
	_, optimum, err := lp.Simplex(cost, a, bounds, tolerance, basis)
	if err != nil {
		return err
	}
	copy(squares, optimum)
	return nil
}
