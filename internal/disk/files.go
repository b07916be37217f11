package disk

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Files lists, in order, the files in a folder and below it, except junk; see [IsJunk].
// For anything but a folder it gives the path itself.
func Files(path string) ([]string, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, nil //nolint:nilerr // opening it will say what is wrong
	}
	var files []string
	err := fs.WalkDir(os.DirFS(path), ".", func(name string, entry fs.DirEntry, err error) error {
		full := filepath.Join(path, name)
		switch {
		case err != nil:
			files = append(files, full) // opening it will say what is wrong, and the rest can still be read
		case name != "." && IsJunk(name) && entry.IsDir():
			return fs.SkipDir
		case IsJunk(name): // left out
		default: // list ordinary files, and any that cannot be examined, so that opening them shows the fault
			if info, err := os.Stat(full); err != nil || info.Mode().IsRegular() {
				files = append(files, full)
			}
		}
		return nil
	})
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("the folder %s has no files", path)
	}
	return files, err
}

// IsJunk reports whether a file is hidden, or is one that an operating system or an office program
// leaves beside the user's own.
func IsJunk(name string) bool {
	base := strings.ToLower(filepath.Base(name))
	return strings.HasPrefix(base, ".") ||
		strings.HasPrefix(base, "~$") || // the lock file of an open Office document
		base == "thumbs.db" || base == "desktop.ini" ||
		strings.Contains(name, "__MACOSX/") // in a zip file made on a Mac
}
