package chain

// The coupler model against the balances of momentum and energy, on random trains.

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/replay/internal/model/airbrake"
	"github.com/drawbar-rail/drawbar/train"
)

func TestMain(m *testing.M) {
	Seed()
	m.Run()
}

// anyTrain is a locomotive and some blocks of wagons with no resistance.
// With gear empty, each block has one from the library.
func anyTrain(t *testing.T, rt *rapid.T, gear string) *train.Consist {
	var rows []string
	for range rapid.IntRange(1, 4).Draw(rt, "blocks") {
		coupler := gear
		if gear == "" {
			coupler = "gear: " + rapid.SampledFrom(slices.Sorted(maps.Keys(train.Gears()))).Draw(rt, "gear")
		}
		rows = append(rows, fmt.Sprintf("{type: car, count: %d, mass_t: %d, coupler: {slack_mm: %d, %s}}",
			rapid.IntRange(1, 8).Draw(rt, "count"), rapid.IntRange(20, 120).Draw(rt, "tonnes"),
			rapid.IntRange(0, 100).Draw(rt, "slack"), coupler))
	}
	return Train(t, fmt.Sprintf(`{coupler: {%s}, types: {car: {length_m: 15, resistance: {}}},
		vehicles: [{type: car, mass_t: 150, traction: {max_force_kn: 400, max_power_kw: 99999, lag_s: 0}}, %s]}`,
		gear, strings.Join(rows, ", ")))
}

func (c *Chain) kineticEnergy() (energy float64) {
	for i := range c.consist.Vehicles {
		energy += c.consist.Vehicles[i].Inertia() * c.speedOf(i) * c.speedOf(i) / 2
	}
	return energy
}

func (c *Chain) randomizeSpeeds(rt *rapid.T) {
	for i := range c.consist.Vehicles {
		c.lanes.Speed[i] = float32(rapid.IntRange(-100, 100).Draw(rt, "cm/s")) / 100
	}
}

func TestMomentumBalances(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		c := placed(t, anyTrain(t, rt, ""), Level)
		c.PlaceMoving(5000, 30, Command{})
		c.randomizeSpeeds(rt)
		before, impulse := c.Speed()*c.inertia, 0.0
		for range 4 {
			command := Command{Notch: float64(rapid.IntRange(0, 8).Draw(rt, "notch")), Air: airbrake.Application{
				Reduction: rapid.SampledFrom([]float64{0, 60e3, 150e3}).Draw(rt, "reduction"),
				Emergency: rapid.IntRange(0, 4).Draw(rt, "emergency") == 4,
			}}
			for range 20 {
				c.runFor(Cycle, holding(command))
				impulse += (50e3*command.Notch - c.Braking) * Cycle
			}
		}
		Near(rt, "momentum", c.Speed()*c.inertia-before, impulse, 1e-3*c.inertia) // a millimetre a second
	})
}

func TestSpringsKeepTheEnergy(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		const spring = "locked_kn_per_mm: 20, loading: [[0, 0], [10, 400]], unloading: [[0, 0], [10, 400]]"
		consist := anyTrain(t, rt, spring)
		c := Must(New(consist, train.NewTrack(Route(t, Level), train.Rising), 1e-3))(t)
		c.PlaceAtRest(5000)
		c.randomizeSpeeds(rt)
		before := c.kineticEnergy()
		c.runFor(4, holding(Command{}))
		stored := 0.0
		for _, force := range c.Forces() {
			stored += float64(force) * float64(force) / (2 * stiffness)
		}
		Near(rt, "kinetic and stored energy", c.kineticEnergy()+stored, before, 0.02*before+1)
	})
}

func TestFrictionGearsNeverReturnMoreThanTheyTook(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		c := placed(t, anyTrain(t, rt, ""), Level)
		c.randomizeSpeeds(rt)
		before, asOne := c.kineticEnergy(), c.inertia*c.Speed()*c.Speed()/2
		for range 100 {
			c.runFor(Cycle, holding(Command{}))
			if c.kineticEnergy() > 1.001*before+1 {
				rt.Fatalf("%.0f J have become %.0f J", before, c.kineticEnergy())
			}
		}
		if left := c.kineticEnergy() - asOne; left > 0.2*(before-asOne)+500 {
			rt.Fatalf("of %.0f J of relative motion, %.0f J are left after 20 s", before-asOne, left)
		}
	})
}

func TestWorkBecomesSpeedHeightAndHeat(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		consist, slope := anyTrain(t, rt, ""), rapid.Float64Range(-10, 10).Draw(rt, "per mille")
		c := placed(t, consist, evenGradient(slope))
		command := Command{Notch: float64(rapid.IntRange(1, 8).Draw(rt, "notch"))}
		c.PlaceMoving(5000, 25, command)
		before, heat := c.kineticEnergy(), 0.0
		command.Air.Reduction = rapid.Float64Range(30e3, 150e3).Draw(rt, "reduction")
		for range 100 {
			speed := c.Speed()
			c.runFor(Cycle, holding(command))
			heat += c.Braking * (speed + c.Speed()) / 2 * Cycle
		}
		height := consist.Mass() * train.Gravity * slope * train.Permille * (c.Along - 5000)
		// What is left is the gears' share, and the slack by which the head's path differs from the train's.
		tolerance := 0.005 * (c.Work.Traction + heat + math.Abs(height))
		Near(rt, "energy", c.kineticEnergy()-before+height+heat, c.Work.Traction, tolerance)
	})
}
