// Package site opens the address at which a command answers HTTP, and keeps one that has no token on loopback.
package site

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

	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/secret"
)

// UsualAddress is tried first where none is given.
const UsualAddress = "127.0.0.1:8420"

// Site is where a command answers, and to whom.
type Site struct {
	URL string
	// ReadToken and WriteToken are empty where they are not set.
	ReadToken, WriteToken string

	listener net.Listener
}

// Loopback reports whether an address, with or without a port, names this machine alone.
func Loopback(address string) bool {
	if host, _, err := net.SplitHostPort(address); err == nil {
		address = host
	}
	return strings.EqualFold(address, "localhost") || net.ParseIP(strings.Trim(address, "[]")).IsLoopback()
}

// Open listens at an address, or with none at the usual one or any that is free. The tokens and the certificate
// are those of the environment. Tell takes what the user should know of the choice.
func Open(ctx context.Context, address string, tell func(format string, args ...any)) (*Site, error) {
	read, readErr := secret.Read("DRAWBAR_READ_TOKEN")
	write, writeErr := secret.Read("DRAWBAR_WRITE_TOKEN")
	secure, err := secret.TLS("DRAWBAR_LISTEN")
	if err := errors.Join(readErr, writeErr, err); err != nil {
		return nil, err
	}
	guarded := read != "" || write != ""
	if strings.HasPrefix(address, ":") && !guarded {
		address = "127.0.0.1" + address
		tell("With no token set, %s is on loopback only.", address)
	}
	public := address != "" && !Loopback(address)
	if public && !guarded {
		return nil, fmt.Errorf("%s is not on loopback, so it needs a token: set DRAWBAR_READ_TOKEN, DRAWBAR_WRITE_TOKEN or both", address)
	}
	var config net.ListenConfig
	listener, err := config.Listen(ctx, "tcp", cmp.Or(address, UsualAddress))
	if err != nil && address == "" {
		listener, err = config.Listen(ctx, "tcp", "127.0.0.1:0")
	}
	if err != nil {
		return nil, fmt.Errorf("%w; choose another address with --listen", err)
	}
	scheme := "http"
	if secure != nil && secure.Certificates != nil {
		scheme, listener = "https", tls.NewListener(listener, secure)
	} else if public {
		tell("warning: tokens travel in the clear; set DRAWBAR_LISTEN_CERT_FILE and DRAWBAR_LISTEN_KEY_FILE, or put a TLS proxy in front")
	}
	return &Site{URL: scheme + "://" + listener.Addr().String() + "/", ReadToken: read, WriteToken: write, listener: listener}, nil
}

// Close stops listening, unless Serve has already.
func (s *Site) Close() { _ = s.listener.Close() }

// Serve answers until the context ends, and then gives the requests in hand a while to finish.
func (s *Site) Serve(ctx context.Context, handler http.Handler, logger *slog.Logger) error {
	const grace = time.Second // a command must end within two of a signal; every write can be sent again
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
