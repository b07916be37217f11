package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/web"
)

const usualAddress = "127.0.0.1:8420"

func serveCommand(c *console) *cobra.Command {
	var flags storeFlags
	var address string
	command := &cobra.Command{
		Use:     "serve",
		Short:   "Serve the pages and the HTTP API, and keep processing",
		Example: "  drawbar serve --listen 127.0.0.1:8420",
		Args:    cobra.NoArgs,
		RunE: interruptible(func(ctx context.Context, _ []string) error {
			return listen(ctx, address, func(listener net.Listener) error {
				return flags.with(ctx, c, func(s stores) error {
					return s.serve(ctx, c, listener, func(out *summary, url string) { out.line("Serving at %s", url) })
				})
			})
		}),
	}
	flags.register(command)
	registerListen(command, &address)
	return command
}

func registerListen(command *cobra.Command, address *string) {
	command.Flags().StringVar(address, "listen", "", "the loopback `ADDRESS` to serve at (default "+usualAddress+", or any free port if that is taken)")
}

func listen(ctx context.Context, address string, use func(net.Listener) error) error {
	if strings.HasPrefix(address, ":") {
		address = "127.0.0.1" + address
	}
	if address != "" && !web.Loopback(address) {
		return fmt.Errorf("the pages have no access control, so they are served on loopback only, not at %s; reach them through a tunnel", address)
	}
	var config net.ListenConfig
	listener, err := config.Listen(ctx, "tcp", cmp.Or(address, usualAddress))
	if err != nil && address == "" {
		listener, err = config.Listen(ctx, "tcp", "127.0.0.1:0")
	}
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	defer func() { _ = listener.Close() }() // the server may have closed it
	return use(listener)
}

// serve announces its URL, and runs until it is interrupted.
func (s stores) serve(ctx context.Context, c *console, listener net.Listener, announce func(out *summary, url string)) error {
	url := "http://" + listener.Addr().String() + "/"
	if err := c.result(map[string]string{"url": url}, func(out *summary) { announce(out, url) }); err != nil {
		return err
	}
	server := &http.Server{Handler: web.Handler(s.tables), ReadHeaderTimeout: 10 * time.Second, WriteTimeout: time.Minute, IdleTimeout: time.Minute}
	ctx, stop := context.WithCancel(ctx)
	var following sync.WaitGroup
	following.Go(func() {
		s.follow(ctx, c)
		_ = server.Close()
	})
	err := server.Serve(listener)
	stop()
	following.Wait()
	if errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return err
}
