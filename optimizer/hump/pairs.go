package hump

import (
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

// pair is two cuts, by index, that follow each other over some part of the way down. They need not be neighbours in
// the train, since the cuts between them may turn off sooner.
type pair struct {
	ahead, behind int
	// parting is the switch at which their ways part. It is nil if they are for the same track.
	parting *train.Switch
}

func (p pair) neighbours() bool { return p.behind == p.ahead+1 }

// findPairs lists the pairs in the order of the cut ahead, and then of the cut behind.
func findPairs(yard *train.Yard, cuts []*cut) (pairs []pair) {
	for i, ahead := range cuts {
		// Up to this position, some nearer cut runs between cut i and any later one.
		separatedTo := math.Inf(-1)
		for j := i + 1; j < len(cuts); j++ {
			parting := yard.Parting(ahead.Track, cuts[j].Track)
			if parting == nil {
				pairs = append(pairs, pair{ahead: i, behind: j})
				break
			}
			if parting.CircuitFrom > separatedTo {
				pairs = append(pairs, pair{ahead: i, behind: j, parting: parting})
				separatedTo = parting.CircuitFrom
			}
		}
	}
	return pairs
}

// spareTime is the time that a pair has to spare, in seconds. A negative time is a conflict: the cuts come too close.
type spareTime struct {
	// atSwitch is what is left once the switch has been thrown between the two cuts.
	atSwitch float64
	// onTheWay is how much sooner the rear cut could come and still keep the yard's minimum gap behind the front cut.
	// It is taken at the tightest place on the way that they share.
	onTheWay float64
	// closestAt is the position of the rear cut's head where onTheWay is least.
	closestAt float64
}

// assumption says how the cuts of a pair are taken to roll.
type assumption int

const (
	asListed  assumption = iota // with the resistance in the cut list
	worstCase                   // the cut ahead at its latest, and the cut behind at its earliest
)

// humpingSpeeds gives the humping speed of a cut, by its index.
type humpingSpeeds func(cut int) float64

// allAt humps every cut at one speed.
func allAt(speed float64) humpingSpeeds { return func(int) float64 { return speed } }

// eachAt humps each cut at its own speed.
func eachAt(speeds []float64) humpingSpeeds { return func(cut int) float64 { return speeds[cut] } }

// isSafe reports whether a pair has no conflict even in the worst case.
func (p *planner) isSafe(cuts pair, speedOf humpingSpeeds) bool {
	spare := p.spareTimeOf(cuts, speedOf, worstCase)
	return spare.atSwitch >= 0 && spare.onTheWay >= 0
}

// spareTimeOf rolls a pair from their humping speeds. At the switch, this is equation 5 of Mukha's study, which the
// package's comment cites:
//
//	spare = interval at the crest + time for the rear cut to reach the switch's track circuit
//	        − time for the front cut to clear it − time to throw the switch
func (p *planner) spareTimeOf(cuts pair, speedOf humpingSpeeds, assumed assumption) spareTime {
	interval := 0.0
	for i := cuts.ahead; i < cuts.behind; i++ {
		interval += p.pushTime(i, speedOf(i), speedOf(i+1))
	}
	ahead, behind := p.cuts[cuts.ahead], p.cuts[cuts.behind]
	runsAhead, runsBehind := ahead.runs(speedOf(cuts.ahead)), behind.runs(speedOf(cuts.behind))
	if assumed == asListed {
		// Keep only each cut's first run, which is the one with the listed resistance.
		runsAhead, runsBehind = runsAhead[:listedRoller+1], runsBehind[:listedRoller+1]
	}
	// A run in which the front cut stops before its track is left out, since no interval would then be enough.
	// That case is reported separately, as MayNotReach.
	runsAhead = slices.DeleteFunc(slices.Clone(runsAhead), func(r *freeRun) bool { return !ahead.reachesTrack(r) })

	// headway is the time from the front cut's tail leaving one position to the rear cut's head reaching another.
	headway := func(tail, head float64) float64 {
		leaves, arrives := math.Inf(-1), math.Inf(1)
		for _, r := range runsAhead {
			leaves = max(leaves, r.at(tail+ahead.length).Time)
		}
		for _, r := range runsBehind {
			arrives = min(arrives, r.at(head).Time)
		}
		// A long rear cut may still be attached to the train as its head passes the position. Its run supposes that it
		// was pushed from there to its separation at its own humping speed. If the train is gaining speed, that push
		// was slower and took longer, so the head passed the position sooner than the run says.
		sooner := max(behind.separation()-head, 0) * max(1/speedOf(cuts.behind-1)-1/speedOf(cuts.behind), 0)
		return interval + arrives - sooner - leaves
	}

	rules, overhang := p.yard.Humping, p.yard.Rolling.Overhang
	spare := spareTime{atSwitch: math.Inf(1), onTheWay: math.Inf(1)}
	sharedTo := ahead.track.From
	if parting := cuts.parting; parting != nil {
		// A track circuit sees only the axles, which lie an overhang inside the cut's ends.
		spare.atSwitch = headway(parting.CircuitTo-overhang, parting.CircuitFrom+overhang) - rules.ThrowTime
		sharedTo = parting.Fouling
	}
	if headway(sharedTo+rules.MinGap, behind.separation()) > 0 {
		return spare // the front cut has left the shared way before the rear one separates
	}
	for x := behind.separation(); x < sharedTo+stepLength; x += stepLength {
		head := min(x, sharedTo)
		here := headway(head+rules.MinGap, head)
		if here < spare.onTheWay {
			spare.onTheWay = here
			spare.closestAt = head
		}
	}
	return spare
}
