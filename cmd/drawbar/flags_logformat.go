package main

import (
	"errors"
	"log/slog"

	"github.com/spf13/cobra"
)

// logFormatFlag chooses how a command that keeps running reports on standard error. It has nothing to do with trip logs.
type logFormatFlag string

// quietLog is text with only the warnings and the errors. Commands set it themselves, and the flag does not take it.
const quietLog logFormatFlag = "quiet"

func (f *logFormatFlag) register(command *cobra.Command) {
	command.Flags().Var(f, "log-format", "how log lines are written to standard error (default text)")
}

// Type and String are for the help: the values that the flag takes, and no default.
func (f *logFormatFlag) Type() string   { return "text|json" }
func (f *logFormatFlag) String() string { return "" }

func (f *logFormatFlag) Set(text string) error {
	if text != "text" && text != "json" {
		return errors.New("give text or json")
	}
	*f = logFormatFlag(text)
	return nil
}

func (f *logFormatFlag) logger(c *console) *slog.Logger {
	switch *f {
	case "json":
		return slog.New(slog.NewJSONHandler(c.stderr, nil))
	case quietLog:
		return slog.New(slog.NewTextHandler(c.stderr, &slog.HandlerOptions{Level: slog.LevelWarn}))
	}
	return slog.New(slog.NewTextHandler(c.stderr, nil))
}
