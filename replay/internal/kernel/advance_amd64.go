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

func load(l *Lanes, shift, correction float32) {
	if cpu.X86.HasAVX2 {
		loadAVX2(l, shift, correction)
		return
	}
	loadGo(l, shift, correction)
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
func loadAVX2(lanes *Lanes, shift, correction float32)

//go:noescape
func momentumAVX2(lanes *Lanes, sums *[Width]float32)

//go:noescape
func watchAVX2(lanes *Lanes, beat, since, threshold float32) int
