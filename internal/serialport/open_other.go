//go:build !(linux || darwin || freebsd || netbsd || openbsd || windows)

package serialport

import (
	"errors"
	"io"
	"os"
)

// Open opens a device like a file. On this system the port has to be set up beforehand.
func Open(path string, baud int) (io.ReadCloser, error) {
	if baud != 0 {
		return nil, errors.New("a port's speed cannot be set on this system; set it with stty")
	}
	return os.Open(path)
}
