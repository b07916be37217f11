package main

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/site"
	"github.com/drawbar-rail/drawbar/web"
)

func serveCommand(c *console) *cobra.Command {
	var p processing
	var address string
	command := &cobra.Command{
		Use:   "serve",
		Short: "Serve the pages and the HTTP API, and keep processing",
		Long: "Serve the pages and the HTTP API, and keep processing. The API is described at /api/v1/openapi.yaml.\n" +
			"An address that is not on loopback needs $DRAWBAR_READ_TOKEN, $DRAWBAR_WRITE_TOKEN or both.",
		Example: "  drawbar serve --listen 127.0.0.1:8420",
		Args:    cobra.NoArgs,
		RunE: interruptible(func(ctx context.Context, _ []string) error {
			return listen(ctx, c, address, func(at *site.Site) error {
				return p.with(ctx, c, func(s stores) error {
					return p.serve(ctx, c, s, at, func(out *summary) { out.line("Serving at %s", at.URL) })
				})
			})
		}),
	}
	p.register(command)
	registerListen(command, &address)
	return command
}

func registerListen(command *cobra.Command, address *string) {
	command.Flags().StringVar(address, "listen", "", "the `ADDRESS` to serve at (default "+site.UsualAddress+", or any free port if that is taken)")
}

func listen(ctx context.Context, c *console, address string, use func(*site.Site) error) error {
	at, err := site.Open(ctx, address, c.tell)
	if err != nil {
		return err
	}
	defer at.Close()
	return use(at)
}

func tokensOf(at *site.Site) web.Tokens { return web.Tokens{Read: at.ReadToken, Write: at.WriteToken} }

// serve announces its URL, and runs until it is interrupted.
func (p *processing) serve(ctx context.Context, c *console, s stores, at *site.Site, announce func(*summary)) error {
	p.mendBeforeServing(ctx, c, s)
	if err := c.result(map[string]string{"url": at.URL}, announce); err != nil {
		return err
	}
	return p.keepUp(ctx, c, s, at, func(monitor *web.Monitor, logger *slog.Logger) http.Handler {
		server := &web.Server{Store: s.tables, Log: s.log, Tokens: tokensOf(at), Monitor: monitor, Logger: logger}
		return server.Handler()
	})
}

// mendBeforeServing keeps the first pages from showing a total of tables that have lost rows.
// What takes longer, or fails, is left to the worker, and the pages warn of it meanwhile.
func (p *processing) mendBeforeServing(ctx context.Context, c *console, s stores) {
	const patience = 30 * time.Second
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if err := p.worker(c, s, func(analytics.Outcome) {}).Mend(ctx); err != nil && ctx.Err() == nil {
		p.logFormat.logger(c).Warn("checking the tables failed", "error", err.Error())
	}
}
