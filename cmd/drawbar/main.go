// Command drawbar estimates coupler forces and attainable savings from recorded train trips.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"
	_ "time/tzdata" // Windows and small containers have no zone files

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/internal/option"
	_ "github.com/drawbar-rail/drawbar/internal/roomyheap" // a quick start
)

func main() { os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

// The exit statuses.
const (
	exitDone = iota
	exitFailed
	exitUsage
)

// failure marks an error that arose while a command ran. Any other comes from how it was called.
type failure struct{ error }

func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	c := newConsole(stdin, stdout, stderr)
	root := &cobra.Command{
		Use:           "drawbar",
		Short:         "Coupler forces, run-ins and attainable savings from recorded train trips",
		Example:       "  drawbar demo\n  drawbar analyze examples/trip.csv --route examples/route.yaml --train examples/train.yaml",
		Version:       version(),
		SilenceErrors: true, SilenceUsage: true,
	}
	root.PersistentFlags().BoolVar(&c.json, "json", false, "print one JSON document in place of the summary")
	addCommands(root, c)
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)

	command, err := root.ExecuteC()
	if err == nil {
		return exitDone
	}
	c.tell("drawbar: %v", err)
	if errors.As(err, &failure{}) {
		return exitFailed
	}
	c.tell("See %s --help.", command.CommandPath())
	return exitUsage
}

// action adapts a command's work to cobra.
func action(work func(args []string) error) func(*cobra.Command, []string) error {
	return func(_ *cobra.Command, args []string) error {
		err := work(args)
		if err == nil || option.IsUsage(err) {
			return err
		}
		return failure{err}
	}
}

// timeToEnd is how long a command has to tidy up after Ctrl-C or SIGTERM. Every store is safe from being killed.
const timeToEnd = 1700 * time.Millisecond

// interruptible is action for work that should close its stores when it is told to end.
// The process ends all the same after timeToEnd, or at a second signal.
func interruptible(work func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return action(func(args []string) error {
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
		defer stop()
		finished := make(chan struct{})
		defer close(finished)
		context.AfterFunc(ctx, func() {
			stop()
			select {
			case <-finished:
			case <-time.After(timeToEnd):
				fmt.Fprintln(os.Stderr, "drawbar:", errInterrupted)
				os.Exit(exitFailed)
			}
		})
		err := work(ctx, args)
		if ctx.Err() != nil && errors.Is(err, context.Canceled) {
			return errInterrupted
		}
		return err
	})
}

var errInterrupted = errors.New("interrupted; what was stored is safe, and the command can be run again")

// release is set by scripts/release.
var release string

func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
