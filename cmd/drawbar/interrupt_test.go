package main

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/analytics"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

// These tests check that a command ends soon after a signal, and that a slow trip delays no other.

// slowTrip gives the arguments of a trip that takes minutes to analyse: ten days of a long train, at walking pace.
func slowTrip(t *testing.T) []string {
	const (
		days          = 10
		speed         = 2 // m/s
		secondsPerDay = 86400
	)
	var log strings.Builder
	log.WriteString("time_s,position_m,speed_m_s,notch\n")
	for second := 0; second < days*secondsPerDay; second += 20 {
		fmt.Fprintf(&log, "%d,%d,%d,1\n", second, 9000+speed*second, speed)
	}
	folder := t.TempDir()
	return []string{
		WriteFile(t, filepath.Join(folder, "slow.csv"), log.String()),
		"--route", WriteFile(t, filepath.Join(folder, "route.yaml"),
			`{end_m: 2000000, speed_limits: [{from_m: 0, kmh: 80}], gradients: [{from_m: 0, permille: 0}]}`),
		"--train", WriteFile(t, filepath.Join(folder, "train.yaml"),
			`vehicles: [{type: es44dc, count: 8}, {type: hopper, count: 600, mass_t: 30}]`),
	}
}

// checkEndsOnSignal sends a signal, and checks that the process ends. Finishing its work would take
// minutes, so the time limit can be generous enough for a busy machine.
func (c *child) checkEndsOnSignal(t *testing.T, signal os.Signal) {
	t.Helper()
	Check(t, c.Process.Signal(signal))
	killer := time.AfterFunc(10*shutdownTime, func() { _ = c.Process.Kill() })
	_ = c.Wait()
	if !killer.Stop() {
		t.Errorf("%v did not end at %v: %s", c.Args, signal, &c.stderr)
	}
}

func TestASlowTripHoldsNothingUp(t *testing.T) {
	NeedsServices(t)
	folder := t.TempDir()
	slow := runJSON[ingested](t, commandLine("ingest", slowTrip(t), "--data", folder)...).Trips[0].ID
	runJSON[struct{}](t, commandLine("ingest", logFile(t, "L1", 120), modelFiles(t), "--data", folder)...)

	for command, signal := range map[string]os.Signal{"process": os.Interrupt, "rebuild": syscall.SIGTERM} {
		worker := startChild(t, command, "--data", folder)
		Eventually(t, command+" reached the slow trip", func() bool {
			return strings.Contains(worker.stderr.String(), "slow trip")
		})
		worker.checkEndsOnSignal(t, signal)
		Says(t, []string{worker.stderr.String()}, "interrupted")
	}
	listing := runJSON[analytics.Listing](t, "trips", "--data", folder)
	if len(listing.Analysing) > 1 || len(listing.Failed) > 0 {
		t.Errorf("an interruption has left %+v", listing)
	}

	a := serveFolder(t, folder)
	Says(t, []string{a.upload(http.StatusOK, "log", "trip.csv:"+CSV(Run("L2", Morning, 120)), "route",
		"route.yaml:"+Rolling, "train", "train.yaml:"+Light)}, "trip.csv")
	if listing := a.await(nil, 2, 0); len(listing.Analysing) != 1 {
		t.Errorf("the trips are %+v", listing)
	}
	Says(t, []string{a.ask(http.StatusOK, "GET", "/", "")}, "Being analysed", "slow.csv")
	runJSON[struct{}](t, "correct", slow, "--driver", "D1", "--data", folder)

	if done := runJSON[processedTrips](t, "process", "--trip-budget", "200ms", "--data", folder); done.Failed != 1 {
		t.Errorf("with a small budget it gives %+v", done)
	}
	Says(t, []string{runJSON[analytics.Status](t, "status", "--data", folder).Failed[0].Reason}, "budget of 200ms")
	runJSON[struct{}](t, "withdraw", slow, "--data", folder)
	Eventually(t, "it was withdrawn", func() bool {
		return runJSON[analytics.Status](t, "status", "--data", folder).Trips["withdrawn"] == 1
	})
}

func TestACommandThatWaitsForInputEndsAtASignal(t *testing.T) {
	for _, args := range [][]string{commandLine("ingest", "-", modelFiles(t)), {"settings", "-"}} {
		command := newChild(commandLine(args, "--data", t.TempDir())...)
		input := Must(command.StdinPipe())(t)
		Check(t, command.Start())
		// More than a pipe holds, so the write ends only once the command is reading.
		_, _ = input.Write([]byte(strings.Repeat(" ", 1<<17)))
		command.checkEndsOnSignal(t, syscall.SIGTERM)
	}
}
