// Package analytics projects the event log into ClickHouse, and holds every query on the result.
// docs/contributor/clickhouse.md describes the tables.
package analytics

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"

	"github.com/ClickHouse/clickhouse-go/v2"
)

// Store is a connection to ClickHouse, with the tables up to date.
type Store struct {
	conn   *connection
	layout layout
	films  films
	// lastCheck is the outcome of the last time that this process held the tables against each other.
	lastCheck checkRecord
	// unloggedEntries says that this process has stored settings or erasures which the log may lack.
	unloggedEntries atomic.Bool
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
	// Progress, if not nil, is told when the engine has to be fetched, and when damaged tables are set aside.
	Progress io.Writer
	// DiscardDamaged starts afresh where the tables are too damaged to be opened, so that they can be rebuilt from the log.
	// Those of the embedded engine are moved to a folder beside the new ones. The settings and the roster are kept.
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
	if options.Progress == nil {
		options.Progress = io.Discard
	}
	if options.DSN != "" {
		return openServer(ctx, options)
	}
	s, err := openEmbedded(ctx, options)
	if options.DiscardDamaged && errors.Is(err, ErrDamaged) {
		s, err = openAfresh(ctx, options, err)
	}
	if err != nil {
		return nil, err
	}
	s.conn.reopen = func(ctx context.Context) (*connection, error) {
		reopened, err := openEmbedded(ctx, options)
		if err != nil {
			return nil, err
		}
		return reopened.conn, nil
	}
	return s, nil
}

// Close disconnects. The embedded engine ends unless another command is using it.
func (s *Store) Close() error { return s.conn.Close() }

// Ping reports whether ClickHouse answers.
func (s *Store) Ping(ctx context.Context) error { return s.conn.Ping(ctx) }

// insert writes structs as the rows of a table, in one batch.
func insert[Row any](ctx context.Context, s *Store, table string, rows []Row) error {
	if len(rows) == 0 {
		return nil
	}
	batch, err := s.conn.PrepareBatch(ctx, "INSERT INTO "+s.layout.table(table))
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

// final names a table for a query that must see each row once.
func (s *Store) final(table string) string { return s.layout.table(table) + " FINAL" }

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
