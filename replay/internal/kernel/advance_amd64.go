//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// Advance takes one step or more. Every lane of the last vector in use must have been given a segment by Seek.
func (l *Lanes) Advance(steps int) {
	if cpu.X86.HasAVX2 {
		advanceAVX2(l, steps)
		return
	}
	advanceGo(l, steps)
}

// advanceAVX2 is advanceGo, a vector at a time.
//
//go:noescape
func advanceAVX2(lanes *Lanes, steps int)
