package replay

import (
	"math"
	"slices"
	"sort"

	"github.com/drawbar-rail/drawbar/train"
)

// controls is the controller's position through a trip.
type controls struct {
	time, notch, remoteNotch []float64
	// braking marks the rows in which the dynamic brake is on at a notch that was not recorded. Their notch is zero.
	braking []bool
	// longestHeld is the longest interval over which a row holds. Over a longer one nothing says when or how the
	// controller was moved, so the change is spread evenly: a step there could invent a run-in.
	longestHeld float64
	row         int // where the last look-up ended
}

// controlsOf returns nil where neither notch nor effort was recorded.
func controlsOf(samples *train.Samples, consist *train.Consist, longestHeld float64) *controls {
	c := &controls{time: samples.Time, longestHeld: longestHeld}
	switch {
	case samples.Has(train.Notch):
		c.notch = filled(samples.Channels[train.Notch])
	case samples.Has(train.Effort):
		c.notch = filled(samples.Channels[train.Effort])
		for i, effort := range c.notch {
			c.notch[i], _ = notchFor(consist, effort, samples.Speed[i])
		}
	default:
		return nil
	}
	c.remoteNotch = c.notch
	if samples.Has(train.RemoteNotch) {
		c.remoteNotch = filled(samples.Channels[train.RemoteNotch])
	}
	c.braking = make([]bool, len(c.notch))
	for i := range c.notch {
		if c.braking[i] = c.notch[i] == train.SomeDynamicBrake; c.braking[i] {
			c.notch[i] = 0
		}
		if c.remoteNotch[i] == train.SomeDynamicBrake {
			c.remoteNotch[i] = c.notch[i]
		}
	}
	return c
}

// filled copies a channel, with each blank taking the value before it: some recorders write only changes.
func filled(values []float64) []float64 {
	values, last := slices.Clone(values), 0.0
	for i, value := range values {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			values[i] = last
		}
		last = values[i]
	}
	return values
}

// mendSpikes replaces a single row that jumps by several notches and straight back, which no hand does.
func (c *controls) mendSpikes() (mended int) {
	const jump = 3
	for _, notch := range [][]float64{c.notch, c.remoteNotch} {
		for i := 1; i < len(notch)-1; i++ {
			brief := c.time[i+1]-c.time[i-1] <= 2*c.longestHeld
			if brief && math.Abs(notch[i]-notch[i-1]) >= jump && math.Abs(notch[i+1]-notch[i-1]) <= 1 &&
				math.Abs(notch[i]-notch[i+1]) >= jump {
				notch[i] = notch[i-1]
				mended++
			}
		}
	}
	return mended
}

// at gives the lead and remote notches at a time. Before the first row, that row holds.
func (c *controls) at(time float64) (notch, remoteNotch float64) {
	last := len(c.time) - 1
	if c.time[c.row] > time || c.row+2 <= last && c.time[c.row+2] <= time {
		c.row = max(sort.Search(len(c.time), func(i int) bool { return c.time[i] > time })-1, 0)
	} else if c.row < last && c.time[c.row+1] <= time {
		c.row++
	}
	i := c.row
	if i == last || time < c.time[i] || c.time[i+1]-c.time[i] <= c.longestHeld {
		return c.notch[i], c.remoteNotch[i]
	}
	share := (time - c.time[i]) / (c.time[i+1] - c.time[i])
	return c.notch[i] + share*(c.notch[i+1]-c.notch[i]), c.remoteNotch[i] + share*(c.remoteNotch[i+1]-c.remoteNotch[i])
}

// brakingAt reports whether the dynamic brake's notch must be inferred at a time.
func (c *controls) brakingAt(time float64) bool {
	c.at(time)
	return c.braking[c.row]
}

// notchFor gives the notch, perhaps between two, at which the locomotives exert an effort, and the part that they cannot give.
func notchFor(consist *train.Consist, effort, speed float64) (notch, short float64) {
	lowest, top := consist.Notches()
	sign := 1.0
	if effort < 0 {
		sign, top = -1, -lowest
	}
	below := 0.0
	for n := 1; n <= top; n++ {
		force := sign * consist.Effort(sign*float64(n), speed)
		if force >= sign*effort && force > below {
			return sign * (float64(n-1) + (sign*effort-below)/(force-below)), 0
		}
		below = max(below, force)
	}
	return sign * float64(top), effort - sign*below
}
