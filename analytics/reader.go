package analytics

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
)

// OpenReader connects to the server of options.DSN and changes nothing there, whatever the account may do.
// The tables must be those of this version of drawbar.
func OpenReader(ctx context.Context, options Options) (*Store, error) {
	settings, err := serverAt(options)
	if err != nil {
		return nil, err
	}
	s := &Store{conn: &connection{}}
	if s.layout, err = newLayout(settings.Auth.Database, options.Cluster); err != nil {
		return nil, err
	}
	s.layout.addSettings(settings.Settings)
	if err = s.layout.upToDate(ctx, settings); err == nil {
		s.conn.pool, err = clickhouse.Open(settings)
	}
	if err != nil {
		return nil, explain(settings, err)
	}
	return s, nil
}

func (l layout) upToDate(ctx context.Context, settings *clickhouse.Options) error {
	server := clickhouse.OpenDB(forSQL(settings, ""))
	have, versionErr := l.version(ctx, server)
	migrations, err := l.migrations()
	switch err := errors.Join(versionErr, err, server.Close()); {
	case err != nil:
		return err
	case have == 0:
		return fmt.Errorf("this account sees none of drawbar's tables in the database %s; run drawbar process to make them, and grant the account SELECT on them", l.database)
	case have != len(migrations):
		return fmt.Errorf("the tables are at version %d, and this reader knows version %d; use the reader and the drawbar of one release, and run drawbar process", have, len(migrations))
	}
	return nil
}

// MayWrite reports whether the account may add rows to the trips.
func (s *Store) MayWrite(ctx context.Context) (bool, error) {
	var granted uint8
	if err := s.conn.SelectRow(ctx, []any{&granted}, "CHECK GRANT INSERT ON `"+s.layout.database+"`.trips"); err != nil {
		return false, fmt.Errorf("read the account's grants: %w", err)
	}
	return granted != 0, nil
}

// Holdings is the number of analysed trips, and when the first and the last of them started.
type Holdings struct {
	Trips       uint64
	First, Last time.Time
	// Undated counts those that have no usable date. First and Last are zero if that is all of them.
	Undated uint64
}

// Holdings tells a reader which periods are worth asking about.
func (s *Store) Holdings(ctx context.Context) (h Holdings, err error) {
	query := fmt.Sprintf(`SELECT count(), minIf(start_time, %[1]s), maxIf(start_time, %[1]s), countIf(NOT %[1]s)
		FROM trips FINAL WHERE state = 'analysed'`, hasUsableDate)
	if err := s.conn.SelectRow(ctx, []any{&h.Trips, &h.First, &h.Last, &h.Undated}, query); err != nil {
		return h, fmt.Errorf("count the trips: %w", err)
	}
	h.First, h.Last = usableOrZero(h.First), usableOrZero(h.Last)
	return h, nil
}
