//go:build purego || !amd64

package kernel

// Advance takes one step or more.
func (l *Lanes) Advance(steps int) { advanceGo(l, steps) }
