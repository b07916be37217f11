package motion

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// bandwidth: a change of effort ties three speeds together, and positions lie between them.
const bandwidth = 4

// normal is the banded normal equations of a weighted least-squares problem.
type normal struct {
	matrix blas64.SymmetricBand
	right  []float64
}

func newNormal(unknowns int) *normal {
	return &normal{
		matrix: blas64.SymmetricBand{
			Uplo: blas.Upper, N: unknowns, K: bandwidth, Stride: bandwidth + 1, Data: make([]float64, unknowns*(bandwidth+1)),
		},
		right: make([]float64, unknowns),
	}
}

func (n *normal) reset() {
	clear(n.matrix.Data)
	clear(n.right)
}

// add asks that residual + Σ slopes[i]·step[first + i·stride] be small, with a weight.
func (n *normal) add(weight, residual float64, first, stride int, slopes ...float64) {
	for i, slope := range slopes {
		row := first + i*stride
		weighted := weight * slope
		n.right[row] -= weighted * residual
		band := n.matrix.Data[row*(bandwidth+1):]
		for j, other := range slopes[i:] {
			band[j*stride] += weighted * other
		}
	}
}

// solve returns the step, which is valid until the next reset.
func (n *normal) solve() (step []float64, ok bool) {
	factor, ok := lapack64.Pbtrf(n.matrix)
	if ok {
		lapack64.Pbtrs(factor, blas64.General{Rows: len(n.right), Cols: 1, Stride: 1, Data: n.right})
	}
	return n.right, ok
}
