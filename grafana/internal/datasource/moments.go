package datasource

import (
	"context"
	"time"

	"github.com/grafana/grafana-plugin-sdk-go/data"

	"github.com/drawbar-rail/drawbar/analytics"
)

type moment = analytics.Moment

// replayed is null in a moment that has no controls or forces.
func replayed(figure func(moment) float64) func(moment) *float64 {
	return func(m moment) *float64 {
		if len(m.ForcesKN) == 0 {
			return nil
		}
		return new(figure(m))
	}
}

var momentsKind = answering(kind{
	Name: "moments", Title: "Around a finding", About: "Speed, controls, height and the greatest forces over time", Parameters: []parameter{oneFinding},
}, moments,
	instant("time", "Time", func(m moment) time.Time { return onAxis(m.Time) }),
	number("position_m", "Position", metres, func(m moment) float64 { return m.PositionM }),
	number("height_m", "Height of the head", metres, func(m moment) float64 { return m.HeightM }),
	number("speed_kmh", "Speed", kmh, func(m moment) float64 { return m.SpeedKMH }),
	number("limit_kmh", "Limit", kmh, func(m moment) float64 { return m.LimitKMH }),
	optional("notch", "Notch", ratio, replayed(func(m moment) float64 { return m.Notch })),
	optional("remote_notch", "Remote notch", ratio, replayed(func(m moment) float64 { return m.RemoteNotch })),
	optional("brake_percent", "Train brake", percent, replayed(func(m moment) float64 { return m.BrakePercent })),
	optional("draft_kn", "Greatest draft", kilonewton, replayed(func(m moment) float64 { return m.DraftKN })),
	optional("buff_kn", "Greatest buff", kilonewton, replayed(func(m moment) float64 { return m.BuffKN })),
)

func moments(ctx context.Context, r *request) ([]moment, error) {
	if r.text("finding") == "" {
		return nil, nil
	}
	e, err := r.store.Examine(ctx, r.text("finding"))
	if e.Finding.Trip.NoUsableDate {
		r.tell("This trip has no usable date, so the axis shows the time from its start. Open the finding from the queue.")
	} else if at := e.Finding.Time; err == nil && (at.Before(r.period.From) || at.After(r.period.To)) {
		r.tell("The finding is at %s UTC, outside the time range. Open it from the queue.", at.UTC().Format(time.DateTime))
	}
	return e.Moments, err
}

// cell is one coupler at one time, with draft positive.
type cell struct {
	time    time.Time
	coupler int
	forceKN float64
}

var waveKind = answering(kind{
	Name: "wave", Title: "Force wave", About: "Every coupler's force around a finding; for a heatmap choose x, y and one force", Parameters: []parameter{oneFinding},
}, wave,
	instant("x", "", func(c cell) time.Time { return onAxis(c.time) }),
	number("y", "", count, func(c cell) int { return c.coupler }),
	number("buff_kn", "Buff", kilonewton, func(c cell) float64 { return max(-c.forceKN, 0) }),
	number("draft_kn", "Draft", kilonewton, func(c cell) float64 { return max(c.forceKN, 0) }),
)

// wave lays the moments on an even grid, since a heatmap takes the size of all its cells from the first.
// Each column has the nearest moment, so one that is missing, as at a stand, repeats its neighbour.
func wave(ctx context.Context, r *request) (cells []cell, err error) {
	const step = 200 * time.Millisecond
	r.meta.Type = data.FrameType("heatmap-cells")
	all, err := moments(ctx, r)
	if err != nil || len(all) == 0 {
		return nil, err
	}
	for at, i := all[0].Time, 0; at.Before(all[len(all)-1].Time.Add(step / 2)); at = at.Add(step) {
		for i+1 < len(all) && all[i+1].Time.Sub(at) <= at.Sub(all[i].Time) {
			i++
		}
		for j, force := range all[i].ForcesKN {
			cells = append(cells, cell{at, j + 1, float64(force)})
		}
	}
	return cells, nil
}
