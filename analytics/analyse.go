package analytics

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

// analyse reads a trip back from the tables and stores its results. A fault of the trip itself is stored as its failure;
// the error is for faults of the store.
func (s *Store) analyse(ctx context.Context, row *tripRow) error {
	var starts []startRow
	var chunks []samplesRow
	id := clickhouse.Named("id", row.ID)
	if err := errors.Join(
		s.conn.Select(ctx, &starts, "SELECT * FROM trip_starts FINAL WHERE trip_id = {id:String}", id),
		s.conn.Select(ctx, &chunks, "SELECT * FROM samples FINAL WHERE trip_id = {id:String} ORDER BY first_row", id),
	); err != nil {
		return err
	}
	started := &events.TripStarted{}
	if len(starts) == 0 || proto.Unmarshal([]byte(starts[0].Started), started) != nil {
		row.Failure = cmp.Or(row.Failure, "the event that starts it is missing from the log, or damaged")
	}
	row.describe(started)
	if row.Failure == "" {
		result, encoded, err := analysisOf(started, chunks, row.RecordedRows)
		if err != nil {
			row.Failure = err.Error()
		} else if err := s.storeDetails(ctx, row, result, encoded); err != nil {
			return err
		}
	}
	return insert(ctx, s, "trips", []tripRow{*row})
}

// analysisOf also gives the report as it is stored, which is without its grid.
func analysisOf(started *events.TripStarted, chunks []samplesRow, rows uint64) (result *report.Trip, encoded []byte, err error) {
	defer func() {
		// One trip that the model cannot take must not block the log for ever.
		if fault := recover(); fault != nil {
			err = fmt.Errorf("the analysis broke down, which is a fault in drawbar: %v", fault)
		}
	}()
	trip := &train.Trip{}
	if trip.Samples, err = joinSamples(chunks, rows); err != nil {
		return nil, nil, err
	}
	if !started.DatedByFile {
		trip.Start = started.Date()
	}
	if result, err = report.Analyze(trip, started.Route.Model(), started.Consist.Model(), replay.Options{}); err != nil {
		return nil, nil, err
	}
	result.Analysis.Warnings = slices.Insert(result.Analysis.Warnings, 0, started.Notes...)
	stored := *result
	stored.Grid = nil
	encoded, err = json.Marshal(stored)
	return result, encoded, err
}

func (r *tripRow) describe(started *events.TripStarted) {
	r.ModelVersion, r.UTCOffset = report.ModelVersion, started.UtcOffsetS
	r.Driver, r.Depot, r.Locomotive, r.TrainNumber = started.DriverId, started.Depot, started.Locomotive, started.TrainNumber
	r.Route, r.Train, r.Source, r.Simulated = started.Route.GetName(), started.Consist.GetName(), started.Source, started.Simulated
	r.setStart(started.Date())
}

// setStart leaves out a date that DateTime64 cannot hold, as a wild clock may give.
func (r *tripRow) setStart(start time.Time) {
	if year := start.Year(); year > 1900 && year < 2262 {
		r.StartTime = start
	}
}

func (s *Store) storeDetails(ctx context.Context, row *tripRow, result *report.Trip, encoded []byte) error {
	a := &result.Analysis
	row.setStart(a.StartTime)
	row.DistanceKM, row.DurationS, row.MaxSpeedKMH = a.DistanceKM, a.DurationS, a.MaxSpeedKMH
	row.WheelEnergyKWh, row.EnergyKWh, row.MaxDraftKN, row.MaxBuffKN = a.WheelEnergyKWh, a.EnergyKWh, a.MaxDraftKN, a.MaxBuffKN
	row.RunIns, row.RunOuts, row.ForceConfidence = uint32(a.Count(replay.RunIn)), uint32(a.Count(replay.RunOut)), string(a.Quality.Forces)

	points := make([]pointRow, len(result.Grid))
	for i, p := range result.Grid {
		points[i] = newPointRow(row, i, p)
	}
	if err := insert(ctx, s, "trajectories", points); err != nil {
		return err
	}
	return insert(ctx, s, "reports", []reportRow{{row.ID, row.Revision, string(encoded)}})
}
