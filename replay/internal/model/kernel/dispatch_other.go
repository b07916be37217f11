//go:build purego || !amd64

package kernel

// Without assembly, each routine runs in Go.

// Advance takes one time step or more.
func (l *Lanes) Advance(steps int) { advanceGo(l, steps) }

func refresh(l *Lanes, shift, correction, rolling float32) bool {
	return refreshGo(l, shift, correction, rolling)
}

func momentum(l *Lanes, sums *[Width]float32) { momentumGo(l, sums) }

func scan(l *Lanes, cycle, since, threshold float32) int { return scanGo(l, cycle, since, threshold) }
