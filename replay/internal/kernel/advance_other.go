//go:build purego || !amd64

package kernel

// Advance takes one step or more.
func (l *Lanes) Advance(steps int) { advanceGo(l, steps) }

func load(l *Lanes, shift, correction, rolling float32) bool {
	return loadGo(l, shift, correction, rolling)
}

func momentum(l *Lanes, sums *[Width]float32)            { momentumGo(l, sums) }
func watch(l *Lanes, beat, since, threshold float32) int { return watchGo(l, beat, since, threshold) }
