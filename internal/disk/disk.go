// Package disk lists the files that a user means by a folder, replaces files safely, and names a full disk.
package disk

import (
	"errors"
	"fmt"
	"os"
	"syscall"
)

// Explain adds to an error that the disk of a folder is full, if it has no room for a few megabytes.
// SQLite and ClickHouse often report that as something else.
func Explain(folder string, err error) error {
	if err == nil {
		return nil
	}
	probe, full := os.CreateTemp(folder, ".room-")
	if full == nil {
		_, full = probe.Write(make([]byte, 2<<20))
		_, _ = probe.Close(), os.Remove(probe.Name())
	}
	if errors.Is(full, syscall.ENOSPC) || errors.Is(full, syscall.EDQUOT) {
		return fmt.Errorf("the disk is full; free some space in %s, and run the command again (%w)", folder, err)
	}
	return err
}
