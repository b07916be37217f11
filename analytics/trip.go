package analytics

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/ClickHouse/clickhouse-go/v2"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/lists"
)

// ErrNoTrip is wrapped by the error for an id that no trip has, or whose trip has no results.
var ErrNoTrip = errors.New("no such trip")

type noTrip string

func (e noTrip) Error() string { return string(e) }
func (e noTrip) Unwrap() error { return ErrNoTrip }

// find gives the row of the trip that a recording is part of. The start of an id will do, if only one has it.
func (s *Store) find(ctx context.Context, id string) (tripRow, error) {
	const shortest = 6
	var rows []tripRow
	err := s.conn.Select(ctx, &rows, "SELECT * FROM trips FINAL WHERE startsWith(id, {id:String}) ORDER BY id LIMIT 2", clickhouse.Named("id", id))
	switch {
	case err != nil:
		return tripRow{}, fmt.Errorf("read ClickHouse: %w", err)
	case len(rows) == 0 || rows[0].ID != id && len(id) < shortest:
		return tripRow{}, noTrip(fmt.Sprintf("there is no trip %.100q; drawbar trips lists them", id))
	case len(rows) > 1 && rows[0].ID != id:
		return tripRow{}, noTrip(fmt.Sprintf("several trips start with %q; give more of the id", id))
	case rows[0].MergedInto != "":
		return s.find(ctx, rows[0].MergedInto)
	}
	return rows[0], nil
}

// lifeOf reads the events of a trip.
func (s *Store) lifeOf(ctx context.Context, row tripRow) (life.Trip, error) {
	trips, err := s.gather(ctx, everyEvent, []string{row.ID})
	if err == nil && len(trips) == 0 {
		err = noTrip("trip " + row.ID + " is still being processed")
	}
	if err != nil {
		return nil, err
	}
	return trips[0], nil
}

// Detail is all that is known of one trip.
type Detail struct {
	Identity Identity `json:"trip"`
	// Running says that the results are those of the trip so far.
	Running bool `json:"running"`
	*report.Trip
}

// Trip reads one trip. One that is still running is analysed there and then.
func (s *Store) Trip(ctx context.Context, id string) (Detail, error) {
	row, err := s.find(ctx, id)
	if err != nil {
		return Detail{}, err
	}
	d := Detail{Identity: row.identity(), Running: row.State == life.Running}
	switch row.State {
	case life.Failed:
		err = noTrip("the trip could not be analysed: " + row.Reason)
	case life.Withdrawn:
		err = noTrip("the trip has been withdrawn. " + row.Reason)
	case life.Analysing:
		err = noTrip("the trip takes long to analyse, and has no results yet")
	case life.Running:
		d.Trip, err = s.soFar(ctx, row)
	default:
		d.Trip, err = s.stored(ctx, row)
	}
	return d, err
}

func (s *Store) soFar(ctx context.Context, row tripRow) (*report.Trip, error) {
	trip, err := s.lifeOf(ctx, row)
	if err != nil {
		return nil, err
	}
	if trip[0].Started == nil {
		return nil, noTrip("the trip is running, and the event that starts it has not arrived yet")
	}
	analysis, err := s.analyse(ctx, trip, trip.Description(), DefaultTripBudget)
	if errors.As(err, new(tripFault)) {
		return nil, noTrip("the trip is running, and has nothing to show yet: " + err.Error())
	}
	return analysis, err
}

func (s *Store) stored(ctx context.Context, row tripRow) (*report.Trip, error) {
	const current = " FINAL WHERE trip_id = {id:String} AND revision = {revision:UInt64}"
	which := []any{clickhouse.Named("id", row.ID), clickhouse.Named("revision", row.Revision)}
	var stored string
	var points []pointRow
	trip := &report.Trip{}
	err := errors.Join(
		s.conn.SelectRow(ctx, []any{&stored}, "SELECT report FROM reports"+current, which...),
		s.conn.Select(ctx, &points, "SELECT * FROM trajectories"+current+" ORDER BY point", which...),
	)
	if err == nil {
		err = json.Unmarshal([]byte(stored), trip)
	}
	if err == nil && len(points) == 0 {
		err = errors.New("it is being analysed again")
	}
	if err != nil {
		return nil, fmt.Errorf("read trip %s: %w", row.ID, err)
	}
	trip.Grid = lists.Map(points, pointRow.gridPoint)
	return trip, nil
}
