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
	truth := rolled(t, mixed, Level, 50, 200, moves(notch(0, 2), notch(100, -2), move{130, replay.Handles{Notch: -2, Brake: 0.2}}))
	log, route, consist := recorded(truth.Log), Route(t, Level), Train(t, mixed)
	in := Must(replay.Examine(log, route, consist, replay.Focus{Before: 30, After: 40}, replay.Options{}))(t)
	r := Must(replay.Replay(log, route, consist, replay.Options{}))(t)
	if diff := cmp.Diff(r.Findings, in.Recorded.Findings); diff != "" {
		t.Error(diff)
	}
	f := hardest(t, r, replay.RunIn)
	Near(t, "frames", float64(len(in.Recorded.Frames)), 70*5, 1)
	Near(t, "the peak in its frame", float64(in.Recorded.Frames[30*5-1].Forces[f.Coupler-1]), -f.Force, 0)

	if film := Must(replay.ReplayWindow(log, route, consist, in.Time, 30, 40))(t); !reflect.DeepEqual(film.Frames, in.Recorded.Frames) {
		t.Error("the film alone differs from the incident's")
	}

	try := func(w replay.WhatIf) *replay.Window { return Must(in.Try(w))(t) }
	same := try(replay.WhatIf{})
	Within(t, "with nothing changed", same.Peaks.Buff, in.Recorded.Peaks.Buff, 1e-3)
	Within(t, "with the same train placed anew", try(replay.WhatIf{Consist: consist}).Peaks.Buff, same.Peaks.Buff, 0.02)
	if eased := try(replay.WhatIf{Eased: true}); eased.Peaks.Buff > 0.8*same.Peaks.Buff {
		t.Errorf("by the book the buff is %.0f N, and as driven %.0f N", eased.Peaks.Buff, same.Peaks.Buff)
	}

	// Each what-if must give what a simulation of the whole trip with that change gives.
	behind := worn + "{type: hopper, count: 60, mass_t: 100}, {type: hopper, count: 20}]"
	want := rolled(t, behind, Level, 50, in.Time+40, moves(notch(0, 2), notch(100, -2), move{130, replay.Handles{Notch: -2, Brake: 0.2}}))
	Within(t, "another make-up", try(replay.WhatIf{Consist: Train(t, behind)}).Peaks.Buff, want.Totals().Peaks.Buff, 0.05)
	table := &train.Samples{Time: []float64{100}, Channels: map[train.Channel][]float64{train.Notch: {-3}}}
	want = rolled(t, mixed, Level, 50, in.Time+40, moves(notch(0, 2), notch(100, -3), move{130, replay.Handles{Notch: -3, Brake: 0.2}}))
	harder := try(replay.WhatIf{Controls: table})
	Within(t, "other controls", harder.Peaks.Buff, want.Totals().Peaks.Buff, 0.05)
	Within(t, "the speed that they end at", harder.Frames[len(harder.Frames)-1].Speed, want.Runs[0][len(want.Runs[0])-1].Speed, 0.03)

	table.Time[0] = 900
	_, err := in.Try(replay.WhatIf{Controls: table})
	Refused(t, err, "after the window has ended")
}

func TestAnIncidentIsPlacedByTimeOrPosition(t *testing.T) {
	d := driven(t, Freight, train.Falling, gentle)
	examine := func(trip *train.Trip, focus replay.Focus) (*replay.Incident, error) {
		focus.Before, focus.After = 30, 30
		return replay.Examine(trip, d.route, d.consist, focus, replay.Options{})
	}
	Near(t, "by position", Must(examine(d.trip, replay.Focus{Position: &d.trip.Position[300]}))(t).Time, 300, 1)

	holed := d.keeping(func(i int) bool { return i <= 310 || i >= 400 })
	frames := Must(examine(holed, replay.Focus{Time: new(300.0)}))(t).Recorded.Frames
	Near(t, "it ends at a hole", frames[len(frames)-1].Time, 310, 1)
	for says, focus := range map[string]replay.Focus{
		"no finding of force": {}, "no moment": {Time: new(9e3)}, "never passes km 19.900": {Position: new(19900.0)}, "has a hole there": {Time: new(355.0)},
	} {
		_, err := examine(holed, focus)
		Refused(t, err, says)
	}
}

func TestAReplayGivesTheSameBitsTwice(t *testing.T) {
	m := newMixedTrip(t, 3)
	again := func() []replay.Finding {
		return Must(replay.Replay(m.log, m.route, m.declared, replay.Options{}))(t).Findings
	}
	if first := again(); len(first) == 0 || !cmp.Equal(first, again()) {
		t.Errorf("%+v", first)
	}
}
