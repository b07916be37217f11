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
		l.Push[i], l.Grip[i] = 2e4*l.Kick[i]*float32(random.NormFloat64()), 1e-3*random.Float32()
		l.Gain[i] = l.Push[i] - l.Grip[i]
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
		for round, steps := range []int{1, 2, 3, 4, 5, 6, 101, 100, 100, 101} {
			got.Rolling, want.Rolling = round%3 == 0, round%3 == 0
			got.Advance(steps)
			if advanceGo(want, steps); !reflect.DeepEqual(got, want) {
				t.Fatalf("%d vehicles: the states differ after round %d", vehicles, round)
			}
		}
		if vehicles > 8 && want.Highest[vehicles/2] < 1e5 {
			t.Errorf("%d vehicles: the train never rattled, so the test shows nothing", vehicles)
		}
	}
}

func BenchmarkAdvance(b *testing.B) {
	const vehicles, steps = 103, 100
	l := rattling(vehicles)
	l.Rolling = true
	for b.Loop() {
		l.Advance(steps)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*vehicles*steps), "ns/vehicle-step")
}

func TestTheWorkOfABeatGivesTheBitsOfItsGoTwins(t *testing.T) {
	for _, vehicles := range []int{1, 7, 8, 9, 103, 1000} {
		got, want, flagged, rolled := rattling(vehicles), rattling(vehicles), map[int]bool{}, map[bool]bool{}
		got.Frame, want.Frame = 2.5, 2.5
		for _, l := range []*Lanes{got, want} {
			random := rand.New(rand.NewPCG(2, 0))
			for i := range vehicles {
				l.Inertia[i], l.Weight[i], l.Slope[i] = l.Step/l.Kick[i], 9*l.Step/l.Kick[i], 0.01*float32(random.NormFloat64())
				l.A[i], l.B[i], l.C[i], l.Braking[i] = 900*random.Float32(), 20*random.Float32(), random.Float32(), 1e4*random.Float32()
				l.Curving[i], l.Curvature[i], l.Draft.Floor[i], l.Buff.Floor[i] = 5e5, 1e-3*random.Float32(), 9e5, 7e5
			}
		}
		for beat := float32(1); beat < 300; beat++ {
			got.Load(0.2)
			before := want.Frame
			want.Frame += want.Speed[0]
			want.Rolling = loadGo(want, want.Frame-before, 0.2, rollingSpeed)
			clear(want.Speed[vehicles:])
			rolled[want.Rolling] = true
			var gotSums, wantSums [Width]float32
			momentum(got, &gotSums)
			momentumGo(want, &wantSums)
			for _, l := range []*Lanes{got, want} {
				l.Highest, l.Lowest = l.Force, l.Force
				l.Advance(10)
			}
			flags := watchGo(want, beat, beat-3, 1e5)
			if flagged[flags] = true; watch(got, beat, beat-3, 1e5) != flags || gotSums != wantSums {
				t.Fatalf("%d vehicles: the flags or the momentum differ in beat %g", vehicles, beat)
			}
		}
		for _, side := range []*Side{&got.Draft, &got.Buff} {
			clear(side.Open[vehicles:]) // a spare lane is always open
		}
		if !reflect.DeepEqual(got, want) || vehicles == 9 && (len(flagged) < 4 || len(rolled) < 2) {
			t.Errorf("%d vehicles: the states differ, or only the flags %v and the kinds of motion %v were met", vehicles, flagged, rolled)
		}
	}
}
