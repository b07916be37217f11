package kernel

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
)

// joltedTrain is a train with slack, two stiffnesses and hysteresis, whose vehicles start at random speeds.
func joltedTrain(vehicles int) *Lanes {
	inf := float32(math.Inf(1))
	random := rand.New(rand.NewPCG(1, uint64(vehicles)))
	l := &Lanes{Vehicles: vehicles, Step: 0.005, FrameSpeed: 0.2, Segments: []Segment{
		{From: -inf, To: inf}, // for the spare lanes
		{From: -inf, To: -0.02, Lower: 5e5, LowerSlope: 4e7, Upper: 5e4, UpperSlope: 4e6},
		{From: -0.02, To: -0.01, Lower: 3e5, LowerSlope: 3e7, Upper: 3e4, UpperSlope: 3e6},
		{From: -0.01, To: 0.01}, // the slack
		{From: 0.01, To: 0.02, Lower: -3e4, LowerSlope: 3e6, Upper: -3e5, UpperSlope: 3e7},
		{From: 0.02, To: inf, Lower: -5e4, LowerSlope: 4e6, Upper: -5e5, UpperSlope: 4e7},
	}}
	for i := range vehicles {
		l.Speed[i], l.StepPerInertia[i] = float32(random.NormFloat64()), l.Step/(3e4+9e4*random.Float32())
		l.DriveGain[i] = 2e4 * l.StepPerInertia[i] * float32(random.NormFloat64())
		l.FrictionLoss[i] = 1e-3 * random.Float32()
		l.NetGain[i] = l.DriveGain[i] - l.FrictionLoss[i]
		if i+1 < vehicles {
			l.SegmentIndex[i], l.Locked[i] = 3, 3e8
		}
	}
	for i := range vehicles + Width {
		l.FindSegment(i)
	}
	return l
}

// The whole state is compared, so a write outside the lanes in use shows too.
func TestAdvanceGivesTheSameBitsInAssemblyAndGo(t *testing.T) {
	for _, vehicles := range []int{1, 2, 7, 8, 9, 16, 103, 1000} {
		got, want := joltedTrain(vehicles), joltedTrain(vehicles)
		for round, steps := range []int{1, 2, 3, 4, 5, 6, 101, 100, 100, 101} {
			got.Rolling, want.Rolling = round%3 == 0, round%3 == 0
			got.Advance(steps)
			advanceGo(want, steps)
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("%d vehicles: the states differ after round %d", vehicles, round)
			}
		}
		if vehicles > 8 && want.Highest[vehicles/2] < 1e5 {
			t.Errorf("%d vehicles: the train had no impact, so the test shows nothing", vehicles)
		}
	}
}

func BenchmarkAdvance(b *testing.B) {
	const vehicles, steps = 103, 100
	l := joltedTrain(vehicles)
	l.Rolling = true
	for b.Loop() {
		l.Advance(steps)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*vehicles*steps), "ns/vehicle-step")
}

func TestTheWorkOfACycleGivesTheSameBitsInAssemblyAndGo(t *testing.T) {
	for _, vehicles := range []int{1, 7, 8, 9, 103, 1000} {
		got, want := joltedTrain(vehicles), joltedTrain(vehicles)
		flagsMet, rollingMet := map[int]bool{}, map[bool]bool{}
		got.FrameSpeed, want.FrameSpeed = 2.5, 2.5
		for _, l := range []*Lanes{got, want} {
			random := rand.New(rand.NewPCG(2, 0))
			for i := range vehicles {
				l.Inertia[i], l.Weight[i] = l.Step/l.StepPerInertia[i], 9*l.Step/l.StepPerInertia[i]
				l.Slope[i] = 0.01 * float32(random.NormFloat64())
				l.A[i], l.B[i], l.C[i] = 900*random.Float32(), 20*random.Float32(), random.Float32()
				l.Braking[i] = 1e4 * random.Float32()
				l.CurveResistance[i], l.Curvature[i] = 5e5, 1e-3*random.Float32()
				l.Draft.LowestLimit[i], l.Buff.LowestLimit[i] = 9e5, 7e5
			}
		}
		for cycle := float32(1); cycle < 300; cycle++ {
			got.RefreshForces(0.2)
			before := want.FrameSpeed
			want.FrameSpeed += want.Speed[0]
			want.Rolling = refreshGo(want, want.FrameSpeed-before, 0.2, rollingSpeed)
			clear(want.Speed[vehicles:])
			rollingMet[want.Rolling] = true
			var gotSums, wantSums [Width]float32
			momentum(got, &gotSums)
			momentumGo(want, &wantSums)
			for _, l := range []*Lanes{got, want} {
				l.Highest, l.Lowest = l.Force, l.Force
				l.Advance(10)
			}
			flags := scanGo(want, cycle, cycle-3, 1e5)
			flagsMet[flags] = true
			if scan(got, cycle, cycle-3, 1e5) != flags || gotSums != wantSums {
				t.Fatalf("%d vehicles: the flags or the momentum differ in cycle %g", vehicles, cycle)
			}
		}
		for _, side := range []*Side{&got.Draft, &got.Buff} {
			clear(side.LastUnloaded[vehicles:]) // a spare lane is always unloaded
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%d vehicles: the states differ", vehicles)
		}
		if vehicles == 9 && (len(flagsMet) < 4 || len(rollingMet) < 2) {
			t.Errorf("only the flags %v and the values %v of Rolling were met", flagsMet, rollingMet)
		}
	}
}
