package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/lists"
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
			return listen(ctx, c, address, func(at site) error {
				return p.with(ctx, c, func(s stores) error {
					return p.serve(ctx, c, s, at, func(out *summary) { out.line("Serving at %s", at.url) })
				})
			})
		}),
	}
	p.register(command)
	registerListen(command, &address)
	return command
}

func registerListen(command *cobra.Command, address *string) {
	command.Flags().StringVar(address, "listen", "", "the `ADDRESS` to serve at (default "+usualAddress+", or any free port if that is taken)")
}

// serve announces its URL, and runs until it is interrupted.
func (p *processing) serve(ctx context.Context, c *console, s stores, at site, announce func(*summary)) error {
	if err := c.result(map[string]string{"url": at.url}, announce); err != nil {
		return err
	}
	return p.keepUp(ctx, c, s, &at, func(monitor *web.Monitor, logger *slog.Logger) http.Handler {
		server := &web.Server{
			Store: s.tables, Log: s.log, Tokens: at.tokens, Monitor: monitor, Logger: logger,
			Ingest: func(ctx context.Context, u web.Upload) (any, error) { return ingestUpload(ctx, s.log, u) },
		}
		return server.Handler()
	})
}

// uploadFields are the flags of ingest that a form may set. None of them names a file or a store.
var uploadFields = strings.Fields("driver depot column timezone date-order encoding split-after start start-at start-m direction trip " +
	"locomotives mass-t wagons axles route-column train-column")

// ingestUpload runs the ingest command on a form.
func ingestUpload(ctx context.Context, log eventlog.Log, u web.Upload) (any, error) {
	refused := func(format string, args ...any) (any, error) {
		return nil, web.BadRequest{Err: errors.New(u.AsSent(fmt.Sprintf(format, args...)))}
	}
	n, command := newIngestion(&console{out: io.Discard, err: io.Discard}), &cobra.Command{}
	n.register(command)
	for field, values := range u.Fields {
		for _, value := range values {
			if !slices.Contains(uploadFields, field) {
				return refused("there is no field %.100q; beside the files log, route and train there are %s", field, strings.Join(uploadFields, ", "))
			}
			if err := command.Flags().Set(field, value); err != nil {
				return refused("%v", err)
			}
		}
	}
	if len(u.Files["log"]) == 0 || len(u.Files["train"]) > 1 {
		return refused("send the field log, and at most one train")
	}
	n.log, n.routes, n.trainPath = log, u.Files["route"], strings.Join(u.Files["train"], "")
	if err := n.prepare(n.console); err != nil {
		return refused("%v", err)
	}
	switch err := n.files(ctx, u.Files["log"]); {
	case errors.As(err, &usageError{}):
		return refused("%v", err)
	case err != nil:
		return nil, err
	case len(n.Trips) == 0:
		return refused("%s", strings.Join(n.Refused, "\n"))
	}
	for i := range n.Trips {
		n.Trips[i].File = u.AsSent(n.Trips[i].File)
	}
	n.Refused = append([]string{}, lists.Map(n.Refused, u.AsSent)...)
	return n, nil
}
