// Package integrity finds the rows that the tables have lost.
//
// ClickHouse stores a table's rows in folders called parts. It drops a part whose files are damaged, and answers
// without its rows. So the tables are checked against each other. The checkpoints, which record how far the event log
// has been processed, say how many events must be stored. The events say which samples, results and verdicts
// (reviewers' decisions on findings) must be stored. Start with [Checker.Check]. losses.go has the queries. Package
// projector restores what is lost.
package integrity

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/internal/tables"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/retry"
)

// Loss is something that the tables should hold and do not.
type Loss struct {
	Partition int
	// TripID is empty where it is not known whose rows they were.
	TripID string
	// OfFacts says that events, samples or verdicts are lost, and must be read from the log again. If it is false, a
	// trip's results are lost, and the trip must be analysed again.
	OfFacts bool
}

// Checker checks one set of tables. It remembers the last outcome, and says when the next check is due.
type Checker struct {
	db *tables.DB

	lock sync.Mutex
	// losses, checkedAt and took are the outcome, the end and the duration of the last check.
	losses    []Loss
	checkedAt time.Time
	took      time.Duration
	// suspect says that a worker has met an error since the last check, so rows may have been lost.
	suspect bool
	// unrestored are the losses that were still there after a worker had tried to restore them.
	unrestored []Loss
}

// NewChecker gives a checker whose first check is due.
func NewChecker(db *tables.DB) *Checker { return &Checker{db: db} }

// Check searches the tables for losses. If it finds any, it searches again, and reports only those found both times. A
// single search could run between two of a worker's writes, and take rows not yet written for lost.
func (c *Checker) Check(ctx context.Context) ([]Loss, error) {
	const betweenSearches = 200 * time.Millisecond
	began := time.Now()
	losses, err := findLosses(ctx, c.db)
	if err == nil && len(losses) > 0 {
		retry.Pause(ctx, betweenSearches)
		foundFirst := map[Loss]bool{}
		for _, loss := range losses {
			foundFirst[loss] = true
		}
		losses, err = findLosses(ctx, c.db)
		losses = slices.DeleteFunc(losses, func(loss Loss) bool { return !foundFirst[loss] })
	}
	if err != nil {
		return nil, fmt.Errorf("check the tables: %w", err)
	}
	c.record(losses, time.Since(began))
	return losses, nil
}

func (c *Checker) record(losses []Loss, took time.Duration) {
	c.lock.Lock()
	defer c.lock.Unlock()
	c.losses = losses
	c.checkedAt = time.Now()
	c.took = took
	c.suspect = false
}

// MarkSound records that the tables have just been made anew.
func (c *Checker) MarkSound() { c.record(nil, 0) }

// MarkSuspect brings the next check forward.
func (c *Checker) MarkSuspect() {
	c.lock.Lock()
	defer c.lock.Unlock()
	c.suspect = true
}

// Known gives what the last check found.
func (c *Checker) Known() []Loss {
	c.lock.Lock()
	defer c.lock.Unlock()
	return c.losses
}

// Due reports whether it is time for a check. It spaces the checks so that they take at most a hundredth of the time,
// or a tenth while the tables are suspect. Losses that no worker has tried to restore make a check due at once.
func (c *Checker) Due() bool {
	const usualInterval = 10 * time.Minute
	c.lock.Lock()
	defer c.lock.Unlock()
	if len(c.losses) > 0 && !slices.Equal(c.losses, c.unrestored) {
		return true
	}
	if c.suspect || len(c.losses) > 0 {
		return time.Since(c.checkedAt) > 10*c.took
	}
	return time.Since(c.checkedAt) > max(usualInterval, 100*c.took)
}

// GiveUpOn records the losses that remain after a worker has tried to restore them.
func (c *Checker) GiveUpOn(losses []Loss) {
	c.lock.Lock()
	defer c.lock.Unlock()
	c.unrestored = losses
}

// HasGivenUpOn reports whether a worker has already tried in vain to restore just these losses.
func (c *Checker) HasGivenUpOn(losses []Loss) bool {
	c.lock.Lock()
	defer c.lock.Unlock()
	return slices.Equal(losses, c.unrestored)
}

// Describe sums up losses in one message for the user, or in none if there are none.
func Describe(losses []Loss) []string {
	if len(losses) == 0 {
		return nil
	}
	trips := 0
	for _, loss := range losses {
		if loss.TripID != "" {
			trips++
		}
	}
	what := "some events or verdicts"
	if trips > 0 {
		what = "rows of " + phrase.Count(trips, "trip")
	}
	return []string{"the tables in ClickHouse are damaged: they have lost " + what + ", so totals may be wrong; " +
		"drawbar process, or a running drawbar serve, restores them from the event log, and so does drawbar rebuild"}
}
