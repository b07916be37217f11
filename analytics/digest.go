package analytics

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/handling"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/train"
)

// digest is the part of a report that is read for many trips at once.
type digest struct {
	report.Supply
	Trip       Identity            `json:"trip"`
	Direction  string              `json:"direction"`
	Quality    report.Quality      `json:"quality"`
	Findings   []report.Finding    `json:"findings"`
	Advice     []report.Advice     `json:"advice"`
	Handling   handling.Assessment `json:"handling"`
	PostBreaks []train.PostBreak   `json:"post_breaks,omitempty"`
}

func digestOf(identity Identity, trip *report.Trip, route *train.Route) digest {
	a := &trip.Analysis
	return digest{
		Trip: identity, Supply: a.Supply, Direction: a.Direction, Quality: a.Quality,
		Findings: a.Findings, Advice: a.Advice, Handling: trip.Conduct.Handling, PostBreaks: route.PostBreaks,
	}
}

// kilometre is what the posts read at a position.
func (d *digest) kilometre(position float64) float64 {
	return (&train.Route{PostBreaks: d.PostBreaks}).Post(position) / train.Kilometre
}

func (d *digest) timeAt(seconds float64) time.Time {
	return d.Trip.StartTime.Add(time.Duration(seconds * float64(time.Second)))
}

// digests reads the latest of some analysed trips, by id.
func (s *Store) digests(ctx context.Context, ids []string) (map[string]*digest, error) {
	rows, err := selectOf[reportRow](ctx, s, "SELECT trip_id, revision, digest FROM reports PREWHERE trip_id IN {ids:Array(String)}", ids)
	slices.SortFunc(rows, func(a, b reportRow) int { return cmp.Compare(a.Revision, b.Revision) })
	byID := map[string]*digest{}
	for _, row := range rows {
		byID[row.TripID] = &digest{}
		if err := json.Unmarshal([]byte(row.Digest), byID[row.TripID]); err != nil {
			return nil, fmt.Errorf("read trip %s: %w", row.TripID, err)
		}
		byID[row.TripID].Trip.markDate()
	}
	return byID, err
}
