package main

import (
	"errors"
	"log/slog"

	"github.com/spf13/cobra"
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
