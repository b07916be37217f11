package projector

// This file has the rule for when a trip is analysed again, and needs no database. isOutdated alone decides.
// It needs all the trip's events to be read and applied, so two cheaper tests first choose the trips that are worth
// asking about: samplesMayOutdate for a batch, and backlogCondition for the trips that no batch touches.
//
// A trip's facts are the events that bear on its result. A revision orders its results, by the number of facts and then
// by the model's version. An epoch is a number that rises with each rebuild of the tables.

import (
	"fmt"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/internal/tables"
	"github.com/drawbar-rail/drawbar/analytics/report"
)

// isOutdated reports whether a recording's stored result must be worked out again. With no result, stored is zero.
// The revision is the one that the result would get now, and the budget is the time that this worker allows for one
// trip.
func isOutdated(stored tables.TripRow, revision, epoch uint64, budget time.Duration) bool {
	switch {
	case stored.Revision != revision:
		// A greater one comes from a worker that has seen more facts, or has a newer model.
		return stored.Revision < revision
	case stored.Epoch != epoch:
		// The result was written before a rebuild, or during one by a worker that may have read half-swapped tables.
		return true
	default:
		// A trip that ran out of time is tried again by a worker that allows it more.
		return stored.TimedOutS > 0 && stored.TimedOutS < budget.Seconds()
	}
}

// samplesMayOutdate reports whether a batch that brings only more samples can outdate a stored result. Samples do not
// count in the revision of a recording that has never finished, so a live trip's events need not be read for each
// batch.
func samplesMayOutdate(stored tables.TripRow, epoch uint64) bool {
	neverStored := stored.ID == ""
	return neverStored || stored.Finished || stored.Epoch != epoch
}

// backlogCondition is isOutdated in SQL, for rows of trips whose facts and epoch have not changed:
// either the model is older, or the trip ran out of a smaller budget. A trip that was put off as slow to analyse is
// stored with model version zero, so it counts as older too.
func backlogCondition(budget time.Duration) string {
	return fmt.Sprintf("model_version < %d OR timed_out_s > 0 AND timed_out_s < %v", report.ModelVersion, budget.Seconds())
}

// joinedByOlderModel reports whether an older model made a stored row part of a larger trip than this model does.
// Such a row counts more facts than the new one will, so no insert could replace it, and it must be deleted.
func joinedByOlderModel(stored tables.TripRow, revision uint64) bool {
	return stored.ModelVersion > 0 && stored.ModelVersion < report.ModelVersion && stored.Revision > revision
}
