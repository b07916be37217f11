package analytics

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/analytics/report"
)

// Identity says which trip one is.
type Identity struct {
	ID          string    `json:"id"`
	StartTime   time.Time `json:"start_time"`
	Driver      string    `json:"driver"`
	Depot       string    `json:"depot"`
	Locomotive  string    `json:"locomotive"`
	TrainNumber string    `json:"train_number"`
	Route       string    `json:"route"`
	Train       string    `json:"train"`
	Source      string    `json:"source"`
	Simulated   bool      `json:"simulated"`
	// NoUsableDate says that the recorder's clock cannot be believed. StartTime is then the zero time.
	NoUsableDate bool `json:"no_usable_date"`
}

// Summary is an analysed trip in single numbers.
type Summary struct {
	Identity
	report.Figures
	report.Saving
	RunIns          int               `json:"run_ins"`
	RunOuts         int               `json:"run_outs"`
	ForceConfidence report.Confidence `json:"force_confidence"`
	ModelVersion    int               `json:"model_version"`
}

// Failure is a trip that could not be analysed.
type Failure struct {
	Identity
	Reason string `json:"reason"`
}

// Listing is trips from the newest.
type Listing struct {
	Trips   []Summary `json:"trips"`
	Running []Running `json:"running"`
	Failed  []Failure `json:"failed"`
	// Analysing are trips that take long to analyse, and have no results yet.
	Analysing []Identity `json:"analysing"`
	// Total is a ratio of sums over Trips, not a mean of their percentages.
	Total report.Saving `json:"total"`
}

// Filter chooses trips. What is left empty does not narrow the choice.
type Filter struct {
	ID, Driver, Depot string
	Limit, Offset     int
}

// The saving is the difference between the two trajectories' energies over each compared leg, summed.
var tripsQuery = `
WITH chosen AS (
    SELECT * FROM trips FINAL
    WHERE state IN ('analysed', 'running', 'analysing', 'failed')
      AND ({id:String} = '' OR id = {id:String})
      AND ({driver:String} = '' OR driver = {driver:String})
      AND ({depot:String} = '' OR depot = {depot:String})
    ORDER BY ` + newestFirst + `
    LIMIT {limit:UInt64} OFFSET {offset:UInt64}
), legs AS (
    SELECT trip_id,
        (max(position_m) - min(position_m)) / 1000 AS km,
        argMax(recorded_kwh, point) - argMin(recorded_kwh, point) AS recorded,
        argMax(recommended_kwh, point) - argMin(recommended_kwh, point) AS recommended
    FROM trajectories FINAL
    WHERE (trip_id, revision) IN (SELECT id, revision FROM chosen) AND regime != ''
    GROUP BY trip_id, leg
), savings AS (
    SELECT trip_id, sum(km) AS compared_km, sum(recorded) AS compared_kwh, sum(recommended) AS optimal_kwh
    FROM legs GROUP BY trip_id
)
SELECT chosen.*, compared_km, compared_kwh, optimal_kwh
FROM chosen LEFT JOIN savings ON savings.trip_id = chosen.id
ORDER BY ` + newestFirst

type listedRow struct {
	tripRow
	ComparedKM  float64 `ch:"compared_km"`
	ComparedKWh float64 `ch:"compared_kwh"`
	OptimalKWh  float64 `ch:"optimal_kwh"`
}

func (s *Store) listed(ctx context.Context, f Filter) (rows []listedRow, err error) {
	err = s.conn.Select(ctx, &rows, tripsQuery,
		clickhouse.Named("id", f.ID), clickhouse.Named("driver", f.Driver), clickhouse.Named("depot", f.Depot),
		clickhouse.Named("limit", cmp.Or(f.Limit, math.MaxInt32)), clickhouse.Named("offset", f.Offset))
	if err != nil {
		return nil, fmt.Errorf("list the trips: %w", err)
	}
	return rows, nil
}

// NoTrips is an empty listing.
func NoTrips() Listing {
	return Listing{Trips: []Summary{}, Running: []Running{}, Failed: []Failure{}, Analysing: []Identity{}}
}

// Trips lists the trips that have been processed.
func (s *Store) Trips(ctx context.Context, filter Filter) (Listing, error) {
	rows, err := s.listed(ctx, filter)
	listing := NoTrips()
	var km, compared, optimal float64
	for _, row := range rows {
		switch row.State {
		case life.Failed:
			listing.Failed = append(listing.Failed, Failure{row.identity(), row.Reason})
		case life.Analysing:
			listing.Analysing = append(listing.Analysing, row.identity())
		case life.Running:
			listing.Running = append(listing.Running, Running{Identity: row.identity()})
		default:
			listing.Trips = append(listing.Trips, row.summary())
			km, compared, optimal = km+row.ComparedKM, compared+row.ComparedKWh, optimal+row.OptimalKWh
		}
	}
	listing.Total = report.NewSaving(km, compared, optimal)
	return listing, cmp.Or(err, s.locateRunning(ctx, listing.Running))
}

func (r *tripRow) identity() Identity {
	identity := Identity{
		ID: r.ID, StartTime: r.StartTime.In(time.FixedZone("", int(r.UTCOffset))),
		Driver: r.Driver, Depot: r.Depot, Locomotive: r.Locomotive, TrainNumber: r.TrainNumber,
		Route: r.Route, Train: r.Train, Source: r.Source, Simulated: r.Simulated,
	}
	identity.markDate()
	return identity
}

func (r *listedRow) summary() Summary {
	return Summary{
		Identity: r.identity(), Saving: report.NewSaving(r.ComparedKM, r.ComparedKWh, r.OptimalKWh),
		Figures: report.Figures{
			DistanceKM: r.DistanceKM, DurationS: r.DurationS, MaxSpeedKMH: r.MaxSpeedKMH,
			WheelEnergyKWh: r.WheelEnergyKWh, EnergyKWh: r.EnergyKWh, MaxDraftKN: r.MaxDraftKN, MaxBuffKN: r.MaxBuffKN,
		},
		RunIns: int(r.RunIns), RunOuts: int(r.RunOuts), ForceConfidence: report.Confidence(r.ForceConfidence), ModelVersion: int(r.ModelVersion),
	}
}
