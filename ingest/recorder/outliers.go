package recorder

import (
	"cmp"
	"math"
	"slices"
)

const (
	// longestBurst is the most samples in a row whose times may all be put down to noise. If the time jumps, and then
	// goes on from its new value for more samples than this, the clock has really jumped.
	longestBurst = 30
	// A source that logs seldom would take long to send that many. So a jump is also real once the time has gone on
	// from it for longestBurstTime seconds and for minSparseSamples samples.
	longestBurstTime = 600.0
	minSparseSamples = 5
	// maxHeld is the most samples that wait: a burst of wrong times, and as many again to show that it is over.
	maxHeld = 2*longestBurst + 1
	// nameLookahead is how many later samples are used to confirm a new driver, locomotive or train number.
	nameLookahead = 10
)

// outlierFilter finds the samples that noise has damaged but that still parse. Left alone, one wrong digit in a time
// or a train number would end a trip, and one in the speed of a parked locomotive would start one.
//
// A sample that is in keeping with the one before it passes at once. Any other is held, with all that follow it, until
// those show whether the change has lasted. The filter is stored as JSON, so its JSON keys must not change.
type outlierFilter struct {
	// Last is the latest sound (undamaged) sample. It is nil at the start of a stream.
	Last *sample `json:"last"`
	// Held are the samples that wait, oldest first.
	Held []*sample `json:"held"`
	// Steps are the last two steps between the times of sound samples, in seconds.
	Steps [2]float64 `json:"steps_s"`
	// Standing says that the train stood at the last sound sample.
	Standing bool `json:"standing"`
}

// checkedSample is a sample on which the filter has decided.
type checkedSample struct {
	*sample
	damaged bool
}

// checkResult is what a check makes of the first held sample. A sound sample is one that is not damaged.
type checkResult int

const (
	undecided checkResult = iota
	sound
	damaged
	// damagedBurst says that the sample is damaged, and so are the next ones whose times follow on from its time.
	damagedBurst
)

func (f *outlierFilter) isEmpty() bool { return f.Last == nil && len(f.Held) == 0 }

// holdsFirstSamples reports whether samples wait only because there is none before them to compare them with.
func (f *outlierFilter) holdsFirstSamples() bool { return f.Last == nil && len(f.Held) > 0 }

// add returns the samples that can now be decided on, oldest first.
func (f *outlierFilter) add(s *sample) []checkedSample {
	f.Held = append(f.Held, s)
	return f.decide(false)
}

// decideAll decides on every held sample, without waiting for more.
func (f *outlierFilter) decideAll() []checkedSample { return f.decide(true) }

// decide checks the held samples from the oldest.
// It stops at the first that cannot be judged until more have come. atEnd says that no more will come.
func (f *outlierFilter) decide(atEnd bool) (checked []checkedSample) {
	for len(f.Held) > 0 {
		// The checks may answer "undecided" only while canWait is true.
		canWait := !atEnd && len(f.Held) < maxHeld
		result := f.checkTime(canWait, atEnd)
		if result == sound {
			result = f.checkDeparture(canWait)
		}
		// A sound sample must wait too, if its driver, locomotive or train number has changed and is not yet confirmed.
		if result == undecided || result == sound && !f.correctIdentifiers(canWait) {
			break
		}
		count := 1
		if result == damagedBurst {
			_, end := followingSamples(f.Held, typicalInterval(f.Held))
			count = end + 1
		}
		for _, s := range f.Held[:count] {
			checked = append(checked, checkedSample{sample: s, damaged: result != sound})
		}
		if result == sound {
			f.setLast(f.Held[0])
		}
		f.Held = f.Held[count:]
	}
	return checked
}

// setLast makes s the latest sound sample.
// The train stands if its speed is zero, or if it has no speed and its position has not changed.
func (f *outlierFilter) setLast(s *sample) {
	f.Standing = s.speed() == 0
	if f.Last != nil {
		f.Steps = [2]float64{f.Steps[1], max(s.time()-f.Last.time(), 0)}
		f.Standing = f.Standing || math.IsNaN(s.speed()) && s.position() == f.Last.position()
	}
	f.Last = s
}

// checkTime judges the time of the first held sample.
func (f *outlierFilter) checkTime(canWait, atEnd bool) checkResult {
	first, later := f.Held[0], f.Held[1:]
	// The shorter of the last two steps stands for the logging interval, since the longer may have been a gap.
	if f.Last != nil && follows(f.Last, first, min(f.Steps[0], f.Steps[1], maxInterval)) {
		return sound
	}
	// The time has jumped, or there is no earlier one. If later samples go back to the old clock, the jump was noise.
	// Two such samples settle it at once. A single one counts only below, when no more can be waited for.
	returned := f.countReturns(first, later)
	if returned > 1 {
		return damaged
	}
	interval := typicalInterval(f.Held)
	length, end := followingSamples(f.Held, interval)
	lasted := f.Held[end].time() - first.time()
	switch {
	case length > longestBurst, length >= minSparseSamples && lasted > longestBurstTime:
		return sound
	case canWait:
		return undecided
	case returned > 0:
		return damaged
	}

	// The clock has neither kept to the new time for long nor come back, so the train's motion has to decide.
	interval = max(interval, min(f.Steps[0], f.Steps[1], maxInterval))
	if f.Last != nil && atEnd && ranOnAcrossJump(f.Last, first, interval) {
		return damagedBurst
	}
	// The sample is accepted if no second jump follows it, or if its time can come after the last sound one.
	if end == len(f.Held)-1 || f.Last != nil && isAfter(f.Last, first) {
		return sound
	}
	next := f.Held[end+1]
	// A second jump follows. The sample is damaged if the train's motion shows that jump to be false, or if
	// the sample is alone on its clock and the next one goes back before it.
	if ranOnAcrossJump(f.Held[end], next, interval) || length == 1 && !isAfter(first, next) {
		return damaged
	}
	return sound
}

// isAfter reports whether b can come after a on the same clock, however long the gap.
func isAfter(a, b *sample) bool { return a.Stamped == b.Stamped && !wentBack(a.time(), b) }

// countReturns counts the later samples that return to the old clock: their times go on from the last sound sample, as
// if the jump had not happened.
func (f *outlierFilter) countReturns(jumped *sample, later []*sample) (count int) {
	if f.Last == nil {
		return 0
	}
	jumpedForward := isAfter(f.Last, jumped)
	// onNewClock is the latest sample that went on from the jump.
	onNewClock := jumped
	for _, s := range later {
		afterLast := s.Stamped == f.Last.Stamped && s.time() >= f.Last.time()-stepTolerance
		if jumpedForward {
			if afterLast && s.time() < jumped.time()-stepTolerance {
				count++
			}
			continue
		}
		// A clock that was set back a little soon ticks past the last sound time again.
		// That does not count as a return.
		if follows(onNewClock, s, max(f.Steps[0], f.Steps[1])) {
			onNewClock = s
		} else if afterLast {
			count++
		}
	}
	return count
}

// followingSamples counts the first sample, and those whose times go on from it with no jump. interval is the usual
// time between samples, in seconds. Others in between are skipped. end is the index of the last one that was counted.
func followingSamples(samples []*sample, interval float64) (length, end int) {
	length = 1
	for i := 1; i < len(samples); i++ {
		last, next := samples[end], samples[i]
		// After samples that did not follow, the clock must have gone on by about an interval for each of them.
		expected := last.time() + float64(i-end)*interval
		resumes := isAfter(last, next) && math.Abs(next.time()-expected) <= stepTolerance+interval
		if resumes || i == end+1 && follows(last, next, interval) {
			length++
			end = i
		}
	}
	return length, end
}

// typicalInterval is the median step between the times of some samples, in seconds. Jumps do not count.
func typicalInterval(samples []*sample) float64 {
	var steps []float64
	for i := 1; i < len(samples); i++ {
		if step := samples[i].time() - samples[i-1].time(); step > 0 && step <= maxInterval {
			steps = append(steps, step)
		}
	}
	if len(steps) == 0 {
		return 0
	}
	slices.Sort(steps)
	return steps[(len(steps)-1)/2]
}

// ranOnAcrossJump reports whether a moving train is only one sample further on at b than at a, although their times
// are far apart or in the wrong order. One of the two times is then wrong.
func ranOnAcrossJump(a, b *sample, interval float64) bool {
	const (
		minSpeed      = 2.0 // m/s; a slower train may have stopped in between
		positionError = 5.0 // m
	)
	speed := min(a.speed(), b.speed())
	distance := math.Abs(b.position() - a.position())
	jumped := !isAfter(a, b) || b.time()-a.time() > maxLateness+2*interval
	// One sample further on means at most twice the distance that the train runs in an interval, plus positionError.
	// The interval counts as at least 1 s.
	return jumped && speed > minSpeed && distance <= 2*speed*max(interval, 1)+positionError
}

// checkDeparture finds a lone sample that shows a standing train in motion, while the next shows it where it stood.
func (f *outlierFilter) checkDeparture(canWait bool) checkResult {
	if !f.Standing {
		return sound
	}
	first, stoodAt := f.Held[0], f.Last.position()
	fastWithoutMoving := first.speed() >= minMovingSpeed && first.position() == stoodAt
	movedWithoutSpeed := math.IsNaN(first.speed()) && math.Abs(first.position()-stoodAt) > positionWander
	switch {
	case !fastWithoutMoving && !movedWithoutSpeed:
		return sound
	case len(f.Held) == 1 && canWait:
		return undecided
	// The speed is tested with a negation so that a missing one (NaN) counts as standing too.
	case len(f.Held) > 1 && f.Held[1].position() == stoodAt && !(f.Held[1].speed() > 0):
		return damaged
	}
	return sound
}

// correctIdentifiers corrects the driver, locomotive and train number of the first held sample.
// It returns false if it must wait for more samples.
func (f *outlierFilter) correctIdentifiers(canWait bool) (done bool) {
	return f.correctName(canWait, func(s *sample) *string { return &s.Driver }) &&
		f.correctName(canWait, func(s *sample) *string { return &s.Locomotive }) &&
		f.correctName(canWait, func(s *sample) *string { return &s.TrainNumber })
}

// correctName keeps a changed name only if the next samples have it more often than they have the old name.
// Otherwise the sample gets the old name back or, if there was none, the commonest among the next samples.
func (f *outlierFilter) correctName(canWait bool, field func(*sample) *string) (done bool) {
	name, before := field(f.Held[0]), ""
	if f.Last != nil {
		before = *field(f.Last)
	}
	if *name == "" || *name == before {
		return true
	}
	compared := 0
	counts := map[string]int{} // of each name among the later samples
	commonest := ""
	for _, s := range f.Held[1:] {
		if later := *field(s); later != "" && compared < nameLookahead {
			compared++
			counts[later]++
			if counts[later] > counts[commonest] {
				commonest = later
			}
		}
	}
	if canWait && compared < nameLookahead {
		return false
	}
	if compared > 0 && counts[*name] <= counts[before] {
		*name = cmp.Or(before, commonest)
	}
	return true
}
