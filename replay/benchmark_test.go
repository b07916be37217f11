package replay_test

import (
	"math"
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/internal/lists"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/refdata"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

func BenchmarkReplayLongHaul(b *testing.B) {
	trip := refdata.Trip(b, "long-haul/log.csv")
	route, consist := refdata.Route(b, "long-haul/route.json"), refdata.Train(b, "long-haul/train.json")
	b.ReportAllocs()
	for b.Loop() {
		Must(replay.Replay(trip, route, consist, replay.Options{}))(b)
	}
}

// BenchmarkReplayLongHaulWithAirBrakesAndEmpties empties every other wagon,
// and logs a light application every five minutes. It reports the time as a multiple of the plain long haul's.
func BenchmarkReplayLongHaulWithAirBrakesAndEmpties(b *testing.B) {
	route, consist := refdata.Route(b, "long-haul/route.json"), refdata.Train(b, "long-haul/train.json")
	for i := range consist.Vehicles {
		if v := &consist.Vehicles[i]; !v.Powered() && i%2 == 0 {
			v.BrakeForce = v.BrakeForce * 23 * train.Tonne / v.Mass
			v.Mass = 23 * train.Tonne
		}
	}
	var notch float64
	driver := func(now train.State) replay.Handles {
		if math.Mod(now.Time, 5) < 0.05 {
			notch = min(max(notch+math.Copysign(1, 62*train.KMH-now.Speed), -8), 8)
		}
		if math.Mod(now.Time, 300) > 280 {
			return replay.Handles{Notch: notch, Brake: 0.3}
		}
		return replay.Handles{Notch: notch}
	}
	track := train.NewTrack(route, train.Rising)
	trip := asRecorded(Must(replay.Simulate(driver, track, consist, 2000, replay.Options{}))(b).Log)
	plainTrip, plain := refdata.Trip(b, "long-haul/log.csv"), refdata.Train(b, "long-haul/train.json")
	var ratios []float64
	for b.Loop() {
		began := time.Now()
		Must(replay.Replay(trip, route, consist, replay.Options{}))(b)
		took := time.Since(began)
		Must(replay.Replay(plainTrip, route, plain, replay.Options{}))(b)
		ratios = append(ratios, float64(took)/float64(time.Since(began)-took))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(lists.Median(ratios), "times-the-plain")
}
