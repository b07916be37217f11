package hump

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

// programme solves Mukha's linear programme, in u = V² since in that the locomotives' bounds are exactly linear:
//
//	maximise Σ aᵢ·uᵢ  subject to  0 ≤ uᵢ ≤ limitᵢ²,  uᵢ₊₁ − uᵢ ≤ gainᵢ,  uᵢ − uᵢ₊₁ ≤ lossᵢ
//
// with aᵢ the distance pushed on either side of cut i. The greater of two feasible plans, cut by cut, is feasible.
// So one plan is the fastest for every cut at once, in V as in V², and the best of any part of the train bounds the whole.
// That lets it be solved in short parts, down the train and back, where one dense simplex would take the fourth power of the cuts.
func programme(limits []float64, pushes []push) ([]float64, error) {
	const pushesInPart = 8
	squares := make([]float64, len(limits))
	for i, limit := range limits {
		squares[i] = limit * limit
	}
	var down []int
	for first := 0; first < len(pushes); first += pushesInPart {
		down = append(down, first)
	}
	back := slices.Clone(down)
	slices.Reverse(back)
	for _, first := range append(down, back...) {
		last := min(first+pushesInPart, len(pushes))
		if err := simplex(squares[first:last+1], pushes[first:last]); err != nil {
			return nil, fmt.Errorf("the linear programme for cuts %d to %d: %w", first+1, last+1, err)
		}
	}
	speeds := slices.Clone(limits)
	for i, square := range squares {
		const rounding = 1e-9
		if speed := math.Sqrt(square); speed < limits[i]-rounding {
			speeds[i] = speed
		}
	}
	return speeds, nil
}

// simplex replaces the bounds on n cuts by the optimum. Each of the 3n − 2 rows has a slack variable, and those start as the basis.
func simplex(squares []float64, pushes []push) error {
	n := len(squares)
	rows := 3*n - 2
	a, bounds, cost, basis := mat.NewDense(rows, n+rows, nil), make([]float64, rows), make([]float64, n+rows), make([]int, rows)
	for i, square := range squares {
		a.Set(i, i, 1)
		bounds[i] = square
	}
	for i, p := range pushes {
		gaining, losing := n+2*i, n+2*i+1
		a.Set(gaining, i, -1)
		a.Set(gaining, i+1, 1)
		a.Set(losing, i, 1)
		a.Set(losing, i+1, -1)
		bounds[gaining], bounds[losing] = p.gain, p.loss
		cost[i] -= p.distance
		cost[i+1] -= p.distance
	}
	for row := range rows {
		a.Set(row, n+row, 1)
		basis[row] = n + row
	}
	_, optimum, err := lp.Simplex(cost, a, bounds, 1e-9, basis)
	if err == nil {
		copy(squares, optimum)
	}
	return err
}
