package main

// This file connects the command line to package intake, which reads the input files. It turns paths into that
// package's sources, and has its messages name the flags.

import (
	"fmt"
	"io"

	"github.com/drawbar-rail/drawbar/ingest/intake"
	"github.com/drawbar-rail/drawbar/replay"
)

// stdinPath stands for standard input, or standard output, in place of a file's path.
const stdinPath = "-"

// intakeService gives an intake whose messages name flags. What it leaves out of a folder is a warning.
func (c *console) intakeService() *intake.Service {
	return &intake.Service{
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

// read gives the content of a file, or of standard input for "-", to a function, and puts its name before any error.
func (c *console) read(path string, use func(content io.Reader) error) error {
	return c.source(path).Read(use)
}

// inFile says which file an error is about.
func inFile(name string, err error) error { return fmt.Errorf("%s: %w", name, err) }
