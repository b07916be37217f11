package hump

import (
	"math"
	"math/rand/v2"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

func randomProgramme(random *rand.Rand, cuts int) (limits []float64, pushes []push) {
	for range cuts {
		limits = append(limits, 1+float64(random.IntN(21))/10)
		pushes = append(pushes, push{
			distance: 10 + 100*random.Float64(),
			maxGain:  max(0, 3*random.Float64()-0.5),
			maxLoss:  max(0, 3*random.Float64()-0.5),
		})
	}
	return limits, pushes[1:]
}

// allows reports whether the locomotives can go from one speed to another in this push, but for rounding.
func (p push) allows(from, to float64) bool {
	return to*to-from*from <= p.maxGain+1e-9 && from*from-to*to <= p.maxLoss+1e-9
}

// Every plan on a grid of speeds is tried for the time that it takes, which is not the programme's own objective.
func TestTheProgrammeAgreesWithBruteForce(t *testing.T) {
	const grid = 0.04 // m/s
	random := rand.New(rand.NewPCG(1, 0))
	for range 60 {
		limits, pushes := randomProgramme(random, 2+random.IntN(3))
		speeds := Must(fastestSpeeds(limits, pushes))(t)
		planned := 0.0 // s
		for i, p := range pushes {
			if !p.allows(speeds[i], speeds[i+1]) || speeds[i] > limits[i] || speeds[i+1] > limits[i+1] {
				t.Fatalf("%v breaks %v or %v", speeds, limits, pushes)
			}
			planned += 2 * p.distance / (speeds[i] + speeds[i+1])
		}
		// leastTime is the least time from the cut before, humped at a speed, to the end of the train.
		var leastTime func(cut int, before float64) float64
		leastTime = func(cut int, before float64) float64 {
			if cut == len(limits) {
				return 0
			}
			best := math.Inf(1)
			for k := 20.0; k*grid <= limits[cut]+1e-9; k++ { // from 0.8 m/s, below every limit
				speed := k * grid
				if cut == 0 {
					best = min(best, leastTime(1, speed))
				} else if p := pushes[cut-1]; p.allows(before, speed) {
					best = min(best, 2*p.distance/(before+speed)+leastTime(cut+1, speed))
				}
			}
			return best
		}
		// Each cut may lose one step of the grid, at 1 m/s or more.
		if best := leastTime(0, 0); planned > best*(1+1e-9) || planned < best*(1-grid*float64(len(limits))) {
			t.Errorf("the plan %v takes %.2f s, and the best on the grid %.2f s", speeds, planned, best)
		}
	}
}

func TestSolvingInPartsLosesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	for range 20 {
		limits, pushes := randomProgramme(random, 1+random.IntN(60))
		for i := range pushes {
			// Weak locomotives make one cut's limit reach across several parts.
			pushes[i].maxGain /= 10
			pushes[i].maxLoss /= 10
		}
		for i, speed := range Must(fastestSpeeds(limits, pushes))(t) {
			// A cut is bound by each other's limit, plus all that can be gained or lost between them.
			want := limits[i] * limits[i]
			for j, reach := i-1, 0.0; j >= 0; j-- {
				reach += pushes[j].maxGain
				want = min(want, limits[j]*limits[j]+reach)
			}
			for j, reach := i+1, 0.0; j < len(limits); j++ {
				reach += pushes[j-1].maxLoss
				want = min(want, limits[j]*limits[j]+reach)
			}
			Near(t, "speed", speed, math.Sqrt(want), 1e-8)
		}
	}
}
