//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	. "github.com/drawbar-rail/drawbar/internal/fixture"
	"github.com/drawbar-rail/drawbar/internal/refdata"
	"github.com/drawbar-rail/drawbar/internal/services"
)

// These benchmarks run the whole program, and take the median of its runs. The baseline needs python3 and gcc.

func build(b *testing.B, flags ...string) string {
	program := filepath.Join(b.TempDir(), "drawbar")
	Must(exec.CommandContext(b.Context(), "go", with("build", flags, "-o", program, ".")...).Output())(b)
	return program
}

// cost is that of one run.
type cost struct{ cpu, wall, megabytes float64 }

func runOn(b *testing.B, cores int, program string, args ...string) cost {
	command, began := exec.CommandContext(b.Context(), program, args...), time.Now()
	command.Env = append(os.Environ(), fmt.Sprint("GOMAXPROCS=", cores))
	if output, err := command.CombinedOutput(); err != nil {
		b.Fatalf("%v: %v\n%s", args, err, output)
	}
	state := command.ProcessState
	return cost{(state.UserTime() + state.SystemTime()).Seconds(), time.Since(began).Seconds(), float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1e3}
}

func median(runs int, run func() cost) cost {
	costs := make([]cost, runs)
	for i := range costs {
		costs[i] = run()
	}
	slices.SortFunc(costs, func(a, b cost) int { return int(1e6 * (a.cpu - b.cpu)) })
	return costs[runs/2]
}

func onOneCore(b *testing.B, program string, args ...string) cost {
	return median(b.N, func() cost { return runOn(b, 1, program, args...) })
}

func longHaul(b *testing.B) (route, consist, log string) {
	return refdata.Path(b, "long-haul/route.json"), refdata.Path(b, "long-haul/train.json"), refdata.Path(b, "long-haul/log.csv")
}

// baselineSeconds is the CPU time of the baseline's solver alone on the long haul.
func baselineSeconds(b *testing.B) float64 {
	route, consist, log := longHaul(b)
	return median(3, func() cost {
		var baseline struct {
			Seconds float64 `json:"solver_s"`
		}
		Check(b, json.Unmarshal(Must(exec.CommandContext(b.Context(), "python3", refdata.Path(b, "baseline/baseline.py"), route, consist, log).Output())(b), &baseline))
		return cost{cpu: baseline.Seconds}
	}).cpu
}

func BenchmarkAgainstBaseline(b *testing.B) {
	route, consist, log := longHaul(b)
	program, baseline := build(b), baselineSeconds(b)
	const ore = "ferrovia-do-aco/NEG7160-3413"
	for _, c := range []struct {
		name, program string
		args          []string
	}{
		{"replay", program, []string{"replay", log, "--route", route, "--train", consist, "--json"}},
		{"replay in pure Go", build(b, "-tags", "purego"), []string{"replay", log, "--route", route, "--train", consist, "--json"}},
		{"analyze an ore train", program, []string{
			"analyze", refdata.Path(b, ore+".csv"), "--route", refdata.Path(b, "ferrovia-do-aco/route.json"), "--train", refdata.Path(b, ore+"-train.json"),
			"--column", "time=Data", "--column", "position_km=KM", "--column", "speed_mph=Vel_mph", "--json",
		}},
	} {
		b.Run(c.name, func(b *testing.B) {
			took := onOneCore(b, c.program, c.args...)
			b.ReportMetric(took.cpu, "cpu-s")
			b.ReportMetric(baseline, "baseline-s")
			b.ReportMetric(baseline/took.cpu, "times-faster")
			b.ReportMetric(took.megabytes, "MB")
		})
	}
}

// BenchmarkPlanAgainstPeer gives the row of a real line on which drawbar's lead is least.
// The peer's times are scaled by the baseline, which took 2.0 s on the peer's machine.
func BenchmarkPlanAgainstPeer(b *testing.B) {
	program, scale := build(b), baselineSeconds(b)/2
	b.Run("real lines", func(b *testing.B) {
		lead, slowest := math.Inf(1), 0.0
		for _, row := range refdata.Rows(b, "ttobench/ms-eetc.csv") {
			if strings.HasPrefix(row["route"], "00_") {
				continue
			}
			args := []string{
				"plan", "--route", refdata.Path(b, "ttobench/routes/"+row["route"]+".json"), "--train", refdata.Path(b, "ttobench/"+row["train"]+".json"),
				"--start-kmh", "3.6", "--end-kmh", "3.6", "--json",
			}
			if row["run"] != "min" {
				args = append(args, "--time", row["run_time_s"])
			}
			took := onOneCore(b, program, args...).cpu
			lead, slowest = min(lead, scale*row.Number("solver_cpu_s")/took), max(slowest, took)
		}
		b.ReportMetric(lead, "least-times-faster")
		b.ReportMetric(slowest, "most-cpu-s")
	})
}

// haul simulates a log on an undulating line, with a notch that follows the speed.
func haul(b *testing.B, program string, km, wagons int) []string {
	folder, route, controls := b.TempDir(), fmt.Sprintf("end_m: %d\nspeed_limits: [{from_m: 0, kmh: 120}]\ngradients:\n", 10_000+1000*km), "time_s,notch\n"
	for from := 0; from < 10_000+1000*km; from += 1500 {
		route += fmt.Sprintf("  - {from_m: %d, permille: %.1f}\n", from, 2*math.Sin(float64(from)/2000))
	}
	for minute := range 3 * km {
		controls += fmt.Sprintf("%d,%d\n", 60*minute, 2+minute%2)
	}
	model := []string{
		"--route", WriteFile(b, filepath.Join(folder, "route.yaml"), route),
		"--train", WriteFile(b, filepath.Join(folder, "train.yaml"), fmt.Sprintf("vehicles: [{type: es44dc, count: %d}, {type: hopper, count: %d, mass_t: 100}]", wagons/40, wagons)),
	}
	log := filepath.Join(folder, "log.csv")
	runOn(b, 1, program, with("simulate", "--controls", WriteFile(b, filepath.Join(folder, "controls.csv"), controls), model, "--start-m", "10000", "--start-kmh", "50", "--log", log)...)
	return append(model, log)
}

func BenchmarkTenTimes(b *testing.B) {
	program := build(b)
	for name, larger := range map[string][2]int{"the distance": {1000, 40}, "the wagons": {100, 400}} {
		small, large := haul(b, program, 100, 40), haul(b, program, larger[0], larger[1])
		b.Run(name, func(b *testing.B) {
			b.ReportMetric(onOneCore(b, program, with("analyze", large)...).cpu/onOneCore(b, program, with("analyze", small)...).cpu, "times-the-cpu")
		})
	}
}

// BenchmarkProcess stores copies of the long haul under different dates, and times their processing on one machine.
func BenchmarkProcess(b *testing.B) {
	route, consist, log := longHaul(b)
	program := build(b)
	for _, c := range []struct{ trips, cores int }{{20, 1}, {20, 2}, {200, 2}} {
		b.Run(fmt.Sprintf("%d trips on %d cores", c.trips, c.cores), func(b *testing.B) {
			data := []string{"--data", b.TempDir()}
			for day := range c.trips {
				runOn(b, 2, program, with("ingest", log, "--route", route, "--train", consist, "--start", Morning.AddDate(0, 0, day).Format(time.DateOnly), data)...)
			}
			// The engine is started by another command, so that its memory is not counted. Both are held to the same cores.
			cores := fmt.Sprint("0-", c.cores-1)
			services.StartClickHouse(b, data[1])
			runOn(b, 1, "taskset", "--all-tasks", "--cpu-list", "--pid", cores, string(Must(os.ReadFile(filepath.Join(data[1], "clickhouse", "engine.pid")))(b)))
			took := runOn(b, c.cores, "taskset", with("--cpu-list", cores, program, "process", data)...)
			b.ReportMetric(3600*float64(c.trips)/took.wall, "trips/h")
			b.ReportMetric(took.megabytes, "MB")
		})
	}
}
