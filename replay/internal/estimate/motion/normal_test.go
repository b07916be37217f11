package motion

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

// The same weighted residuals are solved as a dense least-squares problem, by QR.
func TestNormalEquationsAgreeWithGonum(t *testing.T) {
	for _, nodes := range []int{2, 3, 40} {
		random, equations := rand.New(rand.NewPCG(1, uint64(nodes))), newNormalEquations(2*nodes)
		var slopes, residuals []float64
		// draw makes a random term in some unknowns, and adds it to the dense problem. Its weight is root².
		draw := func(root float64, unknowns ...int) (residual float64, drawn [4]float64) {
			row := make([]float64, 2*nodes)
			for i, unknown := range unknowns {
				if unknown < len(row) {
					drawn[i] = random.NormFloat64()
					row[unknown] = root * drawn[i]
				}
			}
			residual = random.NormFloat64()
			slopes, residuals = append(slopes, row...), append(residuals, -root*residual)
			return residual, drawn
		}
		for k := range nodes - 1 {
			for range 4 {
				root := 0.1 + 10*random.Float64()
				residual, s := draw(root, 2*k, 2*k+1, 2*k+2, 2*k+3)
				equations.addMotion(k, root*root, residual, s[0], s[1], s[2], s[3])
				residual, s = draw(root, 2*k+1, 2*k+3, 2*k+5)
				equations.addSpeeds(k, root*root, residual, s[0], s[1], s[2])
			}
		}
		var want mat.VecDense
		dense := mat.NewDense(len(residuals), 2*nodes, slopes)
		Check(t, want.SolveVec(dense, mat.NewVecDense(len(residuals), residuals)))
		if equations.solve(t.Context()) != nil {
			t.Fatalf("%d nodes: no solution", nodes)
		}
		for i := range 2 * nodes {
			Near(t, "step", equations[i].right, want.AtVec(i), 1e-9)
		}
	}
}

func TestAnUndeterminedUnknownIsRefused(t *testing.T) {
	equations := newNormalEquations(4)
	equations.addSpeeds(0, 1, 1, 1, 1, 0)
	if equations.solve(t.Context()) == nil {
		t.Error("distances that nothing ties were solved for")
	}
}
