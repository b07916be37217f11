package hump

import (
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

// pair is two cuts, by index, that follow each other over some part of the way. Those between them turn off sooner.
type pair struct {
	ahead, behind int
	// parting is nil if they are for one track.
	parting *train.Switch
}

// pairs lists them by the cut ahead, and for each its neighbour first.
func (h *hump) pairs() (pairs []pair) {
	for i, ahead := range h.cuts {
		shared := math.Inf(-1)
		for j := i + 1; j < len(h.cuts); j++ {
			parting := h.yard.Parting(ahead.Track, h.cuts[j].Track)
			if parting == nil {
				pairs = append(pairs, pair{i, j, nil})
				break
			}
			if parting.CircuitFrom > shared {
				pairs, shared = append(pairs, pair{i, j, parting}), parting.CircuitFrom
			}
		}
	}
	return pairs
}

// spacing is the time that a pair has to spare. Less than none is a conflict.
type spacing struct {
	// atSwitch is beyond the time to throw it. rolling is the least beyond the gap, which is with the head behind at closest.
	atSwitch, rolling, closest float64
}

func (s spacing) safe() bool { return s.atSwitch >= 0 && s.rolling >= 0 }

// rollers says how the cuts are taken to roll.
type rollers bool

const (
	asListed rollers = false
	// atWorst takes the cut ahead at its latest, and the one behind at its earliest.
	atWorst rollers = true
)

// spacing rolls a pair, given the humping speed of each cut from the one to the other. At the switch this is Mukha's equation 5.
func (h *hump) spacing(p pair, speedOf func(cut int) float64, taken rollers) spacing {
	interval := 0.0
	for i := p.ahead; i < p.behind; i++ {
		interval += h.pushTime(i, speedOf(i), speedOf(i+1))
	}
	ahead, behind := h.cuts[p.ahead], h.cuts[p.behind]
	leading, following := ahead.runs(speedOf(p.ahead)), behind.runs(speedOf(p.behind))
	if taken == asListed {
		leading, following = leading[:1], following[:1]
	}
	// No interval would clear a cut that stops on the way; that is reported by itself.
	leading = slices.DeleteFunc(slices.Clone(leading), func(r *run) bool { return !ahead.reaches(r) })
	between := func(tail, head float64) float64 {
		left, arrives := math.Inf(-1), math.Inf(1)
		for _, r := range leading {
			left = max(left, r.at(tail+ahead.length).Time)
		}
		for _, r := range following {
			arrives = min(arrives, r.at(head).Time)
		}
		// A long cut may be pushed onto the first switch. If the train is gaining speed, it gets there sooner than its run says.
		pushed := max(behind.separation()-head, 0) * max(1/speedOf(p.behind-1)-1/speedOf(p.behind), 0)
		return interval + arrives - pushed - left
	}

	rules, overhang := h.yard.Humping, h.yard.Rolling.Overhang
	s, shared := spacing{atSwitch: math.Inf(1), rolling: math.Inf(1)}, ahead.track.From
	if p.parting != nil {
		s.atSwitch, shared = between(p.parting.CircuitTo-overhang, p.parting.CircuitFrom+overhang)-rules.ThrowTime, p.parting.Fouling
	}
	if between(shared+rules.MinGap, behind.separation()) > 0 {
		return s // the one has gone before the other starts
	}
	for x := behind.separation(); x < shared+step; x += step {
		head := min(x, shared)
		if spare := between(head+rules.MinGap, head); spare < s.rolling {
			s.rolling, s.closest = spare, head
		}
	}
	return s
}

// resolution is that of speed limits, in steps to the m/s.
const resolution = 100

// fastest is the highest speed that passes a test which lower speeds pass too. If none does, it is the lowest.
func fastest(lowest, highest float64, passes func(speed float64) bool) float64 {
	if passes(highest) {
		return highest
	}
	below, above := int(lowest*resolution), int(math.Ceil(highest*resolution))
	for above-below > 1 {
		if middle := (below + above) / 2; passes(float64(middle) / resolution) {
			below = middle
		} else {
			above = middle
		}
	}
	return max(float64(below)/resolution, lowest)
}

// permitted is the highest speed at which both cuts of a pair can be humped.
func (h *hump) permitted(p pair) float64 {
	return fastest(h.yard.Humping.MinSpeed, h.yard.Humping.MaxSpeed, func(speed float64) bool { return h.spacing(p, steady(speed), atWorst).safe() })
}

func steady(speed float64) func(int) float64 { return func(int) float64 { return speed } }
