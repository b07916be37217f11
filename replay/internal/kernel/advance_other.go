//go:build purego || !amd64

package kernel

// Advance takes one step or more.
func (l *Lanes) Advance(steps int) { advanceGo(l, steps) }

func load(l *Lanes, shift, correction float32)           { loadGo(l, shift, correction) }
func momentum(l *Lanes, sums *[Width]float32)            { momentumGo(l, sums) }
func watch(l *Lanes, beat, since, threshold float32) int { return watchGo(l, beat, since, threshold) }
