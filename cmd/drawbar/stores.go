package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
)

// stores is the event log and ClickHouse in use.
type stores struct {
	log    eventlog.Log
	tables *analytics.Store
}

func (f *storeFlags) openLog(ctx context.Context) (eventlog.Log, error) {
	if f.brokers() != "" {
		options, err := f.kafkaOptions()
		if err != nil {
			return nil, err
		}
		return asLog(eventlog.OpenKafka(ctx, options))
	}
	folder, err := f.folder()
	if err != nil {
		return nil, err
	}
	return asLog(eventlog.OpenSQLite(ctx, folder))
}

// asLog keeps a nil pointer from becoming a log that is not nil.
func asLog[L eventlog.Log](log L, err error) (eventlog.Log, error) {
	if err != nil {
		return nil, err
	}
	return log, nil
}

func (f *storeFlags) withLog(ctx context.Context, work func(eventlog.Log) error) error {
	log, err := f.openLog(ctx)
	if err != nil {
		return err
	}
	return errors.Join(work(log), log.Close())
}

func (f *storeFlags) withTables(ctx context.Context, c *console, work func(*analytics.Store) error) error {
	options, err := f.tableOptions(c)
	if err != nil {
		return err
	}
	tables, err := analytics.Open(ctx, options)
	if err != nil {
		return err
	}
	return errors.Join(work(tables), tables.Close())
}

// with opens both stores for some work.
func (f *storeFlags) with(ctx context.Context, c *console, work func(stores) error) error {
	return f.withLog(ctx, func(log eventlog.Log) error {
		return f.withTables(ctx, c, func(tables *analytics.Store) error { return work(stores{log, tables}) })
	})
}

// needLog refuses a data folder in which nothing was ever ingested, so that a misspelt one is not made.
func (f *storeFlags) needLog() error {
	if f.brokers() != "" {
		return nil
	}
	folder, err := f.folder()
	if err != nil || eventlog.Exists(folder) {
		return err
	}
	return fmt.Errorf("there is no event log in %s; add trips with drawbar ingest, or name the log with --data or --kafka", folder)
}

// unused reports whether there is neither a log nor a table, and says so. There is then no need to make a folder or start an engine.
func (f *storeFlags) unused(c *console) bool {
	folder, err := f.folder()
	if err != nil || f.dsn() != "" || analytics.Exists(folder) || f.needLog() == nil {
		return false
	}
	c.tell("There is no event log in %s yet; add trips with drawbar ingest.", folder)
	return true
}

// withKnown is with, for a log that must be there already.
func (f *storeFlags) withKnown(ctx context.Context, c *console, work func(stores) error) error {
	if err := f.needLog(); err != nil {
		return err
	}
	return f.with(ctx, c, work)
}

// logEntries appends the settings and the erasures to the event log at once. Where it cannot, the next worker does.
func (f *storeFlags) logEntries(ctx context.Context, c *console, tables *analytics.Store) {
	if f.dsn() != "" && f.needLog() != nil {
		return // the server's log is somewhere else
	}
	if err := f.withLog(ctx, func(log eventlog.Log) error { return tables.LogEntries(ctx, log) }); err != nil {
		c.tell("warning: the change holds, and is left for a worker to add to the event log: %v", err)
	}
}
