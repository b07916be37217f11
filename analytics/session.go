package analytics

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/retry"
)

// session is a worker's time in charge of some partitions. All that it remembers can be read from the tables again.
type session struct {
	*Worker
	partitions []int
	// verified holds, by partition, the offset of a checkpoint that is known to be of this log.
	verified map[int]int64
	// progress is told while a long batch is getting on, so that the worker is not taken for stalled.
	progress progress
	// outdated lists, from the newest, the trips whose results are still those of an older model.
	outdated []string
	slow     slowTrips
	// reporting keeps Done and Projected from being called at once, by the session and by a slow trip.
	reporting sync.Mutex
}

func (w *Worker) newSession(partitions []int) *session {
	return &session{Worker: w, partitions: partitions, verified: map[int]int64{}}
}

func (w *Worker) sessionOfWholeLog(ctx context.Context) (*session, error) {
	spans, err := w.Log.Spans(ctx)
	partitions := make([]int, len(spans))
	for i := range partitions {
		partitions[i] = i
	}
	return w.newSession(partitions), err
}

func (s *session) catchUp(ctx context.Context) error {
	if err := s.processNew(ctx); err != nil {
		return err
	}
	closed, err := s.closeSilent(ctx)
	if err == nil && closed > 0 {
		err = s.processNew(ctx)
	}
	if err != nil {
		return err
	}
	return s.finishBacklog(ctx)
}

// The rhythm of a worker that follows the log.
const (
	// pollEvery is how often it asks the log for new events.
	pollEvery = 200 * time.Millisecond
	// lookEvery is how often an idle one asks ClickHouse about a rebuild, silent trips, and trips that wait for analysis.
	lookEvery = 3 * time.Second
	// retryAfter is its pause after a fault.
	retryAfter = time.Second
)

func (s *session) follow(ctx context.Context) {
	defer s.slow.wait()
	trouble := retry.Trouble{Logger: s.logger(), Doing: "processing"}
	var reached []eventlog.Span
	var lookedAt time.Time
	step := func() error {
		looking := time.Since(lookedAt) > lookEvery
		// Tables that cannot be mended can still take new trips, so this fault waits until the end of the step.
		var mendErr error
		if looking {
			mendErr = s.checkAndMend(ctx)
		}
		spans, err := s.Log.Spans(ctx)
		if err == nil && (looking || !slices.Equal(spans, reached)) {
			err = s.processUpTo(ctx, spans)
		}
		reached = spans
		if err == nil && looking {
			lookedAt = time.Now()
			if _, err = s.closeSilent(ctx); err == nil {
				err = s.listBacklog(ctx)
			}
		}
		if err == nil {
			s.startSlowTrips(ctx)
			err = s.renewSome(ctx)
		}
		return errors.Join(mendErr, err)
	}
	for pause := time.Duration(0); retry.Pause(ctx, pause); {
		err := step()
		trouble.Note(ctx, err)
		switch {
		case err != nil:
			// ClickHouse may have been restarted, which is when it drops a damaged part.
			s.Store.lastCheck.doubt()
			reached, pause = nil, retryAfter
			clear(s.verified)
		case len(s.outdated) > 0:
			pause = 0
		default:
			pause = pollEvery
		}
	}
}

// processNew processes the session's partitions up to their present ends.
func (s *session) processNew(ctx context.Context) error {
	spans, err := s.Log.Spans(ctx)
	if err != nil {
		return err
	}
	return s.processUpTo(ctx, spans)
}

// processUpTo processes the session's partitions up to the ends of some spans. One whose history is missing does not hold up the others.
func (s *session) processUpTo(ctx context.Context, spans []eventlog.Span) error {
	blocked := map[int]error{}
	for {
		at, err := s.verifiedCheckpoints(ctx)
		if err != nil {
			return err
		}
		behind := slices.DeleteFunc(slices.Clone(s.partitions), func(p int) bool { return at.of(p).Next >= spans[p].End || blocked[p] != nil })
		if len(behind) == 0 {
			var faults []error
			for _, partition := range s.partitions {
				faults = append(faults, blocked[partition])
			}
			return errors.Join(faults...)
		}
		b, err := s.read(ctx, at, behind, blocked)
		if err == nil {
			err = s.project(ctx, b)
		}
		if err != nil {
			return err
		}
	}
}

// verifiedCheckpoints reads the checkpoints, and refuses those of another log. Other workers' partitions are verified only once.
func (s *session) verifiedCheckpoints(ctx context.Context) (checkpoints, error) {
	at, err := s.Store.checkpoints(ctx)
	if err != nil {
		return at, err
	}
	unverified := checkpoints{byPartition: map[int]checkpointRow{}}
	for partition, checkpoint := range at.byPartition {
		next, seen := s.verified[partition]
		if !seen || next != checkpoint.Next && slices.Contains(s.partitions, partition) {
			unverified.byPartition[partition] = checkpoint
		}
	}
	if err := unverified.verify(ctx, s.Log); err != nil {
		return at, err
	}
	for partition, checkpoint := range unverified.byPartition {
		s.verified[partition] = checkpoint.Next
	}
	return at, nil
}

// progress writes unchanged checkpoints again with a later time, during work that is too long to wait for the next ones.
type progress struct {
	unchanged []checkpointRow
	writtenAt time.Time
}

func (p *progress) begin(at checkpoints, partitions []int) {
	p.unchanged, p.writtenAt = nil, time.Now()
	for _, partition := range partitions {
		p.unchanged = append(p.unchanged, at.of(partition))
	}
}

func (p *progress) note(ctx context.Context, store *Store) error {
	if time.Since(p.writtenAt) < stalledAfter/8 {
		return nil
	}
	p.writtenAt = time.Now()
	for i := range p.unchanged {
		p.unchanged[i].Progressed = p.writtenAt
	}
	return insert(ctx, store, "checkpoints", p.unchanged)
}
