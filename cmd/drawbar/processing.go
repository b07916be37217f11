package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/site"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/retry"
	"github.com/drawbar-rail/drawbar/web"
)

// tally counts the trips of a processing.
type tally struct {
	Analysed int `json:"analysed"`
	Failed   int `json:"failed"`
}

// processing is one run of a command that projects the log.
type processing struct {
	storeFlags
	closeAfter  option.Duration
	tripBudget  option.Duration
	skipMissing bool
	logFormat   logFormatFlag

	done tally
}

func (p *processing) register(command *cobra.Command) {
	p.storeFlags.register(command)
	p.logFormat.register(command)
	command.Flags().Var(&p.closeAfter, "close-after", fmt.Sprintf("close a trip that has not ended after a silence this long (default %.0fh)", analytics.DefaultCloseAfter.Hours()))
	command.Flags().Var(&p.tripBudget, "trip-budget", fmt.Sprintf("a trip whose analysis takes longer than this fails (default %.0fm)", analytics.DefaultTripBudget.Minutes()))
	command.Flags().BoolVar(&p.skipMissing, "skip-missing", false, "go on past history that has been deleted from the log, or is damaged in it")
}

func (p *processing) report(c *console, err error) error {
	if err != nil {
		return err
	}
	return c.result(p.done, func(s *summary) {
		s.line("Analysed %s; %d failed.", phrase.Count(p.done.Analysed, "trip"), p.done.Failed)
	})
}

func (p *processing) worker(c *console, s stores, tell func(analytics.Outcome)) *analytics.Worker {
	return &analytics.Worker{
		Store: s.tables, Log: s.log, Logger: p.logFormat.logger(c),
		CloseAfter: time.Duration(p.closeAfter), TripBudget: time.Duration(p.tripBudget), SkipMissing: p.skipMissing,
		Done: func(outcome analytics.Outcome) {
			if tell(outcome); outcome.Failure == "" {
				p.done.Analysed++
			} else {
				p.done.Failed++
			}
		},
	}
}

// projection is what a worker is set to do once: to catch up, or to rebuild.
type projection func(*analytics.Worker, context.Context) error

func (p *processing) once(ctx context.Context, c *console, run projection) error {
	if p.unused(c) {
		return nil
	}
	return p.withKnown(ctx, c, func(s stores) error { return p.project(ctx, c, s, run, -1) })
}

func (p *processing) project(ctx context.Context, c *console, s stores, run projection, trips int) error {
	step, finish := c.progress("Analysing trips", trips)
	defer finish()
	return run(p.worker(c, s, func(outcome analytics.Outcome) {
		if step(); outcome.Failure != "" {
			c.tell("warning: trip %s could not be analysed: %s", outcome.TripID, outcome.Failure)
		}
	}), ctx)
}

// follow waits for stores that are not there yet. The site may be nil.
func (p *processing) follow(ctx context.Context, c *console, at *site.Site) error {
	trouble := retry.Trouble{Logger: p.logFormat.logger(c), Doing: "connecting"}
	for {
		err := p.with(ctx, c, func(s stores) error {
			trouble.Note(ctx, nil)
			return p.keepUp(ctx, c, s, at, func(monitor *web.Monitor, _ *slog.Logger) http.Handler { return monitor.Handler(tokensOf(at)) })
		})
		if ctx.Err() == nil && !errors.Is(err, eventlog.ErrUnreachable) && !errors.Is(err, analytics.ErrUnreachable) {
			return err
		}
		if trouble.Note(ctx, err); !retry.Pause(ctx, 500*time.Millisecond) {
			return nil
		}
	}
}

// keepUp processes, and answers at a site if there is one, until it is interrupted.
func (p *processing) keepUp(ctx context.Context, c *console, s stores, at *site.Site, handler func(*web.Monitor, *slog.Logger) http.Handler) error {
	logger := p.logFormat.logger(c)
	worker := p.worker(c, s, func(outcome analytics.Outcome) {
		if outcome.Failure == "" {
			logger.Info("trip analysed", "trip", outcome.TripID)
		} else {
			logger.Warn("trip failed", "trip", outcome.TripID, "reason", outcome.Failure)
		}
	})
	group, ctx := errgroup.WithContext(ctx)
	if at != nil {
		logger.Info("listening", "url", at.URL)
		routes := handler(web.Watch(worker), logger)
		group.Go(func() error { return at.Serve(ctx, routes, logger) })
	}
	group.Go(func() error { return worker.Follow(ctx) })
	defer logger.Info("stopped")
	return group.Wait()
}
