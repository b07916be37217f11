// Package analytics projects the event log into ClickHouse, and holds every query on the result.
// docs/clickhouse.md describes the tables.
package analytics

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"

	"github.com/drawbar-rail/drawbar/internal/disk"
	"github.com/drawbar-rail/drawbar/internal/embedded"
	"github.com/drawbar-rail/drawbar/internal/retry"
)

// Store is a connection to ClickHouse, with the tables up to date.
type Store struct {
	conn   driver.Conn
	engine *embedded.Engine // nil for a server
	layout layout
	films  films
}

// Options say which ClickHouse to use.
type Options struct {
	// DSN is that of a server, as in clickhouse://user@host:9440/database?secure=true. The database is drawbar by default.
	DSN string
	// Password, if not empty, replaces the DSN's. TLS, if not nil, turns TLS on with its certificates.
	Password string
	TLS      *tls.Config
	// Cluster, if not empty, makes the tables replicated and sharded over the cluster of that name.
	Cluster string

	// Folder is the data folder whose embedded engine is used or started, where there is no DSN.
	Folder string
	// Progress, if not nil, is told when the engine has to be fetched.
	Progress io.Writer
	// DiscardDamaged deletes tables with which the embedded engine does not start. They can be rebuilt from the log.
	DiscardDamaged bool
}

const (
	defaultDatabase = "drawbar"
	engineFolder    = "clickhouse"
)

// Exists reports whether a data folder holds embedded tables.
func Exists(folder string) bool {
	_, err := os.Stat(filepath.Join(folder, engineFolder))
	return err == nil
}

// Open connects, and migrates the tables.
func Open(ctx context.Context, options Options) (*Store, error) {
	s := &Store{}
	connection, err := s.locate(ctx, options)
	if err != nil {
		return nil, err
	}
	if s.layout, err = newLayout(connection.Auth.Database, options.Cluster); err == nil {
		s.layout.addSettings(connection.Settings)
		const patience = 5 * time.Second // for a ClickHouse that is just restarting
		away := func(err error) bool { return errors.Is(explain(connection, err), ErrUnreachable) }
		err = retry.While(ctx, patience, away, func() error { return s.layout.migrate(ctx, connection) })
	}
	if err == nil {
		s.conn, err = clickhouse.Open(connection)
	}
	if err != nil {
		return nil, errors.Join(explain(connection, err), s.release())
	}
	return s, nil
}

func (s *Store) locate(ctx context.Context, options Options) (*clickhouse.Options, error) {
	if options.DSN != "" {
		return serverAt(options)
	}
	folder := filepath.Join(options.Folder, engineFolder)
	if options.Progress == nil {
		options.Progress = io.Discard
	}
	var err error
	s.engine, err = embedded.Hold(ctx, folder, options.Progress)
	if full := disk.Explain(folder, err); full != err { //nolint:errorlint // the very same error means that there is room
		return nil, full
	} else if errors.Is(err, embedded.ErrStart) && options.DiscardDamaged {
		if err = embedded.Discard(folder); err == nil {
			s.engine, err = embedded.Hold(ctx, folder, options.Progress)
		}
	} else if errors.Is(err, embedded.ErrStart) {
		err = fmt.Errorf("%w\nIf its files are damaged, drawbar rebuild makes them anew from the event log", err)
	}
	if err != nil {
		return nil, err
	}
	return &clickhouse.Options{
		Addr: []string{folder}, Settings: clickhouse.Settings{}, MaxOpenConns: connections(),
		DialContext: func(ctx context.Context, _ string) (net.Conn, error) { return s.engine.Dial(ctx) },
		Auth:        clickhouse.Auth{Database: defaultDatabase, Username: embedded.User, Password: s.engine.Password},
	}, nil
}

// Close disconnects. The embedded engine ends unless another command is using it.
func (s *Store) Close() error { return errors.Join(s.conn.Close(), s.release()) }

func (s *Store) release() error {
	if s.engine == nil {
		return nil
	}
	return s.engine.Release()
}

// Ping reports whether ClickHouse answers.
func (s *Store) Ping(ctx context.Context) error { return s.conn.Ping(ctx) }

// insert writes structs as the rows of a table, in one batch.
func insert[Row any](ctx context.Context, s *Store, table string, rows []Row) error {
	if len(rows) == 0 {
		return nil
	}
	batch, err := s.conn.PrepareBatch(ctx, "INSERT INTO "+table)
	if err == nil {
		defer func() { _ = batch.Close() }() // nothing is left to close once it is sent
		for i := 0; i < len(rows) && err == nil; i++ {
			err = batch.AppendStruct(&rows[i])
		}
	}
	if err == nil {
		err = batch.Send()
	}
	const notEnoughSpace = 243
	if exception, ok := errors.AsType[*clickhouse.Exception](err); ok && exception.Code == notEnoughSpace {
		return fmt.Errorf("ClickHouse's disk is full; free some space, and the events wait in the log until then (%w)", err)
	} else if err != nil {
		return fmt.Errorf("write the table %s in ClickHouse: %w", table, err)
	}
	return nil
}

// selectOf runs a query on {ids:Array(String)}, in parts that stay below the server's limit on the size of a query.
func selectOf[Row any](ctx context.Context, s *Store, query string, ids []string, more ...any) (all []Row, err error) {
	for part := range slices.Chunk(ids, 2000) {
		var rows []Row
		if err := s.conn.Select(ctx, &rows, query, append([]any{clickhouse.Named("ids", part)}, more...)...); err != nil {
			return nil, fmt.Errorf("read ClickHouse: %w", err)
		}
		all = append(all, rows...)
	}
	return all, nil
}
