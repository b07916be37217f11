package analytics

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"strings"
	"text/template"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/pressly/goose/v3"
	goosedb "github.com/pressly/goose/v3/database"
)

// A migration is a file of statements, each ending a line with a semicolon. Its place among the names is its version.
//
//go:embed migrations
var migrationFiles embed.FS

// migrate needs no lock, since every statement can be run again, by several commands at once.
func (l layout) migrate(ctx context.Context, connection *clickhouse.Options) (err error) {
	// The database may not exist yet, and the embedded engine dies of a connection that it has to refuse.
	server, db := clickhouse.OpenDB(forSQL(connection, "")), clickhouse.OpenDB(forSQL(connection, l.database))
	defer func() { err = errors.Join(err, server.Close(), db.Close()) }()
	have, err := l.version(ctx, server)
	if err != nil {
		return err
	}
	migrations, err := l.migrations()
	switch {
	case err != nil || have == len(migrations):
		return err
	case have > len(migrations):
		return fmt.Errorf("the tables are at version %d, from a newer drawbar; this one knows up to %d", have, len(migrations))
	}
	if err := l.createDatabase(ctx, server); err != nil {
		return err
	}
	if err := startVersions(ctx, db); err != nil {
		return err
	}
	provider, err := goose.NewProvider(goose.DialectClickHouse, db, nil, goose.WithGoMigrations(migrations...), goose.WithDisableGlobalRegistry(true))
	if err == nil {
		_, err = provider.Up(ctx)
	}
	return err
}

// migrateAgain forgets which migrations have run, and runs them all. That makes any table that is missing.
func (l layout) migrateAgain(ctx context.Context, connection *clickhouse.Options) error {
	server := clickhouse.OpenDB(forSQL(connection, ""))
	_, err := server.ExecContext(ctx, fmt.Sprintf("DROP TABLE IF EXISTS `%s`.%s SYNC", l.database, goose.DefaultTablename))
	if err := errors.Join(err, server.Close()); err != nil {
		return err
	}
	return l.migrate(ctx, connection)
}

// createTables runs the statements of every migration. They make what is missing, and change nothing that is there.
func (s *Store) createTables(ctx context.Context) error {
	files, err := migrationFiles.ReadDir("migrations")
	if err != nil {
		return err
	}
	for _, file := range files {
		statements, err := s.layout.statements(file.Name())
		for i := 0; i < len(statements) && err == nil; i++ {
			err = s.conn.Exec(ctx, statements[i])
		}
		if err != nil {
			return fmt.Errorf("make the tables in ClickHouse: %w", err)
		}
	}
	return nil
}

// createDatabase looks first, since an account may own its database without the right to create one.
func (l layout) createDatabase(ctx context.Context, server *sql.DB) error {
	var exists bool
	err := server.QueryRowContext(ctx, "SELECT toBool(count()) FROM system.databases WHERE name = ?", l.database).Scan(&exists)
	if err == nil && !exists {
		_, err = server.ExecContext(ctx, fmt.Sprintf("CREATE DATABASE IF NOT EXISTS `%s`%s ENGINE = Atomic", l.database, l.everywhere()))
	}
	return err
}

// forSQL leaves out what database/sql does not take.
func forSQL(connection *clickhouse.Options, database string) *clickhouse.Options {
	c := *connection
	c.Auth.Database, c.MaxOpenConns, c.MaxIdleConns, c.ConnMaxLifetime = database, 0, 0, 0
	return &c
}

// version only reads, so an account that may do no more can open tables that are up to date.
func (l layout) version(ctx context.Context, db *sql.DB) (version int, err error) {
	var versioned, single, spread bool
	err = db.QueryRowContext(ctx, `
		SELECT toBool(countIf(name = ?)), toBool(countIf(name = 'trips' AND engine != 'Distributed')), toBool(countIf(name = 'trips_shard'))
		FROM system.tables WHERE database = ?`, goose.DefaultTablename, l.database).Scan(&versioned, &single, &spread)
	switch {
	case err != nil || !versioned:
		return 0, err
	case single && l.cluster != "":
		return 0, errors.New("the tables are laid out for one server; for a cluster, name another database and run drawbar process")
	case spread && l.cluster == "":
		return 0, errors.New("the tables are laid out for a cluster; name it with --clickhouse-cluster")
	}
	err = db.QueryRowContext(ctx, fmt.Sprintf("SELECT max(version_id) FROM `%s`.%s", l.database, goose.DefaultTablename)).Scan(&version)
	return version, err
}

func (l layout) migrations() (all []*goose.Migration, err error) {
	files, err := migrationFiles.ReadDir("migrations")
	if err != nil {
		return nil, err
	}
	for i, file := range files {
		all = append(all, goose.NewGoMigration(int64(i+1), &goose.GoFunc{RunDB: func(ctx context.Context, db *sql.DB) error {
			statements, err := l.statements(file.Name())
			for i := 0; i < len(statements) && err == nil; i++ {
				_, err = db.ExecContext(ctx, statements[i])
			}
			return err
		}}, nil))
	}
	return all, nil
}

func (l layout) statements(file string) (statements []string, err error) {
	var script strings.Builder
	parsed, err := template.New(file).Funcs(l.functions()).ParseFS(migrationFiles, "migrations/"+file)
	if err == nil {
		err = parsed.Execute(&script, nil)
	}
	for statement := range strings.SplitSeq(strings.ReplaceAll(script.String(), "\r", ""), ";\n") {
		if strings.TrimSpace(statement) != "" {
			statements = append(statements, statement)
		}
	}
	return statements, err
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
