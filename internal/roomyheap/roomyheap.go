// Package roomyheap is imported to put the first garbage collection off until the heap holds 32 MB.
//
// The libraries' own start-up fills Go's first 4 MB, so every command would begin with a collection, and a replay would make four.
// Those on one file now make none. It is a package so that it runs before the libraries do. GOGC, if set, is left to rule.
package roomyheap

import (
	"os"
	"runtime"
	"runtime/debug"
)

func init() {
	const timesFourMB = 8
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(100 * timesFourMB)
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual) // it is garbage at the first collection
}
