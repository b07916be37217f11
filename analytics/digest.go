package analytics

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/handling"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/train"
)

// digest is the part of a report that is read for many trips at once.
type digest struct {
	report.Supply
	Direction  string              `json:"direction"`
	Quality    report.Quality      `json:"quality"`
	Findings   []report.Finding    `json:"findings"`
	Advice     []report.Advice     `json:"advice"`
	Handling   handling.Assessment `json:"handling"`
	PostBreaks []train.PostBreak   `json:"post_breaks,omitempty"`

	trip Identity
}

func digestOf(trip *report.Trip, route *train.Route) digest {
	a := &trip.Analysis
	return digest{
		Supply: a.Supply, Direction: a.Direction, Quality: a.Quality,
		Findings: a.Findings, Advice: a.Advice, Handling: trip.Conduct.Handling, PostBreaks: route.PostBreaks,
	}
}

// kilometre is what the posts read at a position.
func (d *digest) kilometre(position float64) float64 {
	return (&train.Route{PostBreaks: d.PostBreaks}).Post(position) / train.Kilometre
}

func (d *digest) timeAt(seconds float64) time.Time {
	return d.trip.StartTime.Add(time.Duration(seconds * float64(time.Second)))
}

// digests reads those of some trips, by id. A trip that is not analysed has none.
func (s *Store) digests(ctx context.Context, ids []string) (map[string]*digest, error) {
	var trips map[string]tripRow
	var rows []reportRow
	err := together(
		func() (err error) { trips, err = s.tripRows(ctx, ids); return err },
		func() (err error) {
			rows, err = selectOf[reportRow](ctx, s, "SELECT trip_id, revision, digest FROM reports PREWHERE trip_id IN {ids:Array(String)}", ids)
			return err
		})
	byID := map[string]*digest{}
	for _, row := range rows {
		if trip := trips[row.TripID]; trip.Revision == row.Revision {
			byID[trip.ID] = &digest{trip: trip.identity()}
			if err := json.Unmarshal([]byte(row.Digest), byID[trip.ID]); err != nil {
				return nil, fmt.Errorf("read trip %s: %w", trip.ID, err)
			}
		}
	}
	return byID, err
}
