package replay

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// record is what a log says of the handles. Either part is nil where it must be inferred.
type record struct {
	controls *controls
	brakes   *brakeLog
}

// controls is the position of each group's controller through a trip.
type controls struct {
	rows
	lead []float64
	// remotes has a channel for each remote group, or none where they are in step with the lead.
	remotes [][]float64
	// braking marks the rows in which the dynamic brake is on at a notch that was not recorded. Their notch is zero.
	braking []bool
}

// controlsOf returns nil where neither notch nor effort was recorded.
func controlsOf(ctx context.Context, samples *train.Samples, consist *train.Consist) (*controls, error) {
	c := &controls{rows: rows{time: samples.Time}}
	switch {
	case samples.Has(train.Notch):
		c.lead = filled(samples.Channels[train.Notch], 0)
	case samples.Has(train.Effort):
		c.lead = filled(samples.Channels[train.Effort], 0)
		for i, effort := range c.lead {
			if err := interrupt.Poll(ctx, i); err != nil {
				return nil, err
			}
			c.lead[i], _ = consist.NotchFor(effort, samples.Speed[i])
		}
	default:
		return nil, nil
	}
	c.remotes = remoteNotches(samples, consist, c.lead)
	c.braking = make([]bool, len(c.lead))
	for i := range c.lead {
		if err := interrupt.Poll(ctx, i); err != nil {
			return nil, err
		}
		if c.braking[i] = c.lead[i] == train.SomeDynamicBrake; c.braking[i] {
			c.lead[i] = 0
		}
		for _, remote := range c.remotes {
			if remote[i] == train.SomeDynamicBrake {
				remote[i] = c.lead[i]
			}
		}
	}
	return c, nil
}

// remoteNotches gives each remote group's channel. One that has none follows the group ahead of it.
func remoteNotches(samples *train.Samples, consist *train.Consist, lead []float64) (remotes [][]float64) {
	apart, ahead := false, lead
	for group := 1; group < len(consist.Groups()); group++ {
		if channel := train.GroupNotch(group); samples.Has(channel) {
			apart, ahead = true, filled(samples.Channels[channel], 0)
		}
		remotes = append(remotes, ahead)
	}
	if !apart {
		return nil
	}
	return remotes
}

// spareRemotes names the recorded notches of groups beyond a number.
func spareRemotes(samples *train.Samples, groups int) (spare []string) {
	for channel := range samples.Channels {
		if strings.HasPrefix(string(channel), string(train.RemoteNotch)) && samples.Has(channel) {
			spare = append(spare, string(channel))
		}
	}
	for group := range groups {
		spare = slices.DeleteFunc(spare, func(name string) bool { return name == string(train.GroupNotch(group)) })
	}
	slices.Sort(spare)
	return spare
}

func (c *controls) mendSpikes() (mended int) {
	const jump = 3
	for _, notch := range append([][]float64{c.lead}, c.remotes...) {
		mended += c.rows.mendSpikes(notch, jump, 1)
	}
	return mended
}

// at gives the notches at a time, as a [chain.Command] takes them. It reuses the memory of remotes.
func (c *controls) at(time float64, remotes []float64) (float64, []float64) {
	now := c.seek(time)
	remotes = remotes[:0]
	for _, notch := range c.remotes {
		remotes = append(remotes, now.of(notch))
	}
	return now.of(c.lead), remotes
}

// notch gives one group's.
func (c *controls) notch(group int, time float64) float64 {
	if group == 0 || c.remotes == nil {
		return c.seek(time).of(c.lead)
	}
	return c.seek(time).of(c.remotes[group-1])
}

// brakingAt reports whether the dynamic brake's notch must be inferred at a time.
func (c *controls) brakingAt(time float64) bool { return c.braking[c.seek(time).row] }

// controlsShown sums a command up for a result.
func controlsShown(c *chain.Command, consist *train.Consist) Controls {
	shown := Controls{Notch: c.Notch, RemoteNotch: c.Notch, Brake: c.Brake, LocomotiveBrake: c.Air.Locomotive}
	for _, notch := range c.Remotes {
		if math.Abs(notch-c.Notch) > math.Abs(shown.RemoteNotch-c.Notch) {
			shown.RemoteNotch = notch
		}
	}
	const borneOut = -0.8 // a fall of the pipe that the motion shows less of than this was the gauge's
	if c.AirSurplus > borneOut {
		shown.Brake, shown.Emergency = min(max(c.Brake, c.Air.Reduction/consist.AirBrake.FullReduction), 1), c.Air.Emergency
	}
	return shown
}
