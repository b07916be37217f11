package replay_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/drawbar-rail/drawbar/internal/lists"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// mixedTrip is a simulated trip, and the wrong description of its train that the replay is given.
type mixedTrip struct {
	route    *train.Route
	declared *train.Consist
	truth    *replay.Result
	log      *train.Trip
}

func between(random *rand.Rand, low, high float64) float64 { return low + random.Float64()*(high-low) }

func randomLine(random *rand.Rand) *train.Route {
	route := &train.Route{End: 14000, SpeedLimits: []train.SpeedLimit{{Speed: 200 * train.KMH}}, Gradients: []train.Gradient{{}}}
	for at := 2500.0; at < route.End; at += between(random, 400, 1500) {
		route.Gradients = append(route.Gradients, train.Gradient{From: at, Slope: between(random, -8, 6) * train.Permille})
	}
	return route
}

// randomTrain gives 40 to 90 wagons in blocks of empty, part-loaded and full, as a file with some slack and a factor on the wagons' mass.
func randomTrain(random *rand.Rand) func(slackMM, load float64) string {
	type block struct {
		count  int
		tonnes float64
	}
	var blocks []block
	for left := 40 + random.IntN(51); left > 0; {
		b := block{min(5+random.IntN(20), left), []float64{24, 60, 90, 100}[random.IntN(4)]}
		blocks, left = append(blocks, b), left-b.count
	}
	locomotive, remote := []string{"es44dc", "sd70ace", "vl10"}[random.IntN(3)], random.IntN(4) == 0
	gear, brake := []string{"mt-2", "tf-880", "sh-2-v"}[random.IntN(3)], []string{"generic", "aar", "1520"}[random.IntN(3)]
	return func(slackMM, load float64) string {
		rows := []string{fmt.Sprintf("{type: %s, count: 2}", locomotive)}
		for i, b := range blocks {
			if remote && i == len(blocks)/2+1 {
				rows = append(rows, fmt.Sprintf("{type: %s, remote_delay_s: 2}", locomotive))
			}
			rows = append(rows, fmt.Sprintf("{type: gondola, count: %d, mass_t: %g, brake: {shoes: composite, mode: %s}}",
				b.count, b.tonnes*load, train.ModeFor(b.tonnes*train.Tonne/4)))
		}
		return fmt.Sprintf("{air_brake: %s, coupler: {gear: %s, slack_mm: %g}, vehicles: [%s]}", brake, gear, slackMM, strings.Join(rows, ", "))
	}
}

// randomDriver picks a new aim every half minute or so, and makes for it gently, briskly or at once, between the recorder's samples.
func randomDriver(random *rand.Rand) replay.Driver {
	var h replay.Handles
	aim, pace, movedAt, nextAim := 6.0, 8.0, math.Inf(-1), between(random, 90, 120)
	return func(now train.State) replay.Handles {
		if now.Time >= nextAim {
			nextAim, pace, h.Brake = now.Time+between(random, 30, 70), []float64{0, 1.3, 4.1, 8.3}[random.IntN(4)], 0
			switch kmh := now.Speed / train.KMH; {
			case kmh < 30 || kmh < 70 && aim <= 0 && random.IntN(3) > 0:
				aim = float64(4 + random.IntN(5))
			case random.IntN(4) == 0:
				aim, h.Brake = 0, between(random, 0.3, 1)
			default:
				aim = -float64(random.IntN(9))
			}
		}
		if h.Notch != aim && now.Time-movedAt >= pace {
			h.Notch, movedAt = h.Notch+math.Copysign(1, aim-h.Notch), now.Time
		}
		h.Done = now.Time > 600
		return h
	}
}

// recorded rounds a simulation's log as a recorder would: whole metres, km/h and psi.
func recorded(exact *train.Trip) *train.Trip {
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

// newMixedTrip declares the slack 1.3 to 2 times too large or too small, and the wagons 5 % too heavy or too light.
func newMixedTrip(t *testing.T, seed uint64) mixedTrip {
	random := rand.New(rand.NewPCG(seed, 6))
	sign := func() float64 { return float64(2*random.IntN(2) - 1) }
	m, file, slack := mixedTrip{route: randomLine(random)}, randomTrain(random), between(random, 20, 60)
	m.declared = Train(t, file(slack*math.Pow(between(random, 1.3, 2), sign()), 1+0.05*sign()))
	s := Must(replay.NewSimulation(randomDriver(random), train.NewTrack(m.route, train.Rising), Train(t, file(slack, 1)), 2000, replay.Options{}))(t)
	for running := true; running; {
		running = s.Step() && s.State().Time < 600
	}
	m.truth = s.Result()
	m.log = recorded(m.truth.Log)
	return m
}

// score counts how the run-ins above 400 kN were found. A match is a run-in within 15 s.
type score struct {
	trips, actual, found, foundAbove, reported, real, realAbove, held int
	errors, widths                                                    []float64
}

func (s *score) add(truth, replayed *replay.Result) {
	const large, near = 400e3, 15.0
	match := func(f replay.Finding, in *replay.Result) (best replay.Finding) {
		for _, other := range in.Findings {
			if other.Kind == replay.RunIn && math.Abs(other.Time-f.Time) <= near && other.Force > best.Force {
				best = other
			}
		}
		return best
	}
	tally := func(count *int, passes bool) {
		if passes {
			*count++
		}
	}
	s.trips++
	for _, f := range truth.Findings {
		if f.Kind == replay.RunIn && f.Force > large {
			m := match(f, replayed)
			s.actual++
			tally(&s.found, m.Force > 0)
			tally(&s.foundAbove, m.Force > large)
			tally(&s.held, m.Low <= f.Force && f.Force <= m.High)
			if m.Force > 0 {
				s.errors, s.widths = append(s.errors, math.Abs(m.Force/f.Force-1)), append(s.widths, (m.High-m.Low)/m.Force)
			}
		}
	}
	for _, f := range replayed.Findings {
		if f.Kind == replay.RunIn && f.Force > large {
			s.reported++
			tally(&s.real, match(f, truth).Force > 0)
			tally(&s.realAbove, match(f, truth).Force > large)
		}
	}
}

func percent(part, whole int) float64 { return 100 * float64(part) / float64(whole) }

func (s *score) String() string {
	return fmt.Sprintf("%d trips, %d run-ins: recall %.1f %% (%.1f %% also put above 400 kN), precision %.1f %% of %d (%.1f %% truly above), "+
		"range holds %.1f %%, median error %.0f %%, median width %.0f %%", s.trips, s.actual, percent(s.found, s.actual), percent(s.foundAbove, s.actual),
		percent(s.real, s.reported), s.reported, percent(s.realAbove, s.reported), percent(s.held, s.actual), 100*lists.Median(s.errors), 100*lists.Median(s.widths))
}

func TestRunInsOnSimulatedTripsWithAWrongTrain(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes a minute")
	}
	var full, noPipe, motionAlone score
	for seed := range uint64(200) {
		m := newMixedTrip(t, seed)
		again := func() *replay.Result { return Must(replay.Replay(m.log, m.route, m.declared, replay.Options{}))(t) }
		if full.add(m.truth, again()); seed%4 > 0 {
			continue
		}
		delete(m.log.Channels, train.BrakePipe)
		noPipe.add(m.truth, again())
		m.log.Channels = nil
		motionAlone.add(m.truth, again())
	}
	t.Logf("notch and pipe: %v\nnotch alone: %v\nmotion alone: %v", &full, &noPipe, &motionAlone)
	if full.actual < 200 || percent(full.foundAbove, full.actual) < 90 || percent(full.realAbove, full.reported) < 90 || percent(full.held, full.actual) < 80 {
		t.Error("with notch and pipe, recall and precision must be 90 %, and the range hold 80 %")
	}
	if percent(noPipe.real, noPipe.reported) < 90 {
		t.Error("with no pipe, over a tenth of the run-ins are invented")
	}
	// The motion cannot tell air braking under power from power shut off, and these drivers do much of it.
	if percent(motionAlone.real, motionAlone.reported) < 75 {
		t.Error("from the motion alone, over a quarter of the run-ins are invented")
	}
}
