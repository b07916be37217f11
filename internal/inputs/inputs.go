// Package inputs reads the logs, the route and the train that a command's flags or an upload's fields name,
// and puts the trips on their route.
package inputs

import (
	"fmt"
	"io"
	"os"
)

// Console is what reading needs of whoever asked for it. The zero one has no standard input, and says nothing.
type Console struct {
	// Stdin stands for the path "-".
	Stdin io.Reader
	// Tell takes a line of warning.
	Tell func(format string, args ...any)
}

// Open reads a file, or standard input for "-", and puts its name before any error.
func (c Console) Open(path string, read func(io.Reader) error) error {
	if path == "-" && c.Stdin != nil {
		return Named("standard input", read(c.Stdin))
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it was only read
	return Named(path, read(file))
}

func (c Console) tell(format string, args ...any) {
	if c.Tell != nil {
		c.Tell(format, args...)
	}
}

// Named puts a name before an error, if there is one.
func Named(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", name, err)
}
