package recorder

import (
	"context"
	"encoding/json"
	"slices"
)

const (
	// rememberedSamples is how many of the latest samples are recognised if they are sent again.
	// It is 11 days at one a second.
	rememberedSamples = 1_000_000
	// maxUndecided is the most samples that wait for a decision.
	// If two trips begin with more identical samples than this, the second loses the oldest of them.
	maxUndecided = 10_000
	// The waiting samples are taken as new once minUnknownSamples of the last 2 × minUnknownSamples are unknown, that
	// is, never seen before. Noise can make a repeated sample look unknown, but would not do so to half of them.
	minUnknownSamples = 30
	// minUnknownShare decides on the waiting samples when no more can come that would help.
	// They are taken as new if at least this share of them is unknown. It is a judgement, not a measured value.
	minUnknownShare = 0.25
)

// repeatFilter leaves out the samples that a source sends again, as it may after a crash.
//
// A sample is known if its fingerprint, a hash of its values, has been seen. That does not prove it a repeat.
// If the clock starts again at every boot, and the train starts from the same place, two days begin with the very same
// rows. So known samples wait in the table "undecided", in order of time, until later ones show whether they are
// repeats. To take a sample is to accept it as new.
//
//   - If the stream reaches the latest sample taken, or times that were never recorded, they were repeats.
//   - If it goes on with other values for times that were already recorded, they began a new trip, and are taken.
//
// The filter is stored as JSON, so its JSON keys must not change.
type repeatFilter struct {
	// LatestFingerprint and LatestTime are those of the latest sample that was taken.
	LatestFingerprint int64   `json:"latest_fingerprint"`
	LatestTime        float64 `json:"latest_time_s"`
	// Holding says that the table "undecided" has rows.
	Holding bool `json:"holding"`
}

// add returns the samples that are now known to be new, oldest first.
func (f *repeatFilter) add(ctx context.Context, tx *transaction, s *sample, clock *clockHistory) []*sample {
	// The stream has caught up with the latest sample taken, so all that waited were repeats.
	if s.Fingerprint == f.LatestFingerprint {
		f.dropUndecided(ctx, tx)
		return nil
	}
	known := tx.number(ctx, "SELECT count(*) FROM seen WHERE fingerprint = ?", s.Fingerprint) > 0
	if known {
		f.hold(ctx, tx, s, true)
		return nil
	}
	// An unknown sample is new if none wait before it, or if its time was never recorded. Otherwise it waits too.
	if !f.Holding || !clock.hasShown(ctx, tx, s.time()) {
		earlier := f.finish(ctx, tx)
		f.remember(ctx, tx, s)
		return append(earlier, s)
	}
	f.hold(ctx, tx, s, false)
	const countUnknown = "SELECT count(*) FROM (SELECT known FROM undecided ORDER BY time_s DESC LIMIT ?) WHERE NOT known"
	if tx.number(ctx, countUnknown, 2*minUnknownSamples) < minUnknownSamples {
		return nil
	}
	return f.takeUndecided(ctx, tx)
}

// finish decides on the samples that wait, when no more will come that could help. If enough of them are
// unknown, they are taken. Otherwise they are repeats, of which noise has changed a few.
func (f *repeatFilter) finish(ctx context.Context, tx *transaction) []*sample {
	if !f.Holding {
		return nil
	}
	if tx.number(ctx, "SELECT coalesce(avg(NOT known), 0) FROM undecided") >= minUnknownShare {
		return f.takeUndecided(ctx, tx)
	}
	f.dropUndecided(ctx, tx)
	return nil
}

// hold adds a sample to those that wait.
// Waiting samples with the same or a later time are dropped, since the source has gone back to an earlier time.
func (f *repeatFilter) hold(ctx context.Context, tx *transaction, s *sample, known bool) {
	encoded, err := json.Marshal(s)
	tx.fail(err)
	tx.exec(ctx, "DELETE FROM undecided WHERE time_s >= ?", s.time())
	tx.exec(ctx, "INSERT INTO undecided (time_s, known, sample) VALUES (?, ?, ?)", s.time(), known, encoded)
	f.Holding = true
}

func (f *repeatFilter) takeUndecided(ctx context.Context, tx *transaction) []*sample {
	samples := tx.samples(ctx, "SELECT sample FROM undecided ORDER BY time_s")
	// If every unknown sample is later than the latest sample taken, the source sent old samples again and then went
	// on. The old ones are true repeats, and are left out.
	if tx.number(ctx, "SELECT min(time_s) FROM undecided WHERE NOT known") > f.LatestTime {
		samples = slices.DeleteFunc(samples, func(s *sample) bool { return s.time() <= f.LatestTime })
	}
	f.dropUndecided(ctx, tx)
	for _, s := range samples {
		f.remember(ctx, tx, s)
	}
	return samples
}

func (f *repeatFilter) dropUndecided(ctx context.Context, tx *transaction) {
	if f.Holding {
		tx.exec(ctx, "DELETE FROM undecided")
	}
	f.Holding = false
}

func (f *repeatFilter) remember(ctx context.Context, tx *transaction, s *sample) {
	tx.exec(ctx, "INSERT OR IGNORE INTO seen (fingerprint) VALUES (?)", s.Fingerprint)
	f.LatestFingerprint = s.Fingerprint
	f.LatestTime = s.time()
}

// prune keeps the filter's tables within their limits.
func (f *repeatFilter) prune(ctx context.Context, tx *transaction) {
	tx.exec(ctx, "DELETE FROM seen WHERE sequence <= (SELECT max(sequence) FROM seen) - ?", rememberedSamples)
	if f.Holding {
		tx.exec(ctx, `DELETE FROM undecided
			WHERE time_s <= (SELECT time_s FROM undecided ORDER BY time_s DESC LIMIT 1 OFFSET ?)`, maxUndecided)
	}
}
