package optimizer

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// Stage is the run between two calls of a timetable.
type Stage struct {
	// From and To are indices of its calls. Passing points whose windows do not bind lie within a stage.
	From, To int
	Plan     Trajectory
	Fastest  float64
	// Marginal is the energy that a second more would save.
	Marginal float64
	// Curve is energy against running time.
	Curve train.Table
	// Pinned says that a window fixes the time at its end, so that the margins on either side may differ.
	Pinned bool
}

// SplitTime shares a timetable's running time among its stages at least energy, within every window.
//
// With no window the margins are equal. The window that is then missed by most is pinned at its edge, and each side is split again.
func SplitTime(body *train.Body, timetable *train.Timetable) ([]Stage, error) {
	return SplitTimeContext(context.Background(), body, timetable)
}

// SplitTimeContext is [SplitTime], but stops with the context's error when that ends.
func SplitTimeContext(ctx context.Context, body *train.Body, timetable *train.Timetable) ([]Stage, error) {
	s := &splitter{body: body, calls: timetable.Calls, curves: map[[2]pin]*stageCurve{}}
	last := len(s.calls) - 1
	s.spare = s.calls[last].Arrival
	stages, err := s.split(ctx, pin{0, 0, 0}, pin{last, s.calls[last].Arrival, 0}, true)
	return interrupt.Outcome(ctx, stages, err)
}

type splitter struct {
	body   *train.Body
	calls  []train.Call
	curves map[[2]pin]*stageCurve
	spare  float64
}

// pin is a call whose time of arrival, and speed, are settled.
type pin struct {
	call        int
	time, speed float64
}

func (s *splitter) along(call int) float64 { return s.body.Track.Along(s.calls[call].At) }

func (s *splitter) split(ctx context.Context, from, to pin, finely bool) ([]Stage, error) {
	stages, err := s.freely(ctx, from, to, finely)
	if err != nil {
		return nil, err
	}
	worst, missed := pin{}, timeGrace
	for k, state := range CallStates(s.body, s.calls, stages, from.time) {
		call := from.call + 1 + k
		if kept := min(max(state.Time, s.calls[call].Earliest), s.calls[call].Latest); call < to.call && math.Abs(kept-state.Time) > missed {
			worst, missed = pin{call, kept, state.Speed}, math.Abs(kept-state.Time)
		}
	}
	if worst.call == 0 {
		return stages, nil
	}
	if s.calls[worst.call].Pass {
		worst.speed = s.passingSpeed(ctx, from, worst, to)
	}
	before, err := s.split(ctx, from, worst, finely)
	if err != nil {
		return nil, err
	}
	before[len(before)-1].Pinned = true
	after, err := s.split(ctx, worst, to, finely)
	return append(before, after...), err
}

// passingSpeed tries speeds around the unhindered one at a pinned passing point.
func (s *splitter) passingSpeed(ctx context.Context, from, at, to pin) float64 {
	limit := s.body.Limit(s.along(at.call))
	best, least := at.speed, math.Inf(1)
	try := func(speed float64) {
		at.speed = min(speed, limit)
		before, err := s.freely(ctx, from, at, false)
		after, errAfter := s.freely(ctx, at, to, false)
		energy := 0.0
		for _, stage := range slices.Concat(before, after) {
			energy += stage.Plan.Energy(s.body)
		}
		if err == nil && errAfter == nil && energy < least {
			best, least = at.speed, energy
		}
	}
	for _, shares := range [][]float64{{1, 0.6, 0.8, 1.2, 1.4}, {0.93, 1.07}} {
		around := best
		for _, share := range shares {
			try(around * share)
		}
	}
	return best
}

// freely splits the time between two pins with no regard to the windows between them.
func (s *splitter) freely(ctx context.Context, from, to pin, finely bool) (stages []Stage, err error) {
	const refinements = 4
	var curves []*stageCurve
	running, fastest := to.time-from.time, 0.0
	for start, end := from, from.call+1; end <= to.call; end++ {
		next := pin{call: end}
		if end == to.call {
			next = to
		} else if s.calls[end].Pass {
			continue
		}
		c, err := s.curve(ctx, start, next)
		if err != nil {
			return nil, fmt.Errorf("%s to %s: %w", s.calls[start.call].Name, s.calls[end].Name, err)
		}
		curves, stages = append(curves, c), append(stages, Stage{From: start.call, To: end, Fastest: c.fastest, Curve: c.energy})
		running, fastest, start = running-s.calls[start.call].Dwell, fastest+c.fastest, next
	}
	times, possible := share(curves, running)
	if !possible {
		return nil, fmt.Errorf("from %s to %s the timetable leaves %.0f s of running, which the train cannot keep; its fastest is %.0f s",
			s.calls[from.call].Name, s.calls[to.call].Name, running, math.Ceil(fastest))
	}
	for round := 0; finely && len(curves) > 1 && round < refinements; round++ {
		for i, c := range curves {
			c.measure(ctx, times[i])
		}
		times, _ = share(curves, running)
	}
	for i, c := range curves {
		request := c.request
		request.Time = times[i]
		if stages[i].Plan, err = PlanContext(ctx, s.body, request); err != nil {
			return nil, err
		}
		if finely {
			stages[i].Marginal = c.measure(ctx, times[i])
		}
	}
	return stages, nil
}

func (s *splitter) curve(ctx context.Context, from, to pin) (c *stageCurve, err error) {
	from.time, to.time = 0, 0
	if s.curves[[2]pin{from, to}] == nil {
		request := Request{From: s.along(from.call), To: s.along(to.call), EntrySpeed: from.speed, ExitSpeed: to.speed}
		// No stage is given more than three times its share of the whole by distance.
		spare := min(3*(request.To-request.From)/(s.along(len(s.calls)-1)-s.along(0)), 1) * s.spare
		s.curves[[2]pin{from, to}], err = newStageCurve(ctx, s.body, request, spare)
	}
	return s.curves[[2]pin{from, to}], err
}

// CallStates gives the train's arrival at each call after the first of some stages, which it reached at a time.
func CallStates(body *train.Body, calls []train.Call, stages []Stage, time float64) (states []train.State) {
	for _, stage := range stages {
		time += calls[stage.From].Dwell
		for _, call := range calls[stage.From+1 : stage.To+1] {
			state := stage.Plan.At(body.Track.Along(call.At))
			state.Time += time
			states = append(states, state)
		}
		time += stage.Plan.Time()
	}
	return states
}
