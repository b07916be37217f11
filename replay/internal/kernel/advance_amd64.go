//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// Advance takes one step or more. Every lane of the last vector in use must have been given a segment by Seek.
func (l *Lanes) Advance(steps int) {
	switch {
	case !cpu.X86.HasAVX2:
		advanceGo(l, steps)
	case l.Rolling:
		rollAVX2(l, steps)
	default:
		creepAVX2(l, steps)
	}
}

// rollAVX2 and creepAVX2 are advanceGo, a vector at a time, for a train that is Rolling and for any other.
//
//go:noescape
func rollAVX2(lanes *Lanes, steps int)

//go:noescape
func creepAVX2(lanes *Lanes, steps int)

func load(l *Lanes, shift, correction, rolling float32) bool {
	if cpu.X86.HasAVX2 {
		return loadAVX2(l, shift, correction, rolling)
	}
	return loadGo(l, shift, correction, rolling)
}

func momentum(l *Lanes, sums *[Width]float32) {
	if cpu.X86.HasAVX2 {
		momentumAVX2(l, sums)
		return
	}
	momentumGo(l, sums)
}

func watch(l *Lanes, beat, since, threshold float32) int {
	if cpu.X86.HasAVX2 {
		return watchAVX2(l, beat, since, threshold)
	}
	return watchGo(l, beat, since, threshold)
}

//go:noescape
func loadAVX2(lanes *Lanes, shift, correction, rolling float32) bool

//go:noescape
func momentumAVX2(lanes *Lanes, sums *[Width]float32)

//go:noescape
func watchAVX2(lanes *Lanes, beat, since, threshold float32) int
