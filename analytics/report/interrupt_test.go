package report_test

// These tests check that every long computation stops when its context ends.

import (
	"context"
	"math"
	"os"
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/report"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/interruption"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/train"
)

func fullPower(train.State) replay.Handles { return replay.Handles{Notch: 100} }

// onCouplers lists what runs the coupler model with a train, on a short line.
func onCouplers(t *testing.T, consist *train.Consist) map[string]interruption.Computation {
	route, trip, none := Route(t, Rolling), Run("", Morning, 240), replay.Options{}
	body := train.NewBody(consist, train.NewTrack(route, train.Rising))
	focus := replay.Focus{Time: new(100.0), Before: 100, After: 100}
	incident := Must(replay.Examine(trip, route, Train(t, Light), focus, none))(t)
	return map[string]interruption.Computation{
		"analyze": func(ctx context.Context) (any, error) {
			return report.AnalyzeContext(ctx, trip, route, consist, none)
		},
		"replay": func(ctx context.Context) (any, error) {
			return replay.ReplayContext(ctx, trip, route, consist, none)
		},
		"film": func(ctx context.Context) (any, error) {
			return replay.ReplayWindowContext(ctx, trip, route, consist, 100, 20, 20)
		},
		"examine": func(ctx context.Context) (any, error) {
			return replay.ExamineContext(ctx, trip, route, consist, focus, none)
		},
		"what-if": func(ctx context.Context) (any, error) {
			return incident.TryContext(ctx, replay.WhatIf{Consist: consist})
		},
		"simulate": func(ctx context.Context) (any, error) {
			return replay.SimulateContext(ctx, fullPower, body.Track, consist, 17000, none)
		},
		"make-up": func(ctx context.Context) (any, error) { return report.CheckMakeUpContext(ctx, consist, 0) },
	}
}

// studies lists the other long computations.
func studies(t *testing.T) map[string]interruption.Computation {
	body := Body(t, Light, Rolling)
	yard := Must(schemas.ParseYard(Must(os.ReadFile("../../examples/hump/yard.yaml"))(t)))(t)
	wagon := []train.CutWagon{{Mass: 80 * train.Tonne, Resistance: 2 * train.Permille}}
	cuts := []train.Cut{{Track: 1, Wagons: wagon}, {Track: 2, Wagons: wagon}, {Track: 1, Wagons: wagon}}
	logged := Must(replay.Simulate(fullPower, body.Track, body.Consist, 1000, replay.Options{}))(t).Log
	return map[string]interruption.Computation{
		"hump":          func(ctx context.Context) (any, error) { return report.PlanHumpContext(ctx, yard, cuts, 0) },
		"hump at speed": func(ctx context.Context) (any, error) { return report.PlanHumpContext(ctx, yard, cuts, 1.5) },
		"calibrate": func(ctx context.Context) (any, error) {
			var calibrator replay.Calibrator
			if err := calibrator.AddContext(ctx, logged, body.Track.Route, body.Consist); err != nil {
				return nil, err
			}
			return calibrator.FitContext(ctx)
		},
	}
}

func TestAnInterruptedComputationGivesOnlyTheContextsError(t *testing.T) {
	for _, computations := range []map[string]interruption.Computation{onCouplers(t, Train(t, Light)), studies(t)} {
		for name, compute := range computations {
			t.Run(name, func(t *testing.T) { interruption.Check(t, compute) })
		}
	}
}

// panicking is a context that stands for a fault deep in a computation.
type panicking struct{ interruption.Countdown }

func (p *panicking) Err() error {
	if err := p.Countdown.Err(); err != nil {
		panic(err)
	}
	return nil
}

// A panic in another goroutine would end the whole test program, as it would a worker.
func TestAPanicInAnAnalysisReachesItsCaller(t *testing.T) {
	analyze := onCouplers(t, Train(t, Light))["analyze"]
	whole := &interruption.Countdown{Context: t.Context(), EndsAt: math.MaxInt}
	Must(analyze(whole))(t)
	for endsAt := 0; endsAt < whole.Asked; endsAt += whole.Asked / 20 {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("the panic at question %d was lost", endsAt)
				}
			}()
			_, _ = analyze(&panicking{interruption.Countdown{Context: t.Context(), EndsAt: endsAt}})
		}()
	}
}

// stopwatch is a context that keeps the longest time for which it was not asked.
type stopwatch struct {
	context.Context
	last    time.Time
	longest time.Duration
}

func (s *stopwatch) Err() error {
	now := time.Now()
	s.longest, s.last = max(s.longest, now.Sub(s.last)), now
	return s.Context.Err()
}

// BenchmarkLongestWaitForAnInterruption analyses a log of a million rows, and a train that needs steps of 1 µs.
func BenchmarkLongestWaitForAnInterruption(b *testing.B) {
	route := Route(b, Level)
	route.End = 2e7
	for name, c := range map[string]struct {
		seconds int
		train   string
		options replay.Options
	}{
		"long":  {seconds: 1e6, train: Light},
		"stiff": {seconds: 20, train: `vehicles: [{type: vl10}, {type: gondola, count: 999}]`, options: replay.Options{LongestStep: 1e-6}},
	} {
		b.Run(name, func(b *testing.B) {
			trip, consist := Run("", Morning, c.seconds), Train(b, c.train)
			for b.Loop() {
				ctx := &stopwatch{Context: b.Context(), last: time.Now()}
				Must(report.AnalyzeContext(ctx, trip, route, consist, c.options))(b)
				b.ReportMetric(ctx.longest.Seconds()*1e3, "ms/wait")
			}
		})
	}
}
