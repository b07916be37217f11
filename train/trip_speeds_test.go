package train_test

import (
	"math"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

func TestSpeedsOfIgnoresAJump(t *testing.T) {
	var times, positions []float64
	for s := range 60 {
		times = append(times, float64(s))
		positions = append(positions, math.Round(10*float64(s)+0.05*float64(s*s)))
	}
	positions[30] += 500
	for s, speed := range train.SpeedsOf(times, positions) {
		Near(t, "speed", speed, 10+0.1*float64(s), 0.4)
	}
}
