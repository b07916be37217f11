package train_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

// Distances a last bit short of an edge are the ones that an index can round onto it.
func TestTheLimitIsRightWithinABitOfEachEdge(t *testing.T) {
	point, long := &train.Consist{}, Train(t, longTrain)
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 0))
		start := []float64{0, -4096, -100_001, 1e7}[seed%4]
		route := &train.Route{Gradients: []train.Gradient{{From: start}}, End: start}
		for range 30 {
			route.SpeedLimits = append(route.SpeedLimits, train.SpeedLimit{From: route.End, Speed: 5 + 30*random.Float64()})
			route.End += float64(32*(1+random.IntN(200)) + random.IntN(2))
		}
		for _, direction := range []train.Direction{train.Rising, train.Falling} {
			track := train.NewTrack(route, direction)
			for _, consist := range []*train.Consist{point, long} {
				body := train.NewBody(consist, track)
				for _, edge := range route.SpeedLimits[1:] {
					along := track.Along(edge.From)
					for _, head := range []float64{math.Nextafter(along, math.Inf(-1)), math.Nextafter(along, math.Inf(1))} {
						want := lowestLimit(route, track.Position(head), track.Position(head-consist.Length()))
						if got := body.Limit(head); got != want {
							t.Fatalf("seed %d, %s: the limit at %v is %g, and not %g", seed, direction, head, got, want)
						}
					}
				}
			}
		}
	}
}

// lowestLimit looks through every row for those between two positions.
func lowestLimit(route *train.Route, a, b float64) float64 {
	lowest, rows := math.Inf(1), route.SpeedLimits
	for i, row := range rows {
		if (i == 0 || row.From < max(a, b)) && (i == len(rows)-1 || rows[i+1].From > min(a, b)) {
			lowest = min(lowest, row.Speed)
		}
	}
	return lowest
}

func TestATrackNeedsNoMemoryByTheKilometre(t *testing.T) {
	for _, far := range []float64{1e12, 1e300, math.Inf(1)} {
		route := &train.Route{
			End:         far,
			Gradients:   []train.Gradient{{}, {From: far / 2, Slope: 0.01}},
			SpeedLimits: []train.SpeedLimit{{Speed: 20}, {From: 1000, Speed: 30}, {From: far / 2, Speed: 10}},
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		body := train.NewBody(&train.Consist{}, train.NewTrack(route, train.Rising))
		runtime.ReadMemStats(&after)
		if megabytes := (after.TotalAlloc - before.TotalAlloc) >> 20; megabytes > 10 {
			t.Errorf("a route of %g m took %d MB", far, megabytes)
		}
		for along, want := range map[float64]float64{999: 20, 1001: 30, far: 10} {
			Near(t, "limit", body.Limit(along), want, 0)
		}
	}
}
