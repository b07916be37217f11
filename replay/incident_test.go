package replay_test

import (
	"reflect"
	"testing"

	"github.com/google/go-cmp/cmp"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

func TestAnIncidentHasTheReplaysFiguresAndItsWhatIfs(t *testing.T) {
	brakingIn := func(dynamicBrake float64) replay.Driver {
		return moves(notch(0, 2), notch(100, dynamicBrake), move{130, replay.Handles{Notch: dynamicBrake, Brake: 0.2}})
	}
	truth := simulateFor(t, emptiesAhead, Level, 50, 200, brakingIn(-2))
	log, route, consist := asRecorded(truth.Log), Route(t, Level), Train(t, emptiesAhead)
	in := Must(replay.Examine(log, route, consist, replay.Focus{Before: 30, After: 40}, replay.Options{}))(t)
	r := Must(replay.Replay(log, route, consist, replay.Options{}))(t)
	if diff := cmp.Diff(r.Findings, in.Recorded.Findings); diff != "" {
		t.Error(diff)
	}
	f := greatestFinding(t, r, replay.RunIn)
	Near(t, "frames", float64(len(in.Recorded.Frames)), 70*5, 1)
	Near(t, "the peak in its frame", float64(in.Recorded.Frames[30*5-1].Forces[f.Coupler-1]), -f.Force, 0)

	window := Must(replay.ReplayWindow(log, route, consist, in.Time, 30, 40))(t)
	if !reflect.DeepEqual(window.Frames, in.Recorded.Frames) {
		t.Error("the window alone differs from the incident's")
	}

	try := func(w replay.WhatIf) *replay.Window { return Must(in.Try(w))(t) }
	same := try(replay.WhatIf{})
	Within(t, "with nothing changed", same.Peaks.Buff, in.Recorded.Peaks.Buff, 1e-3)
	Within(t, "with the same train placed anew", try(replay.WhatIf{Consist: consist}).Peaks.Buff, same.Peaks.Buff, 0.02)
	if eased := try(replay.WhatIf{Eased: true}); eased.Peaks.Buff > 0.8*same.Peaks.Buff {
		t.Errorf("by the rules the buff is %.0f N, and as driven %.0f N", eased.Peaks.Buff, same.Peaks.Buff)
	}

	// Each what-if must give what a simulation of the whole trip with that change gives.
	want := simulateFor(t, emptiesBehind, Level, 50, in.Time+40, brakingIn(-2))
	reordered := try(replay.WhatIf{Consist: Train(t, emptiesBehind)})
	Within(t, "another make-up", reordered.Peaks.Buff, want.Totals().Peaks.Buff, 0.05)
	table := &train.Samples{Time: []float64{100}, Channels: map[train.Channel][]float64{train.Notch: {-3}}}
	want = simulateFor(t, emptiesAhead, Level, 50, in.Time+40, brakingIn(-3))
	harder := try(replay.WhatIf{Controls: table})
	Within(t, "other controls", harder.Peaks.Buff, want.Totals().Peaks.Buff, 0.05)
	lastFrame, lastPoint := harder.Frames[len(harder.Frames)-1], want.Runs[0][len(want.Runs[0])-1]
	Within(t, "the speed that they end at", lastFrame.Speed, lastPoint.Speed, 0.03)

	table.Time[0] = 900
	_, err := in.Try(replay.WhatIf{Controls: table})
	Refused(t, err, "after the window has ended")
}

func TestAnIncidentIsPlacedByTimeOrPosition(t *testing.T) {
	d := simulateTrip(t, Freight, train.Falling, gentle)
	examine := func(trip *train.Trip, focus replay.Focus) (*replay.Incident, error) {
		focus.Before, focus.After = 30, 30
		return replay.Examine(trip, d.route, d.consist, focus, replay.Options{})
	}
	Near(t, "by position", Must(examine(d.trip, replay.Focus{Position: &d.trip.Position[300]}))(t).Time, 300, 1)

	withGap := d.keeping(func(i int) bool { return i <= 310 || i >= 400 })
	frames := Must(examine(withGap, replay.Focus{Time: new(300.0)}))(t).Recorded.Frames
	Near(t, "it ends at a gap", frames[len(frames)-1].Time, 310, 1)
	for says, focus := range map[string]replay.Focus{
		"no finding of force":    {},
		"no moment":              {Time: new(9e3)},
		"never passes km 19.900": {Position: new(19900.0)},
		"has a hole there":       {Time: new(355.0)},
	} {
		_, err := examine(withGap, focus)
		Refused(t, err, says)
	}
}

func TestAReplayGivesTheSameBitsTwice(t *testing.T) {
	m := newMismatchedTrip(t, 3)
	if first := m.replay(t).Findings; len(first) == 0 || !cmp.Equal(first, m.replay(t).Findings) {
		t.Errorf("%+v", first)
	}
}
