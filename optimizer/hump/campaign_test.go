package hump

import (
	"flag"
	"math"
	"slices"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

// stepped is a cut in a second simulation, which shares no motion with the planner's: it steps in time, wagon by wagon,
// and pushes each cut with the accelerating train until it runs away by itself.
type stepped struct {
	train.Cut
	way                 *train.Track
	length, head, speed float64
	free, done          bool
	// retarding is the deceleration that the planner set for each retarder.
	retarding []float64
	retarders []retarder
}

func (s *stepped) acceleration(yard *train.Yard) float64 {
	n, r := len(s.Wagons), yard.Rolling
	behind, slope, curvature := make([]float64, n+1), make([]float32, n), make([]float32, n)
	for k := range behind {
		behind[k] = float64(k) * yard.Wagon.Length
	}
	s.way.Footing(slope, curvature).Move(s.head, behind)
	air := s.speed + r.Headwind
	force, mass := -353/r.Temperature/2*(r.LeadingDrag+r.TrailingDrag*float64(n-1))*air*math.Abs(air), 0.0
	for k, w := range s.Wagons {
		force, mass = force-w.Mass*(train.Gravity*(float64(slope[k])+w.Resistance)+yard.Pusher.CurveResistance*float64(curvature[k])), mass+w.Mass
	}
	for _, points := range yard.Switches {
		if s.on(yard, &points) {
			force -= mass * train.Gravity * r.SwitchLoss * s.speed * s.speed / (points.CircuitTo - points.CircuitFrom + s.length - 2*r.Overhang)
		}
	}
	acceleration := force / mass / yard.Wagon.RotatingMassFactor
	for k, brake := range s.retarders {
		if s.head > brake.from && s.head < brake.to {
			acceleration -= s.retarding[k]
		}
	}
	return acceleration
}

func (s *stepped) on(yard *train.Yard, points *train.Switch) bool {
	return s.head-yard.Rolling.Overhang > points.CircuitFrom && s.head-s.length+yard.Rolling.Overhang < points.CircuitTo && points.Leads(s.Track)
}

// steppedConflicts humps a train at a result's speeds, and counts the cuts that touch another or find a switch not thrown.
// Off is the most by which any cut's arrival at its track differs from the result's.
func steppedConflicts(t *testing.T, yard *train.Yard, listed []train.Cut, result *Result) (conflicts int, off float64) {
	const tick = 0.02
	var cuts []*stepped
	head := result.Cuts[0].Path[0].Position
	for i, c := range Must(cutsOf(t.Context(), yard, listed))(t) {
		s := &stepped{Cut: listed[i], way: c.body.Track, length: c.length, head: head, retarders: c.rollers[0].retarders}
		c.aimAt(result.Cuts[i].Aim)
		_, taken := c.rollers[0].brake(result.Cuts[i].Speed)
		for k, brake := range s.retarders {
			s.retarding = append(s.retarding, taken[k]/(brake.to-brake.from))
		}
		cuts, head = append(cuts, s), head-c.length
	}
	pushing := obstacle{}
	for _, c := range result.Cuts {
		pushing.tail = append(pushing.tail, Point{Time: c.Path[0].Time, Speed: c.Speed})
	}
	pushing.tail = append(pushing.tail, Point{Time: 1e6, Speed: result.Cuts[len(cuts)-1].Speed})

	type use struct {
		track int
		time  float64
	}
	lastUse, faulty, entry := map[string]use{}, map[int]bool{}, yard.Tracks[0].From
	for time := 0.0; slices.ContainsFunc(cuts, func(s *stepped) bool { return !s.done }); time += tick {
		for i, s := range cuts {
			if s.done {
				continue
			}
			before, pushed := s.speed, pushing.at(time+tick).Speed
			if !s.free {
				before = pushing.at(time).Speed
				s.speed = before
				s.free = (i == 0 || cuts[i-1].free) && s.head > 0 && before+s.acceleration(yard)*tick > pushed
			}
			if s.free {
				pushed = before + s.acceleration(yard)*tick
			}
			if s.head, s.speed = s.head+(before+pushed)/2*tick, pushed; !s.free {
				continue
			}
			if s.done = s.head-s.length > entry || s.speed <= 0; s.head >= entry && s.head-s.speed*tick < entry {
				k := slices.IndexFunc(result.Cuts[i].Path, func(p Point) bool { return p.Position >= entry })
				p := result.Cuts[i].Path[k]
				off = max(off, math.Abs(time+tick-(p.Time-(p.Position-entry)/p.Speed)))
			}
			for k := range yard.Switches {
				if points := &yard.Switches[k]; s.on(yard, points) {
					last, used := lastUse[points.Name]
					if used && points.Left.Has(last.track) != points.Left.Has(s.Track) && time-last.time < yard.Humping.ThrowTime {
						faulty[i] = true
					}
					lastUse[points.Name] = use{s.Track, time}
				}
			}
			for _, ahead := range cuts[:i] {
				if ahead.done || s.head <= ahead.head-ahead.length+0.01 {
					continue
				}
				if parting := yard.Parting(ahead.Track, s.Track); parting == nil || ahead.head-ahead.length < parting.Fouling {
					faulty[i] = true
				}
			}
		}
	}
	return len(faulty), off
}

var campaignTrains = flag.Int("trains", 40, "how many random trains of each kind to hump")

func TestNoPlannedPairConflictsOnRandomTrains(t *testing.T) {
	trains := *campaignTrains
	if testing.Short() {
		trains = 4
	}
	yard := exampleYard(t)
	for _, longest := range []int{8, 2} {
		var mean, constant, worstOff float64
		kinds, tooFast := map[Kind]int{}, 0
		for seed := range trains {
			cuts := randomTrain(uint64(seed), 20, longest)
			plan := Must(Plan(yard, cuts))(t)
			conflicts, off := steppedConflicts(t, yard, cuts, plan)
			if conflicts > 0 || slices.ContainsFunc(plan.Findings, Finding.Conflict) {
				t.Errorf("train %d: %d conflicts when stepped in time, and the plan finds %+v", seed, conflicts, plan.of(CatchUp, NoTimeToThrow))
			}
			for i, c := range plan.Cuts {
				if c.Speed > c.MaxSpeed || c.Speed < plan.ConstantSpeed {
					t.Errorf("train %d, cut %d: %g m/s is not from %g to %g", seed, i+1, c.Speed, plan.ConstantSpeed, c.MaxSpeed)
				}
			}
			for _, f := range plan.Findings {
				if kinds[f.Kind]++; f.Moving {
					kinds["of those, with a rolling cut"]++
				}
			}
			mean, constant, worstOff = mean+plan.MeanSpeed/float64(trains), constant+plan.ConstantSpeed/float64(trains), max(worstOff, off)

			if seed < 4 {
				conflicts, _ = steppedConflicts(t, yard, cuts, Must(AtSpeed(yard, cuts, 4))(t))
				tooFast += conflicts
			}
		}
		if tooFast == 0 {
			t.Error("the second simulation finds no conflict even at 4 m/s")
		}
		t.Logf("%d trains of 20 cuts of 1 to %d wagons: %.2f m/s against %.2f constant; arrivals within %.2f s; %v", trains, longest, mean, constant, worstOff, kinds)
	}
}

func BenchmarkPlan100Cuts(b *testing.B) {
	yard := exampleYard(b)
	for name, longest := range map[string]int{"1 to 8 wagons": 8, "single wagons": 1} {
		cuts := randomTrain(1, 100, longest)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Must(Plan(yard, cuts))(b)
			}
		})
	}
}
