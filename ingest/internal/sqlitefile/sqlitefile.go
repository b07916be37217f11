// Package sqlitefile opens SQLite files whose commits survive a power cut.
package sqlitefile

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
	_ "modernc.org/sqlite" // the driver

	"github.com/drawbar-rail/drawbar/internal/disk"
)

// Open opens a file, and makes it and its folder if need be. The file's format is the number of migrations that it has had.
func Open(ctx context.Context, path string, migrations ...string) (*sql.DB, error) {
	path, err := filepath.Abs(path)
	if err == nil {
		err = os.MkdirAll(filepath.Dir(path), 0o700)
	}
	if err != nil {
		return nil, fmt.Errorf("the data folder cannot be made (%w); choose another with --data", err)
	}
	address := url.URL{
		Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: "_txlock=immediate&_pragma=busy_timeout(60000)&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)",
	}
	db, err := sql.Open("sqlite", address.String())
	if err != nil {
		return nil, err
	}
	// SQLite does not wait for a rival while it switches a new file to WAL.
	opening := flock.New(path + ".lock")
	if err = opening.Lock(); err == nil {
		err = errors.Join(migrate(ctx, db, migrations), opening.Unlock())
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s cannot be opened: %w", path, disk.Explain(filepath.Dir(path), err)), db.Close())
	}
	return db, nil
}

func migrate(ctx context.Context, db *sql.DB, migrations []string) error {
	var format int
	if err := db.QueryRowContext(ctx, "PRAGMA user_version").Scan(&format); err != nil || format == len(migrations) {
		return err
	}
	if format > len(migrations) {
		return fmt.Errorf("it has format %d, from a newer drawbar; this one reads up to %d", format, len(migrations))
	}
	return Transact(ctx, db, func(tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, fmt.Sprintf("%s\nPRAGMA user_version = %d;", strings.Join(migrations[format:], "\n"), len(migrations)))
		return err
	})
}

// Transact commits some work, or none of it.
func Transact(ctx context.Context, db *sql.DB, do func(*sql.Tx) error) error {
	tx, err := db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	if err := do(tx); err != nil {
		_ = tx.Rollback() // the first error is the one that explains
		return err
	}
	return tx.Commit()
}
