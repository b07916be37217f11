package replay_test

// What the tests of this package share: trains, simulated drivers, and the logs of their runs.

import (
	"cmp"
	"math"
	"slices"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

func TestMain(m *testing.M) {
	Seed()
	m.Run()
}

// Trains of 80 wagons with worn couplers, behind three locomotives that answer quickly.
const (
	wornHead = `
coupler: {slack_mm: 70}
vehicles: [{type: es44dc, count: 3, traction: {lag_s: 1}, dynamic_brake: {lag_s: 1}}, `
	allLoaded     = wornHead + "{type: hopper, count: 80, mass_t: 100}]"
	emptiesAhead  = wornHead + "{type: hopper, count: 20}, {type: hopper, count: 60, mass_t: 100}]"
	emptiesBehind = wornHead + "{type: hopper, count: 60, mass_t: 100}, {type: hopper, count: 20}]"
	rearRemote    = wornHead + "{type: hopper, count: 80, mass_t: 100}, {type: es44dc, count: 2}]"
)

// move is the handles from a time on.
type move struct {
	time float64
	replay.Handles
}

func notch(time, n float64) move { return move{time, replay.Handles{Notch: n}} }

func fullService(time float64) move { return move{time, replay.Handles{Brake: 1, Done: true}} }

// moves is a driver who makes the moves, which must be in order of time.
func moves(list ...move) replay.Driver {
	return func(now train.State) (handles replay.Handles) {
		for _, m := range list {
			if m.time <= now.Time {
				handles = m.Handles
			}
		}
		return handles
	}
}

// simulateFor starts at km 5 at a speed, and runs for a time in s or until the train stops.
func simulateFor(t *testing.T, trainFile, routeFile string, kmh, seconds float64, driver replay.Driver) *replay.Result {
	t.Helper()
	return simulateWith(t, trainFile, routeFile, seconds, driver, replay.Options{StartSpeed: kmh * train.KMH})
}

// simulateWith is simulateFor with any options.
func simulateWith(
	t *testing.T, trainFile, routeFile string, seconds float64, driver replay.Driver, options replay.Options,
) *replay.Result {
	t.Helper()
	track := train.NewTrack(Route(t, routeFile), train.Rising)
	s := Must(replay.NewSimulation(driver, track, Train(t, trainFile), 5000, options))(t)
	for running := true; running; {
		running = s.Step() && s.State().Time < seconds
	}
	return s.Result()
}

// asRecorded changes a simulation's log to what a recorder would write: whole metres, km/h and psi, and no cylinder.
func asRecorded(exact *train.Trip) *train.Trip {
	const psi = 6.895 * train.Kilopascal
	round := func(values []float64, unit float64) {
		for i := range values {
			values[i] = math.Round(values[i]/unit) * unit
		}
	}
	round(exact.Position, 1)
	round(exact.Speed, train.KMH)
	round(exact.Channels[train.BrakePipe], psi)
	delete(exact.Channels, train.BrakeCylinder)
	return exact
}

func replayOf(t *testing.T, log *train.Trip, routeFile, trainFile string) *replay.Result {
	t.Helper()
	return Must(replay.Replay(log, Route(t, routeFile), Train(t, trainFile), replay.Options{}))(t)
}

// controlRow is a time in s, a notch, and a reduction of the brake pipe in kPa.
type controlRow [3]float64

// gentle moves a notch or so at a time, and has a stop from about 640 s to 900 s.
var gentle = []controlRow{
	{0, 1}, {20, 2}, {40, 3}, {60, 4}, {80, 5}, {100, 6},
	{430, 5}, {440, 4}, {450, 3}, {460, 2}, {470, 1}, {490, 0}, {520, 0, 40},
	{900, 1}, {930, 2}, {950, 3}, {970, 4}, {990, 5}, {1300, 4}, {1320, 3},
}

// rough goes from full power to full dynamic brake at once.
var rough = []controlRow{{0, 1}, {20, 2}, {40, 4}, {60, 6}, {80, 8}, {200, -8}, {260, -8, 80}}

// simulatedTrip is a simulation over the route Rolling, and its log.
type simulatedTrip struct {
	route   *train.Route
	consist *train.Consist
	truth   *replay.Result // of the simulation
	trip    *train.Trip    // its log
}

// startOf is a position 1 km into the route Rolling, for a train that runs in a direction.
func startOf(direction train.Direction) float64 { return 10000 - 9000*float64(direction) }

// simulateTrip drives by a table, and logs the run each second in whole metres and km/h, with the notch.
func simulateTrip(t *testing.T, trainFile string, direction train.Direction, rows []controlRow) simulatedTrip {
	const chargeKPa = 500
	table := &train.Samples{Channels: map[train.Channel][]float64{}}
	for _, row := range rows {
		table.Time = append(table.Time, row[0])
		table.Channels[train.Notch] = append(table.Channels[train.Notch], row[1])
		table.Channels[train.BrakePipe] = append(table.Channels[train.BrakePipe], (chargeKPa-row[2])*train.Kilopascal)
	}
	route, consist := Route(t, Rolling), Train(t, trainFile)
	driver := Must(replay.TableDriver(table, consist))(t)
	track := train.NewTrack(route, direction)
	truth := Must(replay.Simulate(driver, track, consist, startOf(direction), replay.Options{}))(t)

	log := train.Samples{Channels: map[train.Channel][]float64{}}
	for _, p := range truth.Runs[0] {
		log.Time = append(log.Time, p.Time)
		log.Position = append(log.Position, math.Round(track.Position(p.Along)))
		log.Speed = append(log.Speed, math.Round(p.Speed/train.KMH)*train.KMH)
		log.Channels[train.Notch] = append(log.Channels[train.Notch], driver(train.State{Time: p.Time + 0.01}).Notch)
	}
	return simulatedTrip{route: route, consist: consist, truth: truth, trip: &train.Trip{Samples: log}}
}

// keeping copies the trip with the rows that pass a test.
func (d simulatedTrip) keeping(pass func(row int) bool) *train.Trip {
	var rows []int
	for i := range d.trip.Time {
		if pass(i) {
			rows = append(rows, i)
		}
	}
	return &train.Trip{Samples: d.trip.Pick(rows)}
}

func everyRow(int) bool { return true }

func (d simulatedTrip) replay(t *testing.T, trip *train.Trip) *replay.Result {
	t.Helper()
	return Must(replay.Replay(trip, d.route, d.consist, replay.Options{}))(t)
}

// forceFindings gives the findings of force.
func forceFindings(r *replay.Result) []replay.Finding {
	overspeed := func(f replay.Finding) bool { return f.Kind == replay.Overspeed }
	return slices.DeleteFunc(slices.Clone(r.Findings), overspeed)
}

// greatestFinding gives the finding of a kind that has the greatest force.
func greatestFinding(t *testing.T, r *replay.Result, kind replay.Kind) replay.Finding {
	t.Helper()
	found := slices.DeleteFunc(slices.Clone(r.Findings), func(f replay.Finding) bool { return f.Kind != kind })
	if len(found) == 0 {
		t.Fatalf("no %s among %+v", kind, r.Findings)
	}
	return slices.MaxFunc(found, func(a, b replay.Finding) int { return cmp.Compare(a.Force, b.Force) })
}
