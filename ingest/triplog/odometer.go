package triplog

import (
	"math"

	"github.com/drawbar-rail/drawbar/train"
)

// fromStart turns a trip's odometer, or its path from fix to fix, into distance from its first row.
// Such a distance has no fixed marks, so a jump in it is a fault that would displace all that follows:
// it is replaced by what the speed says. With no distance at all, the speed alone gives it.
func fromStart(s *train.Samples, basis Basis) (jumps int) {
	var rows []int
	placed := known(s.Position)
	for i := range s.Time {
		if !math.IsNaN(s.Time[i]) && (placed && !math.IsNaN(s.Position[i]) || !placed && !math.IsNaN(s.Speed[i])) {
			rows = append(rows, i)
		}
	}
	t := s.Pick(rows)
	speeds := steadied(t.Speed)
	if !known(t.Speed) {
		speeds = train.SpeedsOf(t.Time, t.Position)
	}
	counting := directionOfCounting(t.Position)
	interval, grain := median(steps(t.Time)), 0.0
	if basis == Odometer && placed {
		grain = smallest(steps(t.Position))
	}
	fill(s.Position, math.NaN())
	total := 0.0
	for k, row := range rows {
		if k > 0 {
			dt, moved := t.Time[k]-t.Time[k-1], counting*(t.Position[k]-t.Position[k-1])
			slower, faster := min(speeds[k-1], speeds[k]), max(speeds[k-1], speeds[k])
			expected := (slower + faster) / 2 * dt
			// In a long gap the train may have stood, or run at any speed.
			room := grain + 3 + 0.15*expected + faster*min(max(dt, interval), 1)*0.5 + min(0.1*dt*dt, 50*dt)
			switch {
			case !placed:
				moved = expected
				if dt > max(60, 10*interval) && slower < 5 {
					moved = (slower + faster) / 2 * interval // a stop that was not logged
				}
			case basis == Coordinates && faster == 0 && dt < 10*interval:
				moved = 0 // a receiver at rest wanders
			case math.Abs(moved-expected) > room || moved < -grain-3:
				moved, jumps = expected, jumps+1
				if dt > max(60, 10*interval) {
					moved = 0
				}
			}
			total += moved
		}
		s.Position[row] = total
	}
	return jumps
}

// steadied takes the middle of each five speeds, and fills blanks from the speed before.
func steadied(speeds []float64) []float64 {
	steady, last := make([]float64, len(speeds)), 0.0
	for i, speed := range speeds {
		if window := speeds[max(i-2, 0):min(i+3, len(speeds))]; math.IsNaN(speed) || i > 0 && math.Abs(speed-speeds[i-1]) > 3 {
			if speed = last; known(window) {
				speed = median(window)
			}
		}
		steady[i], last = math.Abs(speed), speed
	}
	return steady
}

// directionOfCounting is −1 for an odometer that counts down.
func directionOfCounting(readings []float64) float64 {
	if newestFirst(readings) {
		return -1
	}
	return 1
}

func smallest(values []float64) float64 {
	least := 100.0 // m; no recorder counts more coarsely
	for _, value := range values {
		least = min(least, value)
	}
	return least
}
