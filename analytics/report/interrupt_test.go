package report_test

import (
	"context"
	"errors"
	"math"
	"os"
	"reflect"
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/planning"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/train"
)

// countdown is a context that ends once it has been asked a number of times, so that no test depends on a clock.
type countdown struct {
	context.Context
	asked, endsAt int
}

func (c *countdown) Err() error {
	if c.asked++; c.asked > c.endsAt {
		return context.DeadlineExceeded
	}
	return nil
}

// computation gives a result, which is nil or zero after an error.
type computation func(context.Context) (any, error)

func fullPower(train.State) replay.Handles { return replay.Handles{Notch: 100} }

// onCouplers lists what runs the coupler model with a train, on a short line.
func onCouplers(t *testing.T, consist *train.Consist) map[string]computation {
	route, trip, none := Route(t, Rolling), Run("", Morning, 240), replay.Options{}
	body := train.NewBody(consist, train.NewTrack(route, train.Rising))
	run := optimizer.Request{From: 1000, To: 4000, Time: 330}
	focus := replay.Focus{Time: new(100.0), Before: 100, After: 100}
	incident := Must(replay.Examine(trip, route, Train(t, Light), focus, none))(t)
	return map[string]computation{
		"analyze": func(ctx context.Context) (any, error) { return report.AnalyzeContext(ctx, trip, route, consist, none) },
		"replay":  func(ctx context.Context) (any, error) { return replay.ReplayContext(ctx, trip, route, consist, none) },
		"film": func(ctx context.Context) (any, error) {
			return replay.FilmContext(ctx, trip, route, consist, 100, 20, 20)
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
		"make-up":   func(ctx context.Context) (any, error) { return report.CheckMakeUpContext(ctx, consist, 0) },
		"safe plan": func(ctx context.Context) (any, error) { return planning.PlanSafely(ctx, body, run, report.Prices{}) },
		"card": func(ctx context.Context) (any, error) {
			card, err := planning.WriteCard(ctx, body, run, planning.CardOptions{LeastHold: 30})
			if err == nil {
				err = card.Simulate(ctx, body)
			}
			if err != nil {
				return nil, err
			}
			return card, nil
		},
	}
}

// studies lists the other long computations.
func studies(t *testing.T) map[string]computation {
	body, prices := Body(t, Light, Rolling), report.Prices{}
	run := optimizer.Request{From: 1000, To: 1400, Time: 120}
	calls := `calls: [{at_m: 1000, depart: "0:00"}, {at_m: 1200, dwell_s: 30}, {at_m: 1400, arrive: "0:04"}]`
	timetable := Must(schemas.ParseTimetable([]byte(calls), body.Track.Route))(t)
	yard := Must(schemas.ParseYard(Must(os.ReadFile("../../examples/hump/yard.yaml"))(t)))(t)
	wagon := []train.CutWagon{{Mass: 80 * train.Tonne, Resistance: 2 * train.Permille}}
	cuts := []train.Cut{{Track: 1, Wagons: wagon}, {Track: 2, Wagons: wagon}, {Track: 1, Wagons: wagon}}
	logged := Must(replay.Simulate(fullPower, body.Track, body.Consist, 1000, replay.Options{}))(t).Log
	return map[string]computation{
		"plan":      func(ctx context.Context) (any, error) { return planning.PlanRun(ctx, body, run, prices) },
		"regulator": func(ctx context.Context) (any, error) { return planning.Regulate(ctx, body, run, prices) },
		"heaviest":  func(ctx context.Context) (any, error) { return planning.StudyHaulage(ctx, body, run, 10) },
		"timetable": func(ctx context.Context) (any, error) { return planning.SplitTime(ctx, body, timetable, prices) },
		"norms": func(ctx context.Context) (any, error) {
			return planning.StudyNorms(ctx, body, run, []float64{3e5, 5e5}, 0.1, prices)
		},
		"restrictions": func(ctx context.Context) (any, error) {
			return planning.StudyRestrictions(ctx, body.Consist, body.Track, time.Time{}, run, prices)
		},
		"automatic driver": func(ctx context.Context) (any, error) {
			return planning.TuneDriver(ctx, body, run, nil, optimizer.Law{DeadBand: 0.5, LeastNotch: 1}, 18, prices)
		},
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

func isNothing(result any) bool { return result == nil || reflect.ValueOf(result).IsZero() }

func TestAnInterruptedComputationGivesOnlyTheContextsError(t *testing.T) {
	for _, computations := range []map[string]computation{onCouplers(t, Train(t, Light)), studies(t)} {
		for name, compute := range computations {
			t.Run(name, func(t *testing.T) {
				whole := &countdown{Context: t.Context(), endsAt: math.MaxInt}
				Must(compute(whole))(t)
				if whole.asked < 10 {
					t.Fatalf("it asked its context only %d times", whole.asked)
				}
				// The stages at the start and the end ask seldom, so the tries are closest there.
				for aside := 0; aside <= whole.asked/2; aside += 1 + aside*2/3 {
					for _, endsAt := range []int{aside, whole.asked - 1 - aside} {
						result, err := compute(&countdown{Context: t.Context(), endsAt: endsAt})
						if !errors.Is(err, context.DeadlineExceeded) || !isNothing(result) {
							t.Fatalf("ended at question %d of %d, it gave %T and the error %v", endsAt, whole.asked, result, err)
						}
					}
				}
			})
		}
	}
}

// panicking is a context that stands for a fault deep in a computation.
type panicking struct{ countdown }

func (p *panicking) Err() error {
	if err := p.countdown.Err(); err != nil {
		panic(err)
	}
	return nil
}

// A panic in another goroutine would end the whole test program, as it would a worker.
func TestAPanicInAnAnalysisReachesItsCaller(t *testing.T) {
	analyze := onCouplers(t, Train(t, Light))["analyze"]
	whole := &countdown{Context: t.Context(), endsAt: math.MaxInt}
	Must(analyze(whole))(t)
	for endsAt := 0; endsAt < whole.asked; endsAt += whole.asked / 20 {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("the panic at question %d was lost", endsAt)
				}
			}()
			_, _ = analyze(&panicking{countdown{Context: t.Context(), endsAt: endsAt}})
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
