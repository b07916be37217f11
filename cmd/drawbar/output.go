package main

import (
	"bytes"
	"io"
	"os"

	"github.com/drawbar-rail/drawbar/internal/option"
)

// spareInputs refuses an output that is one of the inputs.
func spareInputs(output string, paths []string) error {
	target, _ := os.Stat(output) // one that does not exist is the same as none
	for _, input := range paths {
		if source, err := os.Stat(input); err == nil && target != nil && os.SameFile(source, target) {
			return option.Usagef("%s is an input, and would be overwritten; choose another name", output)
		}
	}
	return nil
}

// save writes a file whole, unless its path is empty.
func (c *console) save(path string, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	var content bytes.Buffer
	if err := write(&content); err != nil {
		return err
	}
	if err := os.WriteFile(path, content.Bytes(), 0o644); err != nil {
		return err
	}
	c.tell("Wrote %s", path)
	return nil
}
