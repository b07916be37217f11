package analytics

import (
	"context"
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"

	"github.com/drawbar-rail/drawbar/internal/disk"
	"github.com/drawbar-rail/drawbar/internal/embedded"
	"github.com/drawbar-rail/drawbar/internal/retry"
)

func openServer(ctx context.Context, options Options) (*Store, error) {
	settings, err := serverAt(options)
	if err != nil {
		return nil, err
	}
	return connect(ctx, settings, options)
}

func openEmbedded(ctx context.Context, options Options) (*Store, error) {
	engine, err := holdEngine(ctx, options)
	if err != nil {
		return nil, err
	}
	options.DiscardDamaged = false // the embedded tables are set aside whole, and not mended one by one
	s, err := connect(ctx, &clickhouse.Options{
		Addr:         []string{filepath.Join(options.Folder, engineFolder)},
		Settings:     clickhouse.Settings{},
		MaxOpenConns: connections(),
		DialContext:  func(ctx context.Context, _ string) (net.Conn, error) { return engine.Dial(ctx) },
		Auth:         clickhouse.Auth{Database: defaultDatabase, Username: embedded.User, Password: engine.Password},
	}, options)
	if err != nil {
		return nil, errors.Join(err, engine.Release())
	}
	s.conn.engine, s.conn.dataFolder = engine, options.Folder
	if err := s.recoverEntries(ctx, engine); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// holdEngine blames the tables for an engine that does not start only if it starts without them.
func holdEngine(ctx context.Context, options Options) (*embedded.Engine, error) {
	folder := filepath.Join(options.Folder, engineFolder)
	engine, err := embedded.Hold(ctx, folder, options.Progress)
	if full := disk.Explain(folder, err); full != err { //nolint:errorlint // the very same error means that there is room
		return nil, full
	}
	if !errors.Is(err, embedded.ErrStart) || !embedded.StartsWithoutTables(ctx, folder) {
		return engine, err
	}
	// The first attempt may have met something that passes, such as a port that was just taken.
	if engine, err = embedded.Hold(ctx, folder, options.Progress); errors.Is(err, embedded.ErrStart) {
		return nil, damageError{err}
	}
	return engine, err
}

// openAfresh sets aside embedded tables that cannot be opened, and makes empty ones.
func openAfresh(ctx context.Context, options Options, damage error) (*Store, error) {
	path, err := embedded.SetAside(ctx, filepath.Join(options.Folder, engineFolder))
	if err != nil {
		return nil, errors.Join(damage, err)
	}
	_, _ = fmt.Fprintf(options.Progress,
		"warning: the tables were too damaged to open, and have been moved to %s; delete that once all is well\n", path)
	return openEmbedded(ctx, options)
}

func connect(ctx context.Context, settings *clickhouse.Options, options Options) (*Store, error) {
	layout, err := newLayout(settings.Auth.Database, options.Cluster)
	if err != nil {
		return nil, err
	}
	layout.addSettings(settings.Settings)
	const patience = 5 * time.Second // for a ClickHouse that is just restarting
	away := func(err error) bool { return errors.Is(explain(settings, err), ErrUnreachable) }
	err = retry.While(ctx, patience, away, func() error { return layout.migrate(ctx, settings) })
	if options.DiscardDamaged && isDamage(err) {
		err = layout.migrateAgain(ctx, settings)
	}
	if err != nil {
		return nil, explainDamage(explain(settings, err))
	}
	pool, err := clickhouse.Open(settings)
	if err != nil {
		return nil, explain(settings, err)
	}
	return &Store{conn: &connection{pool: pool}, layout: layout}, nil
}
