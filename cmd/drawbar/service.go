package main

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/web"
)

// logFormatFlag chooses how a command that keeps running writes its log.
type logFormatFlag string

// quietLog tells only of trouble, so that the demo ends on its URL.
const quietLog logFormatFlag = "quiet"

func (f *logFormatFlag) register(command *cobra.Command) {
	command.Flags().Var(f, "log-format", "how log lines are written to standard error (default text)")
}

func (f *logFormatFlag) Type() string   { return "text|json" }
func (f *logFormatFlag) String() string { return "" }
func (f *logFormatFlag) Set(text string) error {
	if *f = logFormatFlag(text); text != "text" && text != "json" {
		return errors.New("give text or json")
	}
	return nil
}

func (f *logFormatFlag) logger(c *console) *slog.Logger {
	switch *f {
	case "json":
		return slog.New(slog.NewJSONHandler(c.err, nil))
	case quietLog:
		return slog.New(slog.NewTextHandler(c.err, &slog.HandlerOptions{Level: slog.LevelWarn}))
	}
	return slog.New(slog.NewTextHandler(c.err, nil))
}

const usualAddress = "127.0.0.1:8420"

// site is where a command answers HTTP, and to whom.
type site struct {
	listener net.Listener
	tokens   web.Tokens
	url      string
}

// listen opens an address, or with none the usual one or any that is free.
func listen(ctx context.Context, c *console, address string, use func(site) error) error {
	var s site
	var readErr, writeErr error
	s.tokens.Read, readErr = secret("DRAWBAR_READ_TOKEN")
	s.tokens.Write, writeErr = secret("DRAWBAR_WRITE_TOKEN")
	secure, err := certificates("DRAWBAR_LISTEN")
	if err := errors.Join(readErr, writeErr, err); err != nil {
		return err
	}
	if strings.HasPrefix(address, ":") && s.tokens.Open() {
		address = "127.0.0.1" + address
		c.tell("With no token set, %s is on loopback only.", address)
	}
	public := address != "" && !web.Loopback(address)
	if public && s.tokens.Open() {
		return fmt.Errorf("%s is not on loopback, so it needs a token: set DRAWBAR_READ_TOKEN, DRAWBAR_WRITE_TOKEN or both", address)
	}
	var config net.ListenConfig
	if s.listener, err = config.Listen(ctx, "tcp", cmp.Or(address, usualAddress)); err != nil && address == "" {
		s.listener, err = config.Listen(ctx, "tcp", "127.0.0.1:0")
	}
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	defer func() { _ = s.listener.Close() }() // the server may have closed it
	if s.url = "http://" + s.listener.Addr().String() + "/"; secure != nil && secure.Certificates != nil {
		s.listener, s.url = tls.NewListener(s.listener, secure), strings.Replace(s.url, "http", "https", 1)
	} else if public {
		c.tell("warning: tokens travel in the clear; set DRAWBAR_LISTEN_CERT_FILE and DRAWBAR_LISTEN_KEY_FILE, or put a TLS proxy in front")
	}
	return use(s)
}

// serve answers until the context ends, and then gives the requests in hand a while to finish.
func (s site) serve(ctx context.Context, handler http.Handler, logger *slog.Logger) error {
	const grace = 10 * time.Second
	server := &http.Server{
		Handler: handler, ErrorLog: slog.NewLogLogger(logger.Handler(), slog.LevelWarn), MaxHeaderBytes: 64 << 10,
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 2 * time.Minute, WriteTimeout: 6 * time.Minute, IdleTimeout: time.Minute,
	}
	ended := make(chan error, 1)
	go func() { ended <- server.Serve(s.listener) }()
	select {
	case err := <-ended:
		return err
	case <-ctx.Done():
	}
	finishing, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	if server.Shutdown(finishing) != nil {
		return server.Close()
	}
	return nil
}
