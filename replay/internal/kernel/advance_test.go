package kernel

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
)

// rattling is a train with slack, two stiffnesses and hysteresis, whose vehicles start at random speeds.
func rattling(vehicles int) *Lanes {
	inf := float32(math.Inf(1))
	random := rand.New(rand.NewPCG(1, uint64(vehicles)))
	l := &Lanes{Vehicles: vehicles, Step: 0.005, Frame: 0.2, Segments: []Segment{
		{From: -inf, To: inf},
		{-inf, -0.02, 5e5, 4e7, 5e4, 4e6}, {-0.02, -0.01, 3e5, 3e7, 3e4, 3e6}, {From: -0.01, To: 0.01},
		{0.01, 0.02, -3e4, 3e6, -3e5, 3e7}, {0.02, inf, -5e4, 4e6, -5e5, 4e7},
	}}
	for i := range vehicles {
		l.Speed[i], l.Kick[i] = float32(random.NormFloat64()), l.Step/(3e4+9e4*random.Float32())
		l.Push[i], l.Grip[i] = 2e4*float32(random.NormFloat64()), 1e-3*random.Float32()
		if i+1 < vehicles {
			l.Cursor[i], l.Locked[i] = 3, 3e8
		}
	}
	for i := range vehicles + Width {
		l.Seek(i)
	}
	return l
}

// The whole state is compared, so a write outside the lanes in use shows too.
func TestAdvanceGivesTheBitsOfItsGoTwin(t *testing.T) {
	for _, vehicles := range []int{1, 2, 7, 8, 9, 16, 103, 1000} {
		got, want := rattling(vehicles), rattling(vehicles)
		got.Advance(400)
		advanceGo(want, 400)
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%d vehicles: the states differ", vehicles)
		}
		if vehicles > 8 && want.Highest[vehicles/2] < 1e5 {
			t.Errorf("%d vehicles: the train never rattled, so the test shows nothing", vehicles)
		}
	}
}

func BenchmarkAdvance(b *testing.B) {
	const vehicles, steps = 103, 100
	l := rattling(vehicles)
	for b.Loop() {
		l.Advance(steps)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*vehicles*steps), "ns/vehicle-step")
}
