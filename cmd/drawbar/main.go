package main

import (
	"errors"
	"io"
	"os"
	"runtime/debug"
	_ "time/tzdata" // Windows and small containers have no zone files

	"github.com/spf13/cobra"

	_ "github.com/drawbar-rail/drawbar/internal/delaygc" // spares the start-up some garbage collections
)

func main() { os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

// The exit statuses.
const (
	exitDone   = 0
	exitFailed = 1 // the command ran, and failed
	exitUsage  = 2 // the command was called wrongly
)

// run carries out one command line, and gives its exit status.
func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	c := &console{stdin: stdin, stdout: stdout, stderr: stderr}
	root := &cobra.Command{
		Use:   "drawbar",
		Short: "Coupler forces, run-ins and attainable savings from recorded train trips",
		Example: "  drawbar demo\n" +
			"  drawbar analyze examples/trip.csv --route examples/route.yaml --train examples/train.yaml",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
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
	if errors.As(err, &runError{}) {
		return exitFailed
	}
	c.tell("See %s --help.", command.CommandPath())
	return exitUsage
}

// release is the version that scripts/release sets with the linker.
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
