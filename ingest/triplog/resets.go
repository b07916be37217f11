package triplog

import (
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

// mendClock closes the jumps of a recorder's clock: those across which the train runs on from one row to the next.
// The first stretch between jumps keeps its times, unless it is a scrap or its year is one that a reset clock shows.
func (r *reading) mendClock(s *train.Samples, dated bool) {
	const year2001 = 978307200
	interval := medianStep(s.Time)
	type stretch struct {
		first int
		shift float64
	}
	stretches, before := []stretch{{}}, -1
	for i, time := range s.Time {
		if math.IsNaN(time) {
			continue
		}
		if before >= 0 {
			shift := stretches[len(stretches)-1].shift
			if taken, jumped := clockJump(s, before, i, interval, shift); jumped && r.sameTrain(before, i) {
				stretches = append(stretches, stretch{i, shift + s.Time[before] + taken - time})
			}
		}
		before = i
	}
	if len(stretches) == 1 || len(stretches) > 10+len(s.Time)/100 {
		return // so many jumps are no clock's: the rows are out of order
	}
	stretches = append(stretches, stretch{first: len(s.Time)})
	weights := make([]int, len(stretches)-1)
	for i := range weights {
		if weights[i] = min(stretches[i+1].first-stretches[i].first, len(s.Time)/20); dated && s.Time[stretches[i].first] < year2001 {
			weights[i] -= len(s.Time)
		}
	}
	trusted := stretches[slices.Index(weights, slices.Max(weights))].shift
	for i := range weights {
		for row := stretches[i].first; row < stretches[i+1].first; row++ {
			s.Time[row] += stretches[i].shift - trusted
		}
	}
	r.warn("jumps of the clock were closed: %d; if the clocks changed for summer or winter, give --timezone", len(weights)-1)
}

// clockJump decides whether the clock jumped between two rows, and gives the time that really passed.
// shift is what earlier jumps have added to the clock.
func clockJump(s *train.Samples, a, b int, interval, shift float64) (taken float64, jumped bool) {
	const decade, hardBraking = 3e8, 1.0 // s, m/s²
	dt := s.Time[b] - s.Time[a]
	if dt >= -1.5*interval-1 && dt <= max(60, 10*interval) {
		return 0, false
	}
	speed, moved := (s.Speed[a]+s.Speed[b])/2, math.Abs(s.Position[b]-s.Position[a])
	if math.IsNaN(speed) && a > 0 {
		speed = math.Abs(s.Position[a]-s.Position[a-1]) / max(s.Time[a]-s.Time[a-1], interval)
	}
	// With no position to go by, a gap in the rows looks like a jump forward, so only a jump back is one.
	placed := !math.IsNaN(moved)
	adjacent := !placed || moved <= 2*speed*interval+5
	onward := a == 0 || !((s.Position[b]-s.Position[a])*(s.Position[a]-s.Position[a-1]) < 0)
	smooth := !(math.Abs(s.Speed[b]-s.Speed[a]) > 1+interval/2)
	// Between rows far apart there may be room for a stop that was not logged: v²/a, to brake and to start again.
	noRoomToStop := moved < speed*speed/hardBraking
	undoes := shift != 0 && math.Abs(dt-shift) < max(60, 10*interval)
	switch {
	case undoes:
		return max(dt-shift, 0), true
	case !adjacent || !onward || !smooth:
		return 0, false
	case dt < 0 && (placed || speed > running), math.Abs(dt) > decade, speed > running && noRoomToStop:
		if placed && speed > running {
			return max(math.Round(moved/speed/interval), 1) * interval, true
		}
		return interval, true
	}
	return 0, false
}

func (r *reading) sameTrain(a, b int) bool {
	for _, l := range []*labels{r.labels[trainTerm], r.labels[tripTerm], r.labels[locomotiveTerm]} {
		if l != nil && l.codes[a] != l.codes[b] {
			return false
		}
	}
	return true
}
