package train_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

// A track's index rounds distances. So the hardest ones are those that differ from a change of limit in the last bit.
func TestTheLimitIsRightWithinABitOfEachEdge(t *testing.T) {
	point, long := &train.Consist{}, Train(t, longTrain)
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 0))
		start := []float64{0, -4096, -100_001, 1e7}[seed%4]
		route := &train.Route{Gradients: []train.Gradient{{From: start}}, End: start}
		for range 30 {
			limit := train.SpeedLimit{From: route.End, Speed: 5 + 30*random.Float64()}
			route.SpeedLimits = append(route.SpeedLimits, limit)
			// The next limit starts on an edge of the index's buckets of 32 m, or a metre beyond one.
			route.End += float64(32*(1+random.IntN(200)) + random.IntN(2))
		}
		for _, direction := range []train.Direction{train.Rising, train.Falling} {
			track := train.NewTrack(route, direction)
			for _, consist := range []*train.Consist{point, long} {
				body := train.NewBody(consist, track)
				for _, edge := range route.SpeedLimits[1:] {
					along := track.Along(edge.From)
					before, beyond := math.Nextafter(along, math.Inf(-1)), math.Nextafter(along, math.Inf(1))
					for _, head := range []float64{before, beyond} {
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

// lowestLimit finds the lowest speed limit between two positions, by looking at every row.
func lowestLimit(route *train.Route, a, b float64) float64 {
	lowest, rows := math.Inf(1), route.SpeedLimits
	for i, row := range rows {
		if (i == 0 || row.From < max(a, b)) && (i == len(rows)-1 || rows[i+1].From > min(a, b)) {
			lowest = min(lowest, row.Speed)
		}
	}
	return lowest
}

func TestAVeryLongTrackNeedsLittleMemory(t *testing.T) {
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

// Wherever the train was before, each vehicle's slope must agree with the heights of the rail at its two ends.
func TestTheTrackUnderVehiclesFollowsAnyMove(t *testing.T) {
	track, random := train.NewTrack(Route(t, Rolling), train.Rising), rand.New(rand.NewPCG(1, 2))
	behind := []float64{0}
	for i := range 80 {
		behind = append(behind, behind[i]+5+40*random.Float64())
	}
	slope := make([]float32, 80)
	underVehicles := track.UnderVehicles(slope, make([]float32, 80))
	head := 500.0
	for range 500 {
		head += []float64{7, 7, 7, -3, 150, -1500, 1500}[random.IntN(7)]
		underVehicles.Move(head, behind)
		for i := range slope {
			rise := track.Height(head-behind[i]) - track.Height(head-behind[i+1])
			Near(t, "slope", float64(slope[i]), rise/(behind[i+1]-behind[i]), 1e-8)
		}
	}
}
