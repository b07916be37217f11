package replay

import (
	"math"
	"slices"
	"sort"
)

// spell is a finding of force as it builds up.
type spell struct {
	Finding
	// first and last are the times of its earliest and latest forces, which were felt from joint front to joint rear.
	first, last float64
	front, rear int
	cue         *cue
}

// spellAt gives the spell that a force belongs to, which is a new one after a gap.
func spellAt(spells *[]spell, s *side, kind Kind, joint int, time float64) *spell {
	if n := len(*spells); n == 0 || time-(*spells)[n-1].last > waveGap {
		*spells = append(*spells, spell{Finding: Finding{Kind: kind, Draft: s.sign > 0}, first: time, front: joint, rear: joint})
	}
	now := &(*spells)[len(*spells)-1]
	now.last, now.front, now.rear = time, min(now.front, joint), max(now.rear, joint)
	return now
}

// trace follows a wave back from a joint, each way, for as long as each joint closed a little before the one after it.
// The way that leads further is where it came from.
func (g *gauge) trace(s *side, joint int, time float64) Wave {
	openAt := func(joint int) float64 { return time - float64(g.beat-s.Open[joint])*beatLength }
	const slowest = 2.0 // s from one joint to the next
	back := func(way int) (origin int) {
		for origin = joint; origin+way >= 0 && origin+way < len(g.steady); origin += way {
			if lead := openAt(origin) - openAt(origin+way); lead < 0 || lead > slowest {
				break
			}
		}
		// Joints that have not closed at all have the same time as the last that has.
		for origin != joint && openAt(origin) >= openAt(joint) {
			origin -= way
		}
		return origin
	}
	origin := back(-1)
	if rear := back(1); rear-joint > joint-origin {
		origin = rear
	}
	w := Wave{From: origin + 1, To: joint + 1, Start: openAt(origin)}
	if taken := openAt(joint) - w.Start; taken > 0 {
		w.Speed = math.Abs(g.chain.Place(origin)-g.chain.Place(joint)) / taken
	}
	return w
}

// merged completes the side's spells. A brief excess that comes with a wave is that wave's, so that one blow is one finding.
func (s *side) merged() []spell {
	spells := slices.Clone(s.waves)
	for i := range spells {
		w := &spells[i]
		if w.Wave.To = w.rear + 1; w.Wave.From > w.Coupler || w.Wave.From == w.Coupler && w.Coupler-1-w.front > w.rear+1-w.Coupler {
			w.Wave.To = w.front + 1
		}
		w.Duration = w.last - min(w.first, w.Wave.Start)
	}
	for _, excess := range s.excesses {
		excess.Duration = excess.last - excess.first + beatLength
		i := sort.Search(len(s.waves), func(i int) bool { return excess.last <= s.waves[i].last+waveGap })
		if i == len(s.waves) || excess.first < s.waves[i].first-impactWindow {
			spells = append(spells, excess)
		} else if excess.Exposure.Share() > spells[i].Exposure.Share() {
			spells[i].Exposure = excess.Exposure
		}
	}
	for i := range spells {
		spells[i].Low, spells[i].High = spells[i].Force, spells[i].Force
	}
	return spells
}
