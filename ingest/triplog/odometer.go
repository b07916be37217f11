package triplog

import (
	"fmt"
	"math"

	"github.com/drawbar-rail/drawbar/train"
)

// repairs counts what was mended in distances that are not on a route.
type repairs struct{ jumps, slips, stale int }

func (m repairs) warnings(basis Basis) (warnings []string) {
	for _, repair := range []struct {
		count int
		text  string
	}{
		{m.jumps, fmt.Sprintf("jumps of the %s were replaced by what the speed says", basis)},
		{m.slips, "false speeds, as of a slipping wheel, were replaced from those around them"},
		{m.stale, fmt.Sprintf("rows in which the %s stood still or said nothing while the train ran were bridged", basis)},
	} {
		if repair.count > 0 {
			warnings = append(warnings, fmt.Sprintf("%s: %d", repair.text, repair.count))
		}
	}
	return warnings
}

// measure turns a train's odometer, or its path from fix to fix, into distance from its first row, which falls where it runs back.
func (r *reading) measure(s *train.Samples, rows []int, basis Basis, mended *repairs) {
	for len(rows) > 0 && math.IsNaN(s.Time[rows[0]]) {
		s.Position[rows[0]], rows = math.NaN(), rows[1:]
	}
	o := newOdometer(pick(s.Time, rows), pick(s.Position, rows), pick(s.Speed, rows), basis, mended)
	distances := o.distances()
	way, before, turns := 1.0, math.NaN(), r.turns(s, rows, distances, basis)
	total := 0.0
	for k, row := range rows {
		if len(turns) > 0 && turns[0] <= k {
			way, turns = -way, turns[1:]
		}
		if s.Position[row], s.Speed[row] = distances[k], o.speed[k]; !math.IsNaN(distances[k]) {
			if !math.IsNaN(before) {
				total += way * (distances[k] - before)
			}
			s.Position[row], before = total, distances[k]
		}
	}
}

// countUp makes distances count from the first, in the way that they mostly run.
func countUp(distances []float64) {
	origin, way := math.NaN(), directionOfCounting(distances)
	for i, distance := range distances {
		if math.IsNaN(origin) {
			origin = distance
		}
		distances[i] = way * (distance - origin)
	}
}

// odometer is a count of distance that has no fixed marks, so that a jump in it would displace all that follows.
type odometer struct {
	time, reading, speed []float64
	// bySpeed is the distance to each row that the recorded speeds give, or nil if there are none.
	bySpeed  []float64
	slipped  []bool
	interval float64
	basis    Basis
	mended   *repairs
}

// running is a speed, in m/s, from which a train cannot be at rest in the next second or two.
const running = 5.0

func newOdometer(time, reading, speed []float64, basis Basis, mended *repairs) *odometer {
	o := &odometer{time: time, reading: reading, speed: speed, interval: medianStep(time), basis: basis, mended: mended}
	if !known(speed) {
		return o
	}
	o.slipped = mendSlips(time, speed)
	o.bySpeed = make([]float64, len(time))
	before, total := 0.0, 0.0
	for i := range time {
		if o.slipped[i] {
			mended.slips++
		}
		now := math.Abs(speed[i])
		if !(now < 600*train.KMH) {
			now = before
		}
		if i > 0 {
			dt := time[i] - time[i-1]
			if o.isGap(dt) && min(before, now) < running {
				dt = o.interval // a stop that was not logged
			}
			total += (before + now) / 2 * dt
		}
		o.bySpeed[i], before = total, now
	}
	return o
}

func (o *odometer) isGap(dt float64) bool { return dt > max(60, 10*o.interval) }

// marks lists the rows with a fresh reading. One that repeats is stale if the train was running, and the next is a leap from it.
func (o *odometer) marks() (marks []int) {
	const acceleration, rounding = 1.5, 5.0 // m/s², m
	held := 0                               // the index in marks of the first row with the latest reading
	for i, reading := range o.reading {
		if math.IsNaN(reading) {
			continue
		}
		if n := len(marks); n > 0 && reading != o.reading[marks[n-1]] {
			first, dt := marks[held], o.time[i]-o.time[marks[n-1]]
			leap := math.Abs(reading-o.reading[first]) > acceleration/2*dt*dt+rounding
			ran := o.bySpeed != nil && o.bySpeed[marks[n-1]]-o.bySpeed[first] > rounding ||
				held > 0 && math.Abs(o.reading[first]-o.reading[marks[held-1]]) > (o.time[first]-o.time[marks[held-1]])*running/5
			if leap && ran {
				marks = marks[:held+1]
			}
			held = len(marks)
		}
		if n := len(marks); n == 0 || o.time[i] > o.time[marks[n-1]] {
			marks = append(marks, i)
		}
		held = min(held, len(marks)-1)
	}
	// A reading may be stale at either end too, with nothing beyond it to show the leap.
	if n := len(marks); n > 0 && o.bySpeed != nil && o.bySpeed[marks[n-1]]-o.bySpeed[marks[held]] > 2*rounding {
		marks = marks[:held+1]
	}
	if len(marks) > 2 && o.bySpeed != nil && marks[1] > marks[0]+1 {
		marks = marks[1:]
	}
	return marks
}

// distances gives each row's distance from the first. Where the readings jump or are stale, the speeds stand in for them.
func (o *odometer) distances() []float64 {
	marks := o.marks()
	if len(marks) < 2 && o.bySpeed != nil {
		return o.bySpeed
	}
	distances := blanks(len(o.time))
	for k, moved := range o.moves(marks) {
		if b := marks[k]; k == 0 {
			distances[b] = 0
		} else {
			distances[b] = distances[marks[k-1]] + moved
			o.bridge(distances, marks[k-1], b)
		}
	}
	for i := 0; i < len(distances) && o.bySpeed != nil; i++ {
		if end := min(max(i, marks[0]), marks[len(marks)-1]); end != i {
			distances[i] = distances[end] + o.bySpeed[i] - o.bySpeed[end]
			o.mended.stale++
		}
	}
	return distances
}

// bridge places the rows between two marks by their speeds, if those agree with the marks. Otherwise it leaves them with no place.
func (o *odometer) bridge(distances []float64, a, b int) {
	moved := distances[b] - distances[a]
	for i := a + 1; i < b; i++ {
		if o.time[i] == o.time[a] {
			distances[i] = distances[a]
			continue
		}
		if o.mended.stale++; o.bySpeed == nil {
			continue
		}
		if expected := o.bySpeed[b] - o.bySpeed[a]; expected > math.Abs(moved)/2 {
			distances[i] = distances[a] + moved*(o.bySpeed[i]-o.bySpeed[a])/expected
		}
	}
}

// moves gives the distance to each mark from the one before.
func (o *odometer) moves(marks []int) []float64 {
	time, reading := pick(o.time, marks), pick(o.reading, marks)
	speeds := pick(o.speed, marks)
	if o.bySpeed == nil {
		speeds = train.SpeedsOf(time, reading)
	}
	moves, expected := make([]float64, len(marks)), make([]float64, len(marks))
	var misses []float64
	for k := 1; k < len(marks); k++ {
		moves[k], expected[k] = reading[k]-reading[k-1], (speeds[k-1]+speeds[k])/2*(time[k]-time[k-1])
		if o.bySpeed != nil {
			expected[k] = o.bySpeed[marks[k]] - o.bySpeed[marks[k-1]]
		}
		if expected[k] > 0 {
			misses = append(misses, math.Abs(math.Abs(moves[k])-expected[k]))
		}
	}
	noise, counting := 3+6*median(misses), directionOfCounting(reading)
	way := 1.0 // −1 while an odometer runs back with its train
	for k := 1; k < len(marks); k++ {
		dt, moved, faster := time[k]-time[k-1], counting*moves[k], max(math.Abs(speeds[k-1]), math.Abs(speeds[k]))
		if math.IsNaN(faster) {
			faster = expected[k] / dt
		}
		// In a long gap the train may have stood, or run at any speed.
		room := noise + 0.15*expected[k] + faster*min(max(dt, o.interval), 1)/2 + min(0.1*dt*dt, 50*dt)
		if faster < running && math.Abs(moved) > 0 && math.Abs(moved) < running*dt && o.basis == Odometer && !o.isGap(dt) {
			way = math.Copysign(1, moved)
		}
		// A receiver with no fix may give a speed of zero, so the speeds at the two marks count as well as those between.
		agrees := min(math.Abs(way*moved-expected[k]), math.Abs(way*moved-faster*dt)) <= room && way*moved >= -noise
		switch {
		case o.basis == Coordinates && faster == 0 && expected[k] == 0 && !o.isGap(dt):
			moved = 0 // a receiver at rest wanders
		case o.basis == Odometer && o.slipped != nil && (o.slipped[marks[k]] || o.slipped[marks[k-1]]) && way*moved > expected[k]+noise:
			moved = way * expected[k] // the odometer counted the same wheel
		case !agrees && o.isGap(dt) && o.bySpeed == nil:
			moved = 0
			o.mended.jumps++
		case !agrees:
			moved = way * expected[k]
			o.mended.jumps++
		}
		moves[k] = moved
	}
	return moves
}

// directionOfCounting is −1 for an odometer that counts down.
func directionOfCounting(readings []float64) float64 {
	if mostlyFalls(readings) {
		return -1
	}
	return 1
}
