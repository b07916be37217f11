package hump

import (
	"flag"
	"slices"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

// publishedTrains is the number of trains behind the table in docs/planner/hump.md.
const publishedTrains = 200

// All the published trains are planned. The time-stepped simulation is slow, so by default it checks only some.
var steppedTrains = flag.Int("trains", 40, "how many random trains of each kind to step in time")

// humpingFigures sums up the plans for many trains.
type humpingFigures struct {
	meanSpeed, constantSpeed  float64 // m/s
	hardCouplings, stopsShort int
}

func TestNoPlannedPairConflictsOnRandomTrains(t *testing.T) {
	trains := max(*steppedTrains, publishedTrains)
	if testing.Short() {
		trains = 4
	}
	yard := exampleYard(t)
	// The table in docs/planner/hump.md, by the most wagons in a cut.
	for maxWagons, published := range map[int]humpingFigures{
		8: {meanSpeed: 2.95, constantSpeed: 2.61, hardCouplings: 27, stopsShort: 193},
		2: {meanSpeed: 2.52, constantSpeed: 1.85, hardCouplings: 4, stopsShort: 491},
	} {
		var got humpingFigures
		for seed := range trains {
			plan := planAndCheck(t, yard, randomTrain(uint64(seed), 20, maxWagons), seed)
			got.meanSpeed += plan.MeanSpeed / float64(trains)
			got.constantSpeed += plan.ConstantSpeed / float64(trains)
			got.hardCouplings += len(plan.findingsOf(HardCoupling))
			got.stopsShort += len(plan.findingsOf(StopsShort))
		}
		t.Logf("%d trains of 20 cuts of 1 to %d wagons: %+v", trains, maxWagons, got)
		if trains == publishedTrains {
			Near(t, "mean speed", got.meanSpeed, published.meanSpeed, 0.01)
			Near(t, "best constant speed", got.constantSpeed, published.constantSpeed, 0.01)
			Near(t, "hard couplings", float64(got.hardCouplings), float64(published.hardCouplings), 1)
			Near(t, "cuts that stop short", float64(got.stopsShort), float64(published.stopsShort), 3)
		}
	}
}

// planAndCheck plans a train, and checks the plan against its own limits and the time-stepped simulation.
func planAndCheck(t *testing.T, yard *train.Yard, cuts []train.Cut, seed int) *Result {
	const maxTimeError = 0.7 // s; the most measured on the published trains is 0.61
	plan := Must(Plan(yard, cuts))(t)
	conflicts, timeError := 0, 0.0
	if seed < *steppedTrains {
		conflicts, timeError = steppedConflicts(t, yard, cuts, plan)
	}
	if conflicts > 0 || slices.ContainsFunc(plan.Findings, Finding.Conflict) {
		t.Errorf("train %d: %d conflicts when stepped in time, and the plan finds %+v",
			seed, conflicts, plan.findingsOf(CatchUp, NoTimeToThrow))
	}
	for i, c := range plan.Cuts {
		if c.Speed > c.MaxSpeed || c.Speed < plan.ConstantSpeed {
			t.Errorf("train %d, cut %d: %g m/s is not from %g to %g",
				seed, i+1, c.Speed, plan.ConstantSpeed, c.MaxSpeed)
		}
	}
	if seed >= publishedTrains {
		return plan // the rest was measured, and need not hold for every train
	}
	if timeError > maxTimeError {
		t.Errorf("train %d: the two simulations differ by %.2f s in a cut's arrival", seed, timeError)
	}
	for _, hard := range plan.findingsOf(HardCoupling) {
		if !hard.Moving {
			t.Errorf("train %d: cut %d strikes standing wagons hard", seed, hard.Cut+1)
		}
	}
	return plan
}

func TestTheSteppedSimulationFindsConflictsWhenHumpingTooFast(t *testing.T) {
	yard := exampleYard(t)
	for _, maxWagons := range []int{8, 2} {
		total := 0
		for seed := range uint64(4) {
			cuts := randomTrain(seed, 20, maxWagons)
			conflicts, _ := steppedConflicts(t, yard, cuts, Must(AtSpeed(yard, cuts, 4))(t))
			total += conflicts
		}
		if total == 0 {
			t.Errorf("with up to %d wagons in a cut, it finds no conflict even at 4 m/s", maxWagons)
		}
	}
}

func BenchmarkPlan100Cuts(b *testing.B) {
	yard := exampleYard(b)
	for name, maxWagons := range map[string]int{"1 to 8 wagons": 8, "single wagons": 1} {
		cuts := randomTrain(1, 100, maxWagons)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Must(Plan(yard, cuts))(b)
			}
		})
	}
}
