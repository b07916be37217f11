package analytics

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

// rebuiltTables come from the log. They are swapped in this order: facts, details, summaries, and last what says how far they have come.
var rebuiltTables = []string{"samples", "reviews", "events", "reports", "trajectories", "figures", "trips", "checkpoints", "epochs"}

// Rebuild processes the whole log again, into new tables beside those in use, and then swaps them in.
// Until then the old tables answer as before, and if it fails they stay. It needs nothing of them, so they may be damaged.
// Without SkipMissing it refuses a log that has lost what the old tables still have.
func (w *Worker) Rebuild(ctx context.Context) error {
	spans, err := w.Log.Spans(ctx)
	if err != nil {
		return err
	}
	for partition, span := range spans {
		if span.First > 0 && !w.SkipMissing {
			return fmt.Errorf("%w, so a rebuild would lose their trips; import a backup into a new log, or give --skip-missing",
				&eventlog.MissingError{Partition: partition, To: span.First})
		}
	}
	if err := w.Store.createTables(ctx); err != nil {
		return err
	}
	if _, err := w.Store.readEntryRows(ctx); errors.Is(err, ErrDamaged) {
		return fmt.Errorf("%w\nA rebuild does not replace the tables settings, roster and erasures. Drop the damaged one in ClickHouse, "+
			"and rebuild: settings and erasures come back from the log, and names from a backup or the roster's file", errors.Unwrap(err))
	}
	// An earlier rebuild may have been killed. One that is still running fails here, and this one does its work.
	if err := w.Store.dropRebuilt(ctx, `\d+`); err != nil {
		return err
	}

	epoch := w.Store.nextEpoch(ctx)
	fresh := &Store{conn: w.Store.conn, layout: w.Store.layout}
	fresh.layout.suffix = fmt.Sprint(rebuildInfix, epoch)
	err = w.fill(ctx, fresh, epoch)
	if err == nil {
		err = w.compareWithOld(ctx, fresh)
	}
	if err == nil {
		err = w.Store.swapIn(ctx, fresh, epoch)
	}
	// What has the rebuild's names now is either the old tables, or new ones that are not wanted.
	const timeToTidy = time.Second // after an interruption; the next rebuild drops what is left
	tidying, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(timeToTidy, cancel) })()
	if dropErr := w.Store.dropRebuilt(tidying, fmt.Sprint(epoch)); err != nil || dropErr != nil {
		return errors.Join(explainRebuildFault(err), dropErr)
	}
	w.Store.lastCheck.record(nil, 0)
	if err := w.Store.logEntries(ctx, w.Log); err != nil {
		return err
	}
	return w.CatchUp(ctx)
}

// rebuildInfix stands between a table's name and the epoch, in the name that it has during a rebuild.
const rebuildInfix = "_rebuild_"

func explainRebuildFault(err error) error {
	const unknownTable = 60
	if exception, ok := errors.AsType[*clickhouse.Exception](err); ok && exception.Code == unknownTable {
		return errors.New("this rebuild's tables are gone; another rebuild has probably been started, and does the work")
	}
	return err
}

// nextEpoch is above every epoch that a worker may still hold, even if the table of epochs cannot be read.
// It leaves the one below it free for the time of the swap.
func (s *Store) nextEpoch(ctx context.Context) uint64 {
	var last uint64
	_ = s.conn.SelectRow(ctx, []any{&last}, "SELECT max(epoch) FROM epochs")
	return max(last, uint64(time.Now().UnixMilli())) + 2
}

// fill makes a rebuild's tables, and processes the log into them.
func (w *Worker) fill(ctx context.Context, fresh *Store, epoch uint64) error {
	if err := fresh.createTables(ctx); err != nil {
		return err
	}
	epochs := []epochRow{{Epoch: epoch}}
	if group, err := w.Store.groupName(ctx); err == nil { // running workers and later ones then stay in one group
		epochs = append(epochs, epochRow{Name: group})
	}
	if err := insert(ctx, fresh, "epochs", epochs); err != nil {
		return err
	}
	filler := *w
	filler.Store = fresh
	s, err := filler.sessionOfWholeLog(ctx)
	if err != nil {
		return err
	}
	// The second round takes in what arrived during the first, so that the pages lose nothing by the swap.
	for range 2 {
		if err := s.processNew(ctx); err != nil {
			return err
		}
		if err := s.finishBacklog(ctx); err != nil {
			return err
		}
	}
	return nil
}

// compareWithOld refuses new tables that lack events which the old ones have, and warns if they have fewer trips.
// Old tables that cannot be read have nothing to lose.
func (w *Worker) compareWithOld(ctx context.Context, fresh *Store) error {
	damaged, err := fresh.unreadableEvents(ctx, "'damaged'", 1000)
	if err != nil {
		return err
	}
	if len(damaged) > 0 && !w.SkipMissing {
		places := lists.Map(damaged, func(e life.Event) clickhouse.GroupSet {
			return clickhouse.GroupSet{Value: []any{e.Partition, e.Offset}}
		})
		var stillHeld []life.Event
		_ = w.Store.conn.Select(ctx, &stillHeld, "SELECT log_partition, log_offset FROM events WHERE kind != 'damaged' "+
			"AND (log_partition, log_offset) IN (?) ORDER BY log_partition, log_offset", places)
		if len(stillHeld) > 0 {
			return fmt.Errorf("%w: %s of it cannot be read, from offset %d of partition %d. The tables still have them, and stay as they were. "+
				"To mend the log, %s. To rebuild without those events, give --skip-missing",
				eventlog.ErrDamaged, phrase.Count(len(stillHeld), "event"), stillHeld[0].Offset, stillHeld[0].Partition, eventlog.WayOutOfDamage)
		}
	}
	var before, after uint64
	_ = w.Store.conn.SelectRow(ctx, []any{&before}, "SELECT count() FROM trips FINAL WHERE state != 'merged'")
	if err := w.Store.conn.SelectRow(ctx, []any{&after}, "SELECT count() FROM "+fresh.final("trips")+" WHERE state != 'merged'"); err != nil {
		return err
	}
	if after < before {
		w.logger().WarnContext(ctx, "the log gives fewer trips than the old tables had", "before", before, "after", after)
	}
	return nil
}

// swapIn exchanges a rebuild's tables with those in use. ClickHouse exchanges only one pair at a time, and workers may be writing.
// So it first starts an epoch of its own, which voids every checkpoint, and the rebuild's epoch comes with the last table.
// If it is cut short between the two, workers process the log again into the tables as they then are.
func (s *Store) swapIn(ctx context.Context, fresh *Store, epoch uint64) error {
	err := insert(ctx, s, "epochs", []epochRow{{Epoch: epoch - 1}})
	for _, table := range rebuiltTables {
		if err == nil {
			err = s.exchange(ctx, table, fresh)
		}
	}
	if err != nil {
		return fmt.Errorf("swap the new tables in: %w; run the rebuild again", err)
	}
	return nil
}

func (s *Store) exchange(ctx context.Context, table string, fresh *Store) error {
	const unsupportedMethod, notImplemented = 1, 48
	used, rebuilt := s.layout.local(table), fresh.layout.local(table)
	err := s.conn.Exec(ctx, "EXCHANGE TABLES "+used+" AND "+rebuilt+s.layout.everywhere())
	if exception, ok := errors.AsType[*clickhouse.Exception](err); ok && (exception.Code == unsupportedMethod || exception.Code == notImplemented) {
		// Some file systems cannot exchange two names. There the table is absent for a moment.
		return s.conn.Exec(ctx, fmt.Sprintf("RENAME TABLE %[1]s TO %[2]s_old, %[2]s TO %[1]s%[3]s", used, rebuilt, s.layout.everywhere()))
	}
	return err
}

// dropRebuilt drops the tables that have a rebuild's names, where its epoch matches a regular expression.
func (s *Store) dropRebuilt(ctx context.Context, epoch string) error {
	var tables []struct {
		Name string `ch:"name"`
	}
	if err := s.conn.Select(ctx, &tables, "SELECT name FROM system.tables WHERE database = ? ORDER BY name", s.layout.database); err != nil {
		return err
	}
	ofRebuild := regexp.MustCompile(`^[a-z]+` + rebuildInfix + epoch + `(_shard)?(_old)?$`)
	for _, table := range tables {
		if ofRebuild.MatchString(table.Name) {
			// A server by default refuses to drop a table of over 50 GB.
			drop := fmt.Sprintf("DROP TABLE IF EXISTS `%s`.%s%s SYNC SETTINGS max_table_size_to_drop = 0", s.layout.database, table.Name, s.layout.everywhere())
			if err := s.conn.Exec(ctx, drop); err != nil {
				return fmt.Errorf("drop the table %s, which a rebuild has left: %w", table.Name, err)
			}
		}
	}
	return nil
}
