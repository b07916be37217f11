package disk

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// Rename renames a file or a folder, so that the new name survives a power cut.
func Rename(from, to string) error {
	if err := os.Rename(from, to); err != nil {
		return err
	}
	// Windows, and some network file systems, cannot sync a folder. The rename has been made all the same.
	if folder, err := os.Open(filepath.Dir(to)); err == nil {
		_, _ = folder.Sync(), folder.Close()
	}
	return nil
}

// Replace writes a file that only its owner can read. Until write has succeeded, what is at the path stays as it is.
// It deletes the drafts that crashes have left, so of two processes that replace one file at once, the earlier fails.
func Replace(path string, write func(draft *os.File) error) error {
	folder, prefix := filepath.Dir(path), filepath.Base(path)+".partial-"
	present, _ := os.ReadDir(folder) // making the draft says what is wrong with the folder
	for _, entry := range present {
		if number, isDraft := strings.CutPrefix(entry.Name(), prefix); isDraft && strings.Trim(number, "0123456789") == "" {
			_ = os.Remove(filepath.Join(folder, entry.Name()))
		}
	}
	draft, err := os.CreateTemp(folder, prefix)
	if err != nil {
		return err
	}
	if err = errors.Join(write(draft), draft.Sync(), draft.Close()); err == nil {
		err = Rename(draft.Name(), path)
	}
	if err != nil {
		_ = os.Remove(draft.Name()) // the first error is the one that explains
	}
	return Explain(folder, err)
}

// WhileLocked does some work while it holds a lock file, which it waits for, and makes if need be.
func WhileLocked(ctx context.Context, lockPath string, work func() error) error {
	const retryEvery = 10 * time.Millisecond
	lock := flock.New(lockPath)
	if _, err := lock.TryLockContext(ctx, retryEvery); err != nil {
		return err
	}
	return errors.Join(work(), lock.Unlock())
}
