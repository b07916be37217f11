package query

import (
	"context"
	"errors"
	"fmt"

	"github.com/ClickHouse/clickhouse-go/v2"

	"github.com/drawbar-rail/drawbar/analytics/internal/storedtrip"
	"github.com/drawbar-rail/drawbar/analytics/internal/tables"
	"github.com/drawbar-rail/drawbar/analytics/internal/tripstate"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Detail is all that is known of one trip.
type Detail struct {
	Identity Identity `json:"trip"`
	// Running says that the results are those of the trip so far.
	Running bool `json:"running"`
	*report.Trip
}

// Trip reads one trip. One that is still running is analysed there and then.
func (r *Reader) Trip(ctx context.Context, id string) (Detail, error) {
	row, err := r.findTrip(ctx, id)
	if err != nil {
		return Detail{}, err
	}
	detail := Detail{Identity: row.Identity(), Running: row.State == tripstate.Running}
	switch row.State {
	case tripstate.Failed:
		err = noTripError("the trip could not be analysed: " + row.Reason)
	case tripstate.Withdrawn:
		err = noTripError("the trip has been withdrawn. " + row.Reason)
	case tripstate.Analysing:
		err = noTripError("the trip takes long to analyse, and has no results yet")
	case tripstate.Running:
		detail.Trip, err = r.analyseSoFar(ctx, row)
	default:
		detail.Trip, err = r.storedReport(ctx, row)
	}
	return detail, err
}

// findTrip gives the row of the trip that a recording (a download, or a run of a recorder) is part of. The id may be
// shortened to a prefix of at least shortestPrefix, if only one recording's id starts that way.
func (r *Reader) findTrip(ctx context.Context, id string) (tables.TripRow, error) {
	const shortestPrefix = 6 // bytes
	rows, err := tables.Select[tables.TripRow](ctx, r.db,
		"SELECT * FROM trips FINAL WHERE startsWith(id, {id:String}) ORDER BY id LIMIT 2", clickhouse.Named("id", id))
	switch {
	case err != nil:
		return tables.TripRow{}, err
	case len(rows) == 0 || rows[0].ID != id && len(id) < shortestPrefix:
		return tables.TripRow{}, noTripError(fmt.Sprintf("there is no trip %.100q; drawbar trips lists them", id))
	case len(rows) > 1 && rows[0].ID != id:
		return tables.TripRow{}, noTripError(fmt.Sprintf("several trips start with %q; give more of the id", id))
	case rows[0].MergedInto != "":
		return r.findTrip(ctx, rows[0].MergedInto)
	}
	return rows[0], nil
}

// foldTrip reads a trip's events, and works out its state from them. A request does that at most once.
func (r *Reader) foldTrip(ctx context.Context, row tables.TripRow) (*tripstate.Trip, error) {
	trips, err := storedtrip.Load(ctx, r.db, storedtrip.EveryEvent, []string{row.ID})
	if err != nil {
		return nil, err
	}
	if len(trips) == 0 {
		return nil, noTripError("trip " + row.ID + " is still being processed")
	}
	return trips[0], nil
}

func (r *Reader) analyseSoFar(ctx context.Context, row tables.TripRow) (*report.Trip, error) {
	trip, err := r.foldTrip(ctx, row)
	if err != nil {
		return nil, err
	}
	if !trip.HasStarted() {
		return nil, noTripError("the trip is running, and the event that starts it has not arrived yet")
	}
	analysed, err := storedtrip.Analyse(ctx, r.db, trip, storedtrip.DefaultBudget)
	if errors.As(err, new(storedtrip.Fault)) {
		return nil, noTripError("the trip is running, and has nothing to show yet: " + err.Error())
	}
	return analysed, err
}

// storedReport reads the report and the grid (the points for the charts) of a trip's latest result, which the row's
// Revision identifies.
func (r *Reader) storedReport(ctx context.Context, row tables.TripRow) (*report.Trip, error) {
	const ofRevision = " FINAL WHERE trip_id = {id:String} AND revision = {revision:UInt64}"
	args := []any{clickhouse.Named("id", row.ID), clickhouse.Named("revision", row.Revision)}
	failed := func(err error) error { return fmt.Errorf("read trip %s: %w", row.ID, err) }

	var encoded string
	if err := r.db.SelectRow(ctx, []any{&encoded}, "SELECT report FROM reports"+ofRevision, args...); err != nil {
		return nil, failed(err)
	}
	var points []tables.PointRow
	selectPoints := "SELECT * FROM trajectories" + ofRevision + " ORDER BY point"
	if err := r.db.SelectInto(ctx, &points, selectPoints, args...); err != nil {
		return nil, failed(err)
	}
	trip, err := tables.DecodeReport(encoded)
	if err != nil {
		return nil, failed(err)
	}
	if len(points) == 0 {
		return nil, failed(errors.New("it is being analysed again"))
	}
	trip.Grid = lists.Map(points, tables.PointRow.GridPoint)
	return trip, nil
}

// CheckRoute refuses a route that a stored trip is not on, before the route is recorded as a correction.
func (r *Reader) CheckRoute(ctx context.Context, id string, route *train.Route) error {
	row, err := r.findTrip(ctx, id)
	if err != nil {
		return err
	}
	trip, err := r.foldTrip(ctx, row)
	if err != nil {
		return err
	}
	recorded, _, err := storedtrip.Samples(ctx, r.db, trip)
	if err != nil {
		return err
	}
	if _, routeErr := replay.OutlineTrip(recorded, route); routeErr != nil {
		// Try again with no route. If that fails too, the trip is at fault and not the route: it may not have moved
		// yet.
		if _, motionErr := replay.OutlineTrip(recorded, nil); motionErr == nil {
			return routeErr
		}
	}
	return nil
}
