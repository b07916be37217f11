package analytics

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// result is what is stored of trips.
type result struct {
	rows    []tripRow
	figures []figuresRow
	reports []reportRow
	points  []pointRow
}

// resultOf stores a fault of the trip itself as its failure. The error is for faults of the store.
func (s *Store) resultOf(ctx context.Context, trip life.Trip, epoch uint64) (r result, err error) {
	description := trip.Description()
	for _, recording := range trip {
		row := tripRow{
			ID: recording.ID, Revision: revisionOf(trip), ModelVersion: report.ModelVersion, Epoch: epoch, Partition: recording.Events[0].Partition,
			State: life.Merged, MergedInto: trip[0].ID, Finished: recording.Finished, Locomotive: recording.Locomotive,
		}
		row.FirstS, row.LastS = recording.Extent()
		row.describe(description)
		r.rows, r.figures = append(r.rows, row), append(r.figures, figuresRow{ID: row.ID, Revision: row.Revision})
	}
	lead := &r.rows[0]
	lead.MergedInto = ""
	if lead.State, lead.Reason = trip.State(); lead.State != life.Analysed {
		return r, nil
	}
	analysis, err := s.analyse(ctx, trip, description)
	if err == nil {
		err = r.add(analysis, description)
	}
	if fault, ok := errors.AsType[tripFault](err); ok {
		lead.State, lead.Reason, err = life.Failed, fault.Error(), nil
	}
	return r, err
}

// tripFault is why a trip cannot be analysed, however often it is tried.
type tripFault struct{ error }

func (s *Store) analyse(ctx context.Context, trip life.Trip, description *events.TripStarted) (analysis *report.Trip, err error) {
	defer func() {
		// One trip that the model cannot take must not block the log for ever.
		if fault := recover(); fault != nil {
			err = tripFault{fmt.Errorf("the analysis broke down, which is a fault in drawbar: %v", fault)}
		}
	}()
	recorded, notes, err := s.recorded(ctx, trip)
	if err != nil {
		return nil, err
	}
	if analysis, err = report.Analyze(recorded, description.Route.Model(), description.Consist.Model(), replay.Options{}); err != nil {
		return nil, tripFault{err}
	}
	if err := analysis.Analysis.Impossible(); err != nil {
		return nil, tripFault{err}
	}
	analysis.Analysis.Warnings = slices.Insert(analysis.Analysis.Warnings, 0, slices.Concat(description.Notes, notes)...)
	return analysis, nil
}

func (r *tripRow) describe(started *events.TripStarted) {
	r.Driver, r.Depot, r.TrainNumber, r.UTCOffset = started.DriverId, started.Depot, started.TrainNumber, started.UtcOffsetS
	r.Route, r.Train, r.Source, r.Simulated = started.Route.GetName(), started.Consist.GetName(), started.Source, started.Simulated
	r.setStart(started.Date())
}

// add fills in the first row, and gives it its details.
func (r *result) add(analysis *report.Trip, description *events.TripStarted) error {
	row, a, stored := &r.rows[0], &analysis.Analysis, *analysis
	stored.Grid = nil
	encoded, err := json.Marshal(stored)
	if err != nil {
		return tripFault{fmt.Errorf("its figures are no numbers; check its route and train: %w", err)}
	}
	row.setStart(a.StartTime)
	row.DistanceKM, row.DurationS, row.MaxSpeedKMH = a.DistanceKM, a.DurationS, a.MaxSpeedKMH
	row.WheelEnergyKWh, row.EnergyKWh, row.MaxDraftKN, row.MaxBuffKN = a.WheelEnergyKWh, a.EnergyKWh, a.MaxDraftKN, a.MaxBuffKN
	row.RunIns, row.RunOuts, row.ForceConfidence = uint32(a.Count(replay.RunIn)), uint32(a.Count(replay.RunOut)), string(a.Quality.Forces)

	brief, err := json.Marshal(digestOf(row.identity(), analysis, description.Route.Model()))
	if err != nil {
		return tripFault{fmt.Errorf("its start or its time zone cannot be written down: %w", err)}
	}
	r.reports = []reportRow{{row.ID, row.Revision, string(encoded), string(brief)}}
	r.figures[0] = newFiguresRow(row, analysis, description.Consist.Model())
	r.points = make([]pointRow, len(analysis.Grid))
	for i, p := range analysis.Grid {
		r.points[i] = newPointRow(row, i, p)
	}
	return nil
}
