package analysis_test

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/analysis"
	"github.com/drawbar-rail/drawbar/internal/lists"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

var mirroredLines = flag.Int("lines", 16, "how many random lines to run both ways")

// figures holds a run's results by name.
type figures map[string]float64

// journey is a run over a whole line in one direction.
type journey struct {
	route     *train.Route
	consist   *train.Consist
	direction train.Direction
}

// Mirrored about zero, every position keeps its bits, and every figure must agree. Moved as well, positions round
// differently. Violent slack action can enlarge that into some per cent of a peak, whichever way the train runs,
// so there the forces must agree on nearly all lines, and the other figures on all.
func TestAFallingRunEqualsTheRisingRunOnTheMirroredLine(t *testing.T) {
	// The tolerances are shares, a little above the worst differences in docs/investigator/validation.md.
	toleranceOf := func(kind, name string) float64 {
		switch {
		case kind == aboutZero:
			return 1e-9
		case isForce(name):
			return 1e-3
		case strings.HasPrefix(name, "fastest") || strings.HasPrefix(name, "planned") || name == "distance to a stall":
			return 3e-4
		}
		return 3e-5
	}
	worst, otherForces := figures{}, map[uint64]bool{}
	ran, planned := 0, 0
	for seed := range uint64(*mirroredLines) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			falling, mirrors := runBothWays(t, seed)
			ran++
			if _, found := falling["planned energy"]; found {
				planned++
			}
			for kind, rising := range mirrors {
				if len(falling) != len(rising) {
					t.Fatalf("falling gives %v, and rising %v", falling, rising)
				}
				for name, want := range rising {
					// Below 1, in kN, kWh, km or s, the rounding of the reports is more than the tolerance.
					difference := math.Abs(falling[name]-want) / max(math.Abs(want), 1)
					worst[kind+": "+name] = max(worst[kind+": "+name], difference)
					switch {
					case difference <= toleranceOf(kind, name):
					case kind == moved && isForce(name):
						otherForces[seed] = true
					default:
						t.Errorf("%s is %g falling, and %g rising when %s", name, falling[name], want, kind)
					}
				}
			}
		})
	}
	for _, key := range slices.Sorted(maps.Keys(worst)) {
		t.Logf("%s: at worst %.2g %%", key, 100*worst[key])
	}
	t.Logf("of %d lines, %d could be planned, and on %d the forces differ when moved", ran, planned, len(otherForces))
	if planned < ran*3/4 || len(otherForces) > 1+ran/20 {
		t.Error("three lines in four must be planned, and the forces may differ on one in twenty")
	}
}

func isForce(name string) bool { return name == "draft" || name == "buff" || name == "findings" }

// The kinds of mirror.
const (
	aboutZero = "mirrored about zero"
	moved     = "mirrored and moved"
)

// runBothWays gives the figures of a falling run, and those of the rising one by the kind of mirror.
func runBothWays(t *testing.T, seed uint64) (falling figures, mirrors map[string]figures) {
	random := rand.New(rand.NewPCG(seed, 1))
	l, consist := randomLine(random), Train(t, randomTrainFile(random))
	margin := between(random, 1.03, 1.4)
	down := journey{route: l.route(), consist: consist, direction: train.Falling}
	Check(t, down.route.Validate())
	trip := down.drive(t, random)
	falling = figures{}
	down.plan(t, margin, falling)
	down.analyse(t, trip, falling)

	mirrors = map[string]figures{}
	elsewhere := math.Round(oneOf(random, l.start+l.end, l.start+between(random, -1e6, 1e6)))
	for kind, pivot := range map[string]float64{aboutZero: 0, moved: elsewhere} {
		up := journey{route: l.mirrored(pivot).route(), consist: consist, direction: train.Rising}
		mirrored := *trip
		mirrored.Position = lists.Map(trip.Position, func(position float64) float64 { return pivot - position })
		mirrors[kind] = figures{}
		up.plan(t, margin, mirrors[kind])
		up.analyse(t, &mirrored, mirrors[kind])
	}
	return falling, mirrors
}

func (j journey) body() *train.Body {
	return train.NewBody(j.consist, train.NewTrack(j.route.During(time.Time{}, 0), j.direction))
}

// plan finds the fastest run over the whole line, and that of least energy with a margin on its time.
func (j journey) plan(t *testing.T, margin float64, results figures) {
	body := j.body()
	request := optimizer.Request{From: body.Track.End() - (j.route.End - j.route.Start()), To: body.Track.End()}
	fastest, err := optimizer.Plan(body, request)
	if stall, ok := errors.AsType[*optimizer.StallError](err); ok {
		results["distance to a stall"] = body.Track.Along(stall.Position) - request.From
		return
	}
	Check(t, err)
	results["fastest time"], results["fastest energy"] = fastest.Time(), fastest.Energy(body)/train.KWh
	request.Time = margin * fastest.Time()
	best := Must(optimizer.Plan(body, request))(t)
	results["planned time"], results["planned energy"] = best.Time(), best.Energy(body)/train.KWh
}

// drive simulates ten minutes of rough driving, and logs them in whole metres and km/h, with or without the controls.
func (j journey) drive(t *testing.T, random *rand.Rand) *train.Trip {
	body := j.body()
	lowest, highest := j.consist.Notches()
	var handles replay.Handles
	decided := math.Inf(-1)
	driver := func(now train.State) replay.Handles {
		if now.Time >= decided+15 {
			decided = now.Time
			switch share := now.Speed / body.Limit(now.Along+300); {
			case now.Time > 540:
				handles = replay.Handles{Brake: 0.6, Done: true}
			case share > 1:
				handles = replay.Handles{Notch: float64(random.IntN(1-lowest) + lowest), Brake: oneOf(random, 0, 0.4)}
			case share > 0.7:
				handles = replay.Handles{Notch: float64(random.IntN(highest/2 + 1))}
			default:
				handles = replay.Handles{Notch: float64(highest - random.IntN(highest/2))}
			}
		}
		return handles
	}
	trip := Must(replay.Simulate(driver, body.Track, j.consist, j.route.End-100, replay.Options{}))(t).Log
	for i := range trip.Time {
		trip.Position[i] = math.Round(trip.Position[i])
		trip.Speed[i] = math.Round(trip.Speed[i]/train.KMH) * train.KMH
	}
	if random.IntN(3) == 0 {
		trip.Channels = nil
	}
	return trip
}

func (j journey) analyse(t *testing.T, trip *train.Trip, results figures) {
	a := Must(analysis.Analyze(t.Context(), trip, j.route, j.consist, replay.Options{}))(t).Analysis
	maps.Copy(results, figures{
		"distance":        a.DistanceKM,
		"wheel energy":    a.WheelEnergyKWh,
		"energy":          a.EnergyKWh,
		"draft":           a.MaxDraftKN,
		"buff":            a.MaxBuffKN,
		"findings":        float64(len(a.Findings)),
		"compared km":     a.ComparedKM,
		"compared energy": a.ComparedEnergyKWh,
		"optimal energy":  a.OptimalEnergyKWh,
	})
}
