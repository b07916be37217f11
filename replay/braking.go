package replay

import (
	"math"

	"github.com/drawbar-rail/drawbar/train"
)

// inferredBrake shares braking out between the two brakes, where only the motion was recorded.
//
// Sudden braking may be an ordinary application of the air brake, which acts on every wagon and makes no run-in.
// The driver has the benefit of that doubt: the dynamic brake is taken to build up slowly, and friction to give the rest.
// Only braking that follows straight on from power is put down to a controller thrown over, and thrown.go puts that to the test.
type inferredBrake struct {
	lowest, highest float64
	notch           float64
	poweredAt       float64
}

const (
	buildUp    = 40.0 // s from idle to full dynamic brake
	thrownOver = 15.0 // s since power
	powerShare = 0.2  // of the top notch; less may be noise
)

func newInferredBrake(consist *train.Consist) *inferredBrake {
	lowest, highest := consist.Notches()
	return &inferredBrake{lowest: float64(lowest), highest: float64(highest), notch: math.Inf(-1), poweredAt: math.Inf(-1)}
}

// ease returns the notch for the step between two times, given the one that would do all that the motion needs.
func (b *inferredBrake) ease(notch, from, to float64) float64 {
	if notch >= powerShare*b.highest {
		b.poweredAt = to
	}
	if from-b.poweredAt > thrownOver {
		notch = max(notch, min(b.notch, 0)+b.lowest*(to-from)/buildUp)
	}
	b.notch = notch
	return notch
}
