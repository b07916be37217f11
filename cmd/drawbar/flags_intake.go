package main

// This file connects the command line to package intake, which reads the input files. It turns paths into values of
// intake.Source, and makes that package's messages name the flags.

import (
	"fmt"
	"io"

	"github.com/drawbar-rail/drawbar/ingest/intake"
	"github.com/drawbar-rail/drawbar/replay"
)

// stdinPath stands for standard input, or standard output, in place of a file's path.
const stdinPath = "-"

// intakeService gives an intake service whose messages name each option as the user types it, such as --route. When the
// service leaves out a file of a folder, the user gets a warning.
func (c *console) intakeService() *intake.Service {
	return &intake.Service{
		// Outline checks that a trip can be replayed, and sums it up. Package intake may not import replay itself.
		Outline:     replay.OutlineTripContext,
		SettingName: func(setting intake.Setting) string { return "--" + string(setting) },
		OnRefused:   func(refusal intake.Refusal) { c.tell("warning: %v", refusal.Reason) },
	}
}

// source is the file or the folder at a path, or standard input for "-".
func (c *console) source(path string) intake.Source {
	if path == stdinPath {
		return intake.Source{Name: path, Stream: c.stdin, Description: "standard input"}
	}
	return intake.Source{Name: path}
}

// read passes the content of a file, or of standard input for "-", to the function use. Any error starts with the
// file's name.
func (c *console) read(path string, use func(content io.Reader) error) error {
	return c.source(path).Read(use)
}

// inFile says which file an error is about.
func inFile(name string, err error) error { return fmt.Errorf("%s: %w", name, err) }
