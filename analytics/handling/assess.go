package handling

import (
	"math"

	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Episode is a moment that some threshold could make a breach. Its Size is in the unit of the rule's threshold.
type Episode struct {
	TimeS     float64 `json:"time_s"`
	PositionM float64 `json:"position_m"`
	Size      float64 `json:"size"`
}

// Assessment has an entry, perhaps with no episode, for each rule that the log allows to be assessed.
type Assessment map[Rule][]Episode

const (
	moving   = 2 * train.KMH
	applied  = 34 * train.Kilopascal // 5 psi, the least first reduction
	released = 15 * train.Kilopascal
	// denseRows is the longest time between rows, in s, in which the moves of a controller can be told apart.
	denseRows = 2.5
	// longestRow is the longest over which a handle is taken to have stayed where it was.
	longestRow = 10.0
)

type assessor struct {
	replay.Readings
	body *train.Body
}

// Assess measures a replayed trip by what was recorded. Where the log leaves doubt, the driver has the benefit of it.
func Assess(r *replay.Result) Assessment {
	a, found := assessor{r.Logbook, r.Body}, Assessment{Overspeed: nil}
	for _, f := range r.Findings {
		if f.Kind == replay.Overspeed {
			found[Overspeed] = append(found[Overspeed], a.episode(f.Time, f.Along, (f.Speed-f.Limit)/train.KMH))
		}
	}
	if lowest, _ := a.body.Consist.Notches(); a.Notch != nil && r.Quality.Interval <= denseRows {
		if found[NotchJump] = a.jumps(); lowest < 0 {
			found[Pause] = a.pauses()
		}
	}
	if a.Reduction != nil && r.Quality.Interval <= longestRow {
		if a.Notch != nil {
			found[PowerBraking] = a.powerBraking()
		}
		if !a.body.Consist.AirBrake.GraduatedRelease {
			found[SlowRelease] = a.releases()
		}
		if a.Speed[0] < moving {
			found[BrakeTest] = a.brakeTest()
		}
	}
	if a.Meter == train.Fuel && a.body.DieselShare > 0 {
		found[Idling] = a.idling()
	}
	return found
}

func (a assessor) episode(time, along, size float64) Episode {
	tenths := func(x float64) float64 { return math.Round(10*x) / 10 }
	return Episode{tenths(time), tenths(a.body.Track.Position(along)), tenths(size)}
}

func (a assessor) at(row int, size float64) Episode {
	return a.episode(a.Time[row], a.Along[row], size)
}

// ofEight scales notches of power, or with a negative sign of brake, from a controller that has more than eight.
func (a assessor) ofEight(notches, sign float64) float64 {
	lowest, highest := a.body.Consist.Notches()
	if sign < 0 {
		highest = -lowest
	}
	return notches * 8 / float64(max(highest, 8))
}

// inEmergency reports whether the pipe is vented about a row. Nobody is asked to be gentle then.
func (a assessor) inEmergency(row int) bool {
	const soon = 5.0 // s
	for i := row; i < len(a.Reduction) && a.Time[i] <= a.Time[row]+soon; i++ {
		if a.Reduction[i] > 1.5*a.body.Consist.AirBrake.FullReduction {
			return true
		}
	}
	return false
}

func (a assessor) jumps() (found []Episode) {
	for i := 1; i < len(a.Notch); i++ {
		from, to, dt := a.Notch[i-1], a.Notch[i], a.Time[i]-a.Time[i-1]
		if from == to || min(from, to) == train.SomeDynamicBrake || dt > denseRows || a.Speed[i] < moving || a.inEmergency(i) {
			continue
		}
		size := max(a.ofEight(math.Abs(max(to, 0)-max(from, 0)), 1), a.ofEight(math.Abs(min(to, 0)-min(from, 0)), -1)) / max(dt, 1)
		if size > 1 {
			found = append(found, a.at(i, size))
		}
	}
	return found
}

// pauses runs from the last row in power to the first in brake, which is the longest that the pause can have been.
func (a assessor) pauses() (found []Episode) {
	powered := math.Inf(-1)
	for i, notch := range a.Notch {
		if notch > 0 {
			powered = a.Time[i]
		} else if notch < 0 {
			if pause := a.Time[i] - powered; pause < longestPause && a.Speed[i] >= moving && !a.inEmergency(i) {
				found = append(found, a.at(i, pause))
			}
			powered = math.Inf(-1)
		}
	}
	return found
}

// applications lists the first row of each, and the row at which the pipe is back, or the number of rows.
func (a assessor) applications() (spans [][2]int) {
	for i := 0; i < len(a.Reduction); i++ {
		if first := i; a.Reduction[i] >= applied {
			for i < len(a.Reduction) && a.Reduction[i] > released {
				i++
			}
			spans = append(spans, [2]int{first, i})
		}
	}
	return spans
}

// powerBraking gives, for each application, the highest notch that was held for 10 s of it while moving.
func (a assessor) powerBraking() (found []Episode) {
	const held = 10.0 // s
	for _, span := range a.applications() {
		highest, where := 0.0, 0
		for first := span[0]; first < span[1]; first++ {
			least := a.Notch[first]
			for i := first; i < span[1] && a.Reduction[i] >= applied && a.Speed[i] >= moving && a.Time[i]-a.Time[max(i-1, first)] <= longestRow; i++ {
				if least = min(least, a.Notch[i]); a.Time[i]-a.Time[first] >= held {
					if least > highest {
						highest, where = least, first
					}
					break
				}
			}
		}
		if highest > 0 {
			found = append(found, a.at(where, a.ofEight(highest, 1)))
		}
	}
	return found
}

// releases leaves out those of an application in which, or soon after which, the train stopped.
func (a assessor) releases() (found []Episode) {
	const soon = 20.0 // s
	for _, span := range a.applications() {
		end := span[1]
		running := end < len(a.Time) && a.Time[end]-a.Time[end-1] <= longestRow
		for i := span[0]; running && i < len(a.Time) && a.Time[i] <= a.Time[end]+soon; i++ {
			running = a.Speed[i] >= moving
		}
		if running && a.Speed[end] < fastestRelease*train.KMH {
			found = append(found, a.at(end, a.Speed[end]/train.KMH))
		}
	}
	return found
}

// brakeTest gives the distance to the first application in motion, or to the first hole in the log, which may hide one.
func (a assessor) brakeTest() []Episode {
	const least = 10 * train.KMH
	row := len(a.Time) - 1
	for _, span := range a.applications() {
		if a.Speed[span[0]] >= least {
			row = span[0]
			break
		}
	}
	for i := 0; i < row; i++ {
		if a.Time[i+1]-a.Time[i] > 3*longestRow && a.Along[i+1]-a.Along[i] > 100 {
			row = i
		}
	}
	return []Episode{a.at(0, (a.Along[row]-a.Along[0])/train.Kilometre)}
}

// idling times each stop up to the last fuel that was burnt in it. A gauge's flicker burns too little to count.
func (a assessor) idling() (found []Episode) {
	const leastShare = 0.25 // of the idling that the model expects
	for i := 0; i < len(a.Time); i++ {
		first, last := i, i
		for ; i < len(a.Time) && a.Speed[i] < moving && math.Abs(a.Along[i]-a.Along[first]) < 100; i++ {
			if a.Drawn[i] > a.Drawn[last] {
				last = i
			}
		}
		if time := a.Time[last] - a.Time[first]; time > 60*leastIdling && a.Drawn[last]-a.Drawn[first] >= leastShare*a.body.Idling(time) {
			found = append(found, a.at(first, time/60))
		}
	}
	return found
}
