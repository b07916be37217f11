package analytics

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

// result is what is stored of trips.
type result struct {
	rows    []tripRow
	figures []figuresRow
	reports []reportRow
	points  []pointRow
}

func (r *result) append(other result) {
	r.rows = append(r.rows, other.rows...)
	r.figures = append(r.figures, other.figures...)
	r.reports = append(r.reports, other.reports...)
	r.points = append(r.points, other.points...)
}

// newResult gives the rows of a trip that has not been analysed: one for each recording, of which the first stands for the trip.
func newResult(trip life.Trip, description *events.TripStarted, epoch uint64, modelVersion uint32) (r result) {
	for _, recording := range trip {
		row := tripRow{
			ID: recording.ID, Revision: revisionOf(trip, uint64(modelVersion)), ModelVersion: modelVersion,
			Epoch: epoch, Partition: recording.Events[0].Partition,
			State: life.Merged, MergedInto: trip[0].ID, Finished: recording.Finished, Locomotive: recording.Locomotive,
		}
		row.FirstS, row.LastS = recording.Extent()
		row.describe(description)
		r.rows = append(r.rows, row)
		r.figures = append(r.figures, figuresRow{ID: row.ID, Revision: row.Revision})
	}
	lead := &r.rows[0]
	lead.MergedInto = ""
	lead.State, lead.Reason = trip.State()
	return r
}

// resultOf gives a trip's analysis a limited time. A fault of the trip itself is stored as its failure. The error is for faults of the store.
func (s *session) resultOf(ctx context.Context, trip life.Trip, epoch uint64, limit time.Duration) (result, error) {
	description := trip.Description()
	r := newResult(trip, description, epoch, report.ModelVersion)
	lead := &r.rows[0]
	if lead.State != life.Analysed {
		return r, nil
	}
	analysis, err := s.Store.analyse(ctx, trip, description, limit)
	if err == nil {
		err = recovering(func() error { return r.add(analysis, description) })
	}
	fault, ofTrip := errors.AsType[tripFault](err)
	if !ofTrip {
		return r, err
	}
	timedOut := errors.Is(fault.error, errOutOfTime)
	if timedOut && limit < s.tripBudget() {
		// With model version zero the row is outdated from the start, and does not replace an older model's result.
		r = newResult(trip, description, epoch, 0)
		r.rows[0].State = life.Analysing
		return r, nil
	}
	r = newResult(trip, description, epoch, report.ModelVersion)
	r.rows[0].State, r.rows[0].Reason = life.Failed, fault.Error()
	if timedOut {
		r.rows[0].TimedOutS = limit.Seconds()
	}
	return r, nil
}

// tripFault is why a trip cannot be analysed, however often it is tried.
type tripFault struct{ error }

var errOutOfTime = errors.New("its analysis ran out of time")

// analyseTrip is a variable so that tests can make a trip hang or panic.
var analyseTrip = report.AnalyzeContext

// analyse reads a trip's samples and analyses them. Only the analysis counts against the limit, since a slow store is not the trip's fault.
func (s *Store) analyse(ctx context.Context, trip life.Trip, description *events.TripStarted, limit time.Duration) (*report.Trip, error) {
	var recorded *train.Trip
	var notes []string
	if err := recovering(func() (err error) { recorded, notes, err = s.recorded(ctx, trip); return err }); err != nil {
		return nil, err
	}
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	// The analysis has a goroutine of its own, so that even one that never looks at its context can be left behind.
	var analysis *report.Trip
	finished, analyse := make(chan error, 1), analyseTrip
	go func() {
		finished <- recovering(func() (err error) {
			analysis, err = analyse(limited, recorded, description.Route.Model(), description.Consist.Model(), replay.Options{})
			if err == nil {
				err = analysis.Analysis.Impossible()
			} else if !errors.As(err, new(*train.RangeError)) {
				return tripFault{err}
			}
			if err != nil {
				return tripFault{fmt.Errorf("%w; give it the right train or route with drawbar correct", err)}
			}
			return nil
		})
	}()
	var err error
	select {
	case err = <-finished:
	case <-limited.Done():
		err = limited.Err()
	}
	switch {
	case err == nil:
		analysis.Analysis.Warnings = slices.Insert(analysis.Analysis.Warnings, 0, slices.Concat(description.Notes, notes)...)
		return analysis, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case limited.Err() != nil:
		return nil, tripFault{fmt.Errorf("%w: it took longer than its budget of %s; check its train and route and correct or withdraw it, "+
			"or give a larger --trip-budget", errOutOfTime, limit)}
	}
	return nil, err
}

// recovering turns a panic into the trip's failure, so that one trip that the model cannot take does not block the log for ever.
func recovering(work func() error) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			firstLine, _, _ := strings.Cut(fmt.Sprint(fault), "\n")
			err = tripFault{fmt.Errorf("the analysis broke down, which is a fault in drawbar: %s", firstLine)}
		}
	}()
	return work()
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
