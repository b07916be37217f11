package channels

import (
	"context"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// Notches is the recorded position of each group's controller through a trip.
// A group is the lead locomotives, or remote ones further back. A channel is a column of the log.
type Notches struct {
	cursor
	lead []float64
	// remotes has a channel for each remote group, or none where they are in step with the lead.
	remotes [][]float64
	// unknownBrake marks the rows in which the dynamic brake is on at a notch that was not recorded.
	// Their notch is zero.
	unknownBrake []bool
}

// A spike is one row that jumps away and comes straight back. The figures are judgements, not measured values.
const (
	notchSpike     = 3 // notches from both of its neighbours
	notchTolerance = 1 // notches between those neighbours
)

// ReadNotches reads the notch channels. If the log has effort but no notch, it works out the notch that would give that
// effort. It returns nil where neither was recorded.
func ReadNotches(ctx context.Context, samples *train.Samples, consist *train.Consist) (*Notches, error) {
	n := &Notches{cursor: cursor{time: samples.Time}}
	switch {
	case samples.Has(train.Notch):
		n.lead = Filled(samples.Channels[train.Notch], 0)
	case samples.Has(train.Effort):
		n.lead = Filled(samples.Channels[train.Effort], 0)
		for i, effort := range n.lead {
			if err := interrupt.Poll(ctx, i); err != nil {
				return nil, err
			}
			n.lead[i], _ = consist.NotchFor(effort, samples.Speed[i])
		}
	default:
		return nil, nil
	}
	n.remotes = RemoteNotches(samples, consist, n.lead)
	n.unknownBrake = make([]bool, len(n.lead))
	for i := range n.lead {
		if err := interrupt.Poll(ctx, i); err != nil {
			return nil, err
		}
		if n.lead[i] == train.SomeDynamicBrake {
			n.unknownBrake[i] = true
			n.lead[i] = 0
		}
		for _, remote := range n.remotes {
			if remote[i] == train.SomeDynamicBrake {
				remote[i] = n.lead[i]
			}
		}
	}
	return n, nil
}

// RemoteNotches gives each remote group's channel. A group that has none follows the group ahead of it.
// The result is nil if no remote group has a channel.
func RemoteNotches(samples *train.Samples, consist *train.Consist, lead []float64) (remotes [][]float64) {
	anyRecorded := false
	notches := lead
	for group := 1; group < len(consist.Groups()); group++ {
		if channel := train.GroupNotch(group); samples.Has(channel) {
			anyRecorded = true
			notches = Filled(samples.Channels[channel], 0)
		}
		remotes = append(remotes, notches)
	}
	if !anyRecorded {
		return nil
	}
	return remotes
}

// SurplusRemotes names the log's remote notch channels that match no group of the train.
// groups is how many groups of locomotives the train has, counting the lead.
func SurplusRemotes(samples *train.Samples, groups int) (names []string) {
	for channel := range samples.Channels {
		if strings.HasPrefix(string(channel), string(train.RemoteNotch)) && samples.Has(channel) {
			names = append(names, string(channel))
		}
	}
	for group := range groups {
		names = slices.DeleteFunc(names, func(name string) bool { return name == string(train.GroupNotch(group)) })
	}
	slices.Sort(names)
	return names
}

// RemoveSpikes replaces the readings that jump and come straight back, and returns their number.
func (n *Notches) RemoveSpikes() int {
	removed := n.removeSpikes(n.lead, notchSpike, notchTolerance)
	for _, remote := range n.remotes {
		removed += n.removeSpikes(remote, notchSpike, notchTolerance)
	}
	return removed
}

// At gives the notches of the lead and of each remote group at a time. remotes reuses the memory of buffer.
func (n *Notches) At(time float64, buffer []float64) (lead float64, remotes []float64) {
	now := n.seek(time)
	remotes = buffer[:0]
	for _, channel := range n.remotes {
		remotes = append(remotes, now.of(channel))
	}
	return now.of(n.lead), remotes
}

// OfGroup gives one group's notch at a time. The lead is group 0.
func (n *Notches) OfGroup(group int, time float64) float64 {
	if group == 0 || n.remotes == nil {
		return n.seek(time).of(n.lead)
	}
	return n.seek(time).of(n.remotes[group-1])
}

// UnknownBrakeAt reports whether the dynamic brake is on at a time, at a notch that must be inferred.
func (n *Notches) UnknownBrakeAt(time float64) bool { return n.unknownBrake[n.seek(time).row] }

// Range gives the lead's lowest and highest notch in the trip.
func (n *Notches) Range() (lowest, highest float64) { return slices.Min(n.lead), slices.Max(n.lead) }

// LeadByRow copies the lead's notch in each row, with [train.SomeDynamicBrake] where the recorder wrote that.
func (n *Notches) LeadByRow() []float64 {
	notches := slices.Clone(n.lead)
	for i, unknown := range n.unknownBrake {
		if unknown {
			notches[i] = train.SomeDynamicBrake
		}
	}
	return notches
}
