// Package analytics projects the event log into ClickHouse, and holds every query on the result.
// docs/storage.md describes the tables.
package analytics

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"path/filepath"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"
	"github.com/gofrs/flock"
	"github.com/pressly/goose/v3"
	goosedb "github.com/pressly/goose/v3/database"

	"github.com/drawbar-rail/drawbar/analytics/internal/embedded"
)

//go:embed migrations/*.sql
var migrations embed.FS

const database = "drawbar"

// tables are emptied in this order by a rebuild: the checkpoint first, so that one cut short starts over.
var tables = []string{"checkpoints", "trips", "reports", "trajectories", "samples", "trip_starts"}

// Store is a connection to ClickHouse, with the tables up to date.
type Store struct {
	conn   driver.Conn
	engine *embedded.Engine
	folder string
}

// Options say which ClickHouse to use.
type Options struct {
	// Folder is the data folder, whose embedded engine is used or started.
	Folder string
	// Progress, if not nil, is told when the engine has to be fetched.
	Progress io.Writer
	// DiscardDamaged deletes tables with which the engine does not start. They can be rebuilt from the log.
	DiscardDamaged bool
}

// Open connects, and migrates the tables.
func Open(ctx context.Context, options Options) (*Store, error) {
	s := &Store{folder: filepath.Join(options.Folder, "clickhouse")}
	if options.Progress == nil {
		options.Progress = io.Discard
	}
	var err error
	s.engine, err = embedded.Hold(ctx, s.folder, options.Progress)
	if errors.Is(err, embedded.ErrStart) && options.DiscardDamaged {
		if err = embedded.Discard(s.folder); err == nil {
			s.engine, err = embedded.Hold(ctx, s.folder, options.Progress)
		}
	} else if errors.Is(err, embedded.ErrStart) {
		err = fmt.Errorf("%w\nIf its files are damaged, drawbar rebuild makes them anew from the event log", err)
	}
	if err != nil {
		return nil, err
	}
	if err = s.alone(ctx, "migrate", func() error { return s.migrate(ctx) }); err == nil {
		s.conn, err = clickhouse.Open(s.connection(database))
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("prepare ClickHouse: %w", err), s.engine.Release())
	}
	return s, nil
}

// Close disconnects. The embedded engine ends unless another command is using it.
func (s *Store) Close() error { return errors.Join(s.conn.Close(), s.engine.Release()) }

func (s *Store) connection(database string) *clickhouse.Options {
	return &clickhouse.Options{
		Addr:        []string{"embedded"},
		DialContext: func(ctx context.Context, _ string) (net.Conn, error) { return s.engine.Dial(ctx) },
		Auth:        clickhouse.Auth{Database: database, Username: embedded.User, Password: s.engine.Password},
		// Rows are batched here, and must be on disk before the checkpoint is.
		Settings: clickhouse.Settings{"async_insert": 0},
	}
}

// alone keeps other commands on this data folder from doing the same job at the same time.
func (s *Store) alone(ctx context.Context, job string, do func() error) error {
	lock := flock.New(filepath.Join(s.folder, job+".lock"))
	if _, err := lock.TryLockContext(ctx, 50*time.Millisecond); err != nil {
		return err
	}
	return errors.Join(do(), lock.Unlock())
}

func (s *Store) migrate(ctx context.Context) (err error) {
	server := clickhouse.OpenDB(s.connection(""))
	_, err = server.ExecContext(ctx, "CREATE DATABASE IF NOT EXISTS "+database+" ENGINE = Atomic")
	if err := errors.Join(err, server.Close()); err != nil {
		return err
	}
	db := clickhouse.OpenDB(s.connection(database))
	defer func() { err = errors.Join(err, db.Close()) }()
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return err
	}
	if err := startVersions(ctx, db); err != nil {
		return err
	}
	provider, err := goose.NewProvider(goose.DialectClickHouse, db, files)
	if err != nil {
		return err
	}
	have, known, err := provider.GetVersions(ctx)
	if err != nil || have == known {
		return err
	}
	if have > known {
		return fmt.Errorf("the tables are at version %d, from a newer drawbar; this one knows up to %d", have, known)
	}
	_, err = provider.Up(ctx)
	return err
}

// startVersions makes goose's own table. Left to itself goose looks for it with a query that fails,
// after which the driver gives the connection up.
func startVersions(ctx context.Context, db *sql.DB) error {
	versions, err := goosedb.NewStore(goosedb.DialectClickHouse, goose.DefaultTablename)
	if err == nil {
		err = versions.CreateVersionTable(ctx, db)
	}
	if err == nil {
		_, err = versions.GetMigration(ctx, db, 0)
	}
	if errors.Is(err, goosedb.ErrVersionNotFound) {
		err = versions.Insert(ctx, db, goosedb.InsertRequest{Version: 0})
	}
	return err
}

// insert writes structs as the rows of a table, in one batch.
func insert[Row any](ctx context.Context, s *Store, table string, rows []Row) error {
	if len(rows) == 0 {
		return nil
	}
	batch, err := s.conn.PrepareBatch(ctx, "INSERT INTO "+table)
	if err != nil {
		return fmt.Errorf("write %s: %w", table, err)
	}
	defer func() { _ = batch.Close() }() // nothing is left to close once it is sent
	for i := range rows {
		if err := batch.AppendStruct(&rows[i]); err != nil {
			return fmt.Errorf("write %s: %w", table, err)
		}
	}
	if err := batch.Send(); err != nil {
		return fmt.Errorf("write %s: %w", table, err)
	}
	return nil
}
