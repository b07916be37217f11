package main

import (
	"encoding/json"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	. "github.com/drawbar-rail/drawbar/internal/fixture"
	"github.com/drawbar-rail/drawbar/internal/refdata"
)

// BenchmarkLongHaulAgainstBaseline sets the CPU time of the whole replay process against that of the baseline's solver alone.
// The baseline needs python3 and gcc.
func BenchmarkLongHaulAgainstBaseline(b *testing.B) {
	route, consist, log := refdata.Path(b, "long-haul/route.json"), refdata.Path(b, "long-haul/train.json"), refdata.Path(b, "long-haul/log.csv")
	program := filepath.Join(b.TempDir(), "drawbar")
	Must(exec.CommandContext(b.Context(), "go", "build", "-o", program, ".").Output())(b)
	var baseline struct {
		Seconds float64 `json:"solver_s"`
	}
	printed := Must(exec.CommandContext(b.Context(), "python3", refdata.Path(b, "baseline/baseline.py"), route, consist, log).Output())(b)
	if err := json.Unmarshal(printed, &baseline); err != nil {
		b.Fatal(err)
	}
	var cpu time.Duration
	for b.Loop() {
		replay := exec.CommandContext(b.Context(), program, "replay", log, "--route", route, "--train", consist, "--json")
		Must(replay.Output())(b)
		cpu += replay.ProcessState.UserTime() + replay.ProcessState.SystemTime()
	}
	seconds := cpu.Seconds() / float64(b.N)
	b.ReportMetric(seconds, "cpu-s")
	b.ReportMetric(baseline.Seconds, "baseline-s")
	b.ReportMetric(baseline.Seconds/seconds, "times-faster")
}
