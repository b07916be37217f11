package replay_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/internal/lists"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/refdata"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

type expected struct {
	Draft  float64 `json:"max_draft_kn"`
	Buff   float64 `json:"max_buff_kn"`
	Time   float64 `json:"time_s"`
	Energy float64 `json:"wheel_energy_kwh"`
}

func replayed(t testing.TB, folder, consist, log string, options replay.Options) *replay.Result {
	trip := refdata.Trip(t, folder+"/"+log+".csv")
	return Must(replay.Replay(trip, refdata.Route(t, folder+"/route.json"), refdata.Train(t, folder+"/"+consist+".json"), options))(t)
}

func simulated(t testing.TB, name string, options replay.Options) *replay.Result {
	consist := refdata.Train(t, "ltd-benchmark/"+name+".json")
	driver := Must(replay.TableDriver(&refdata.Trip(t, "ltd-benchmark/"+name+"-controls.csv").Samples, consist))(t)
	return Must(replay.Simulate(driver, train.NewTrack(refdata.Route(t, "ltd-benchmark/route.json"), train.Rising), consist, 3000, options))(t)
}

func impacts(r *replay.Result) []replay.Finding {
	return slices.DeleteFunc(slices.Clone(r.Findings), func(f replay.Finding) bool { return f.Kind == replay.Overspeed })
}

func TestInternationalBenchmark(t *testing.T) {
	agreeing := []string{"TABLDSS", "UM", "CRE-LTS", "TDEAS", "TsDyn", "CARS"}
	for _, number := range []string{"1", "2", "3"} {
		for _, c := range []struct {
			how    string
			result *replay.Result
			margin float64
		}{
			{"simulate", simulated(t, "train"+number, replay.Options{}), 0.02},
			{"replay", replayed(t, "ltd-benchmark", "train"+number, "train"+number+"-log", replay.Options{}), 0.05},
		} {
			peaks := c.result.Totals().Peaks
			got := map[string]float64{"largest_tension_kn": peaks.Draft / 1e3, "largest_comp_kn": peaks.Buff / 1e3}
			for _, coupler := range c.result.Couplers {
				got["mean_max_tension_kn"] += coupler.Draft / 1e3 / float64(len(c.result.Couplers))
				got["mean_max_comp_kn"] += coupler.Buff / 1e3 / float64(len(c.result.Couplers))
			}
			t.Logf("train %s, %s: %v", number, c.how, got)
			for figure, kn := range got {
				low, high := math.Inf(1), 0.0
				for _, row := range refdata.Rows(t, "ltd-benchmark/published.csv") {
					if row["train"] == number && slices.Contains(agreeing, row["simulator"]) {
						low, high = min(low, math.Abs(row.Number(figure))), max(high, math.Abs(row.Number(figure)))
					}
				}
				if kn < low*(1-c.margin) || kn > high*(1+c.margin) {
					t.Errorf("train %s, %s: %s is %.0f, outside %.0f to %.0f", number, c.how, figure, kn, low, high)
				}
			}
		}
	}
}

func TestRoughAndGentleHandling(t *testing.T) {
	want := refdata.JSON[map[string]expected](t, "run-in/expected.json")
	rough, gentle := replayed(t, "run-in", "train", "rough", replay.Options{}), replayed(t, "run-in", "train", "gentle", replay.Options{})
	t.Logf("rough: %+v, %.1f kWh; gentle: %.1f kWh", rough.Findings, rough.Totals().Work.Traction/train.KWh, gentle.Totals().Work.Traction/train.KWh)
	if found := impacts(rough); len(found) != 1 || found[0].Kind != replay.RunIn {
		t.Fatalf("the rough trip has %+v", found)
	}
	Near(t, "time", rough.Findings[0].Time, want["rough"].Time, 10)
	Within(t, "force", rough.Findings[0].Force/1e3, want["rough"].Buff, 0.15)
	if len(gentle.Findings) > 0 {
		t.Errorf("the gentle trip has %+v", gentle.Findings)
	}
	Within(t, "rough energy", rough.Totals().Work.Traction/train.KWh, want["rough"].Energy, 0.03)
	Within(t, "gentle energy", gentle.Totals().Work.Traction/train.KWh, want["gentle"].Energy, 0.03)
}

func TestRoughAndGentleHandlingWithNoNotch(t *testing.T) {
	want := refdata.JSON[map[string]expected](t, "run-in/expected.json")["rough"]
	found := func(name string) []replay.Finding {
		trip := refdata.Trip(t, "run-in/"+name+".csv")
		trip.Channels = nil
		return impacts(Must(replay.Replay(trip, refdata.Route(t, "run-in/route.json"), refdata.Train(t, "run-in/train.json"), replay.Options{}))(t))
	}
	rough, gentle := found("rough"), found("gentle")
	if t.Logf("rough: %+v", rough); len(rough) != 1 || rough[0].Kind != replay.RunIn || len(gentle) > 0 {
		t.Fatalf("the rough trip has %+v, and the gentle one %+v", rough, gentle)
	}
	Near(t, "time", rough[0].Time, want.Time, 15)
	Within(t, "force", rough[0].Force/1e3, want.Buff, 0.3)
	if rough[0].Low/1e3 > want.Buff || rough[0].High/1e3 < want.Buff {
		t.Errorf("the range misses %.0f kN", want.Buff)
	}
}

func TestLongHaul(t *testing.T) {
	want := refdata.JSON[expected](t, "long-haul/expected.json")
	got := replayed(t, "long-haul", "train", "log", replay.Options{}).Totals()
	t.Logf("%+v, %.1f kWh", got.Peaks, got.Work.Traction/train.KWh)
	Within(t, "draft", got.Peaks.Draft/1e3, want.Draft, 0.05)
	Within(t, "buff", got.Peaks.Buff/1e3, want.Buff, 0.10)
	Within(t, "energy", got.Work.Traction/train.KWh, want.Energy, 0.02)
}

func TestEnergyFromTheMotionAlone(t *testing.T) {
	trip := refdata.Trip(t, "long-haul/log.csv")
	trip.Channels = nil
	r := Must(replay.Replay(trip, refdata.Route(t, "long-haul/route.json"), refdata.Train(t, "long-haul/train.json"), replay.Options{}))(t)
	t.Logf("%+v, %.1f kWh, %d impacts", r.Totals().Peaks, r.Totals().Work.Traction/train.KWh, len(impacts(r)))
	Within(t, "energy", r.Totals().Work.Traction/train.KWh, refdata.JSON[expected](t, "long-haul/expected.json").Energy, 0.02)
	Says(t, r.Warnings, "inferred from the motion")
}

func TestHalvingTheStepMovesNoPeak(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes a few seconds")
	}
	for name, run := range map[string]func(replay.Options) *replay.Result{
		"rough":     func(o replay.Options) *replay.Result { return replayed(t, "run-in", "train", "rough", o) },
		"long-haul": func(o replay.Options) *replay.Result { return replayed(t, "long-haul", "train", "log", o) },
		"train 1":   func(o replay.Options) *replay.Result { return simulated(t, "train1", o) },
		"train 2":   func(o replay.Options) *replay.Result { return simulated(t, "train2", o) },
		"train 3":   func(o replay.Options) *replay.Result { return simulated(t, "train3", o) },
	} {
		whole := run(replay.Options{})
		halved := run(replay.Options{LongestStep: whole.Quality.Step / 2})
		a, b := whole.Totals().Peaks, halved.Totals().Peaks
		t.Logf("%s: %+.2f %%, %+.2f %%", name, 100*(b.Draft/a.Draft-1), 100*(b.Buff/a.Buff-1))
		Within(t, name+" step", halved.Quality.Step, whole.Quality.Step/2, 1e-9)
		Within(t, name+" draft", b.Draft, a.Draft, 0.02)
		Within(t, name+" buff", b.Buff, a.Buff, 0.02)
	}
}

func BenchmarkReplayLongHaul(b *testing.B) {
	trip, route, consist := refdata.Trip(b, "long-haul/log.csv"), refdata.Route(b, "long-haul/route.json"), refdata.Train(b, "long-haul/train.json")
	b.ReportAllocs()
	for b.Loop() {
		Must(replay.Replay(trip, route, consist, replay.Options{}))(b)
	}
}

// BenchmarkReplayLongHaulWithAirBrakesAndEmpties empties every other wagon, and logs a light application every five minutes.
func BenchmarkReplayLongHaulWithAirBrakesAndEmpties(b *testing.B) {
	route, consist := refdata.Route(b, "long-haul/route.json"), refdata.Train(b, "long-haul/train.json")
	for i := range consist.Vehicles {
		if v := &consist.Vehicles[i]; !v.Powered() && i%2 == 0 {
			v.Mass, v.BrakeForce = 23*train.Tonne, v.BrakeForce*23*train.Tonne/v.Mass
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
	trip := recorded(Must(replay.Simulate(driver, train.NewTrack(route, train.Rising), consist, 2000, replay.Options{}))(b).Log)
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
