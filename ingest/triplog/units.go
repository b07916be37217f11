package triplog

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
)

// travelRatio compares distance moved with speed × time, both as written, over short stretches of steady recording.
// It gives the median ratio, and how widely the ratios spread about it; the ratio is zero if nothing moves.
func travelRatio(time, speed []float64, moved func(row int) float64) (ratio, spread float64) {
	rows := min(max(len(time)/10, 2), 15) // so that even in a short log the sound stretches outvote a jump
	interval := medianStep(time)
	ratios := make([]float64, 0, len(time)/rows+1)
	byPosition, bySpeed, taken := 0.0, 0.0, 0
	for i := 1; i < len(time); i++ {
		dt, mean, distance := time[i]-time[i-1], math.Abs(speed[i]+speed[i-1])/2, moved(i)
		if !(dt >= 0 && dt <= 5*interval && mean > 0) || math.IsNaN(distance) {
			continue
		}
		byPosition, bySpeed, taken = byPosition+distance, bySpeed+mean*dt, taken+1
		// A stretch ends where a reading and the clock both change, since either may count more coarsely than the rows come.
		if taken >= rows && (distance != 0 && dt > 0 || taken >= 10*rows && distance != 0) {
			ratios = append(ratios, math.Abs(byPosition)/bySpeed)
			byPosition, bySpeed, taken = 0, 0, 0
		}
	}
	if len(ratios) == 0 && bySpeed > 0 {
		ratios = append(ratios, math.Abs(byPosition)/bySpeed)
	}
	ratio = median(ratios)
	for i := range ratios {
		ratios[i] = math.Abs(ratios[i]/ratio - 1)
	}
	return ratio, median(ratios)
}

// unitPair is a unit of length with one of speed.
type unitPair struct{ length, speed heading.Unit }

// fittingUnits lists the pairs of units, among those that the columns allow, under which a travelRatio is near one.
func fittingUnits(ratio float64, length, speed heading.Unit) []unitPair {
	const stated, inferred = 1.25, 1.12 // how far from one
	var fitting []unitPair
	lengths, speeds, room := []heading.Unit{length}, []heading.Unit{speed}, stated
	if length.Name == "" {
		lengths, room = nil, inferred
		for _, name := range []string{"m", "km", "mi", "ft"} {
			lengths = append(lengths, heading.Length.Named(name))
		}
	}
	if speed.Name == "" {
		speeds, room = []heading.Unit{heading.Speed.Named("km/h"), heading.Speed.Named("mph"), heading.Speed.Named("m/s")}, inferred
	}
	for _, l := range lengths {
		for _, s := range speeds {
			// Feet go only with mph. With km/h they would pass for metres with m/s.
			if fit := ratio * l.Factor / s.Factor; fit < room && fit > 1/room && (l.Name != "ft" || s.Name == "mph" || length.Name != "") {
				fitting = append(fitting, unitPair{l, s})
			}
		}
	}
	return fitting
}

// settleUnits checks time, length and speed against each other, and infers a unit that is not stated. One of the columns may be nil.
func (r *reading) settleUnits(time []float64, length, speed *cell.Column, timeUnitOpen bool) error {
	const longStep = 50 // between times that have no unit: as likely milliseconds as seconds
	step := medianStep(time)
	if ratio := ratioOf(time, length, speed); ratio > 0 {
		if length.Doubtful {
			r.settleMarks(time, length)
			ratio = ratioOf(time, length, speed)
		}
		asSeconds := step < 10*longStep && len(fittingUnits(ratio, length.Unit, speed.Unit)) > 0
		if timeUnitOpen && !asSeconds && step >= longStep/5 && len(fittingUnits(ratio*1e3, length.Unit, speed.Unit)) > 0 {
			r.infer(r.clock.values, heading.Duration.Named("ms"))
			for i := range time {
				time[i] /= 1e3
			}
			ratio *= 1e3
		}
		return r.chooseUnits(length, speed, ratio)
	}
	if timeUnitOpen && step >= longStep {
		return fmt.Errorf("column %q states no unit, and its steps of %g could be seconds or milliseconds; say which with --column %s or %s",
			r.clock.values.Heading, step, flagFor(r.clock.values, heading.Duration.Named("s")), flagFor(r.clock.values, heading.Duration.Named("ms")))
	}
	if length != nil && length.Unit.Name != "" {
		r.settleMarks(time, length)
	}
	return r.demandUnits(length, speed)
}

// ratioOf is the travelRatio of two columns, or zero if one is nil.
func ratioOf(time []float64, length, speed *cell.Column) float64 {
	if length == nil || speed == nil {
		return 0
	}
	ratio, _ := travelRatio(time, speed.Values, differences(length.Values))
	return ratio
}

// settleMarks reads lengths such as 1,500 the other way if only that makes the train move at a train's speed.
func (r *reading) settleMarks(time []float64, length *cell.Column) {
	const slowest, fastest = 0.2, 170.0 // m/s
	plausible := func() bool {
		if speed := r.numbers[speedTerm]; speed != nil {
			return len(fittingUnits(ratioOf(time, length, speed), length.Unit, speed.Unit)) > 0
		}
		typical := medianStep(length.Values) * length.Unit.Factor / medianStep(time)
		return typical > slowest && typical < fastest
	}
	// Kilometres are written to the metre far more often than with a mark between thousands.
	if length.Doubtful && (length.Unit.Factor <= 1 || length.Thousands) && length.Unit.Name != "" && !plausible() {
		if length.Flip(); !plausible() {
			length.Flip()
		}
	}
}

// chooseUnits takes the one pair of units that suits a travelRatio.
func (r *reading) chooseUnits(length, speed *cell.Column, ratio float64) error {
	fitting := fittingUnits(ratio, length.Unit, speed.Unit)
	// Kilometres with km/h and miles with mph look alike. Miles are written only in English.
	if len(fitting) > 1 && !isEnglishSpeed(speed.Heading) {
		fitting = slices.DeleteFunc(fitting, func(p unitPair) bool { return p.speed.Name == "mph" })
	}
	switch len(fitting) {
	case 0:
		return r.disagreement(length, speed, ratio)
	case 1:
		r.infer(length, fitting[0].length)
		r.infer(speed, fitting[0].speed)
		return nil
	}
	return fmt.Errorf("%q and %q could be in %s and %s, or in %s and %s; say which, as in --column %s", length.Heading, speed.Heading,
		fitting[0].length.Name, fitting[0].speed.Name, fitting[1].length.Name, fitting[1].speed.Name, flagFor(speed, fitting[0].speed))
}

func isEnglishSpeed(text string) bool {
	text = strings.ToLower(text)
	words := strings.FieldsFunc(text, func(c rune) bool { return c < 'a' || c > 'z' })
	return strings.Contains(text, "velocity") ||
		slices.ContainsFunc(words, func(word string) bool { return slices.Contains([]string{"speed", "vel", "v", "spd"}, word) })
}

// infer gives a unit to a column that states none.
func (r *reading) infer(c *cell.Column, unit heading.Unit) {
	if c.Unit.Name == "" {
		c.Unit, r.inferred[c.Term] = unit, true
	}
}

// flagFor writes the value of --column that would state a unit.
func flagFor(c *cell.Column, unit heading.Unit) string {
	suffix := strings.NewReplacer("km/h", "kmh", "/", "_").Replace(unit.Name)
	return fmt.Sprintf("%q", c.Term.Name+"_"+suffix+"="+c.Heading)
}

func (r *reading) disagreement(length, speed *cell.Column, ratio float64) error {
	advice := "check the units of the time, position and speed columns"
	if other := fittingUnits(ratio, length.Unit, heading.Unit{}); len(other) == 1 {
		advice = "they would agree with --column " + flagFor(speed, other[0].speed)
	} else if other := fittingUnits(ratio, heading.Unit{}, speed.Unit); len(other) == 1 {
		advice = "they would agree with --column " + flagFor(length, other[0].length)
	}
	if length.Unit.Name == "" || speed.Unit.Name == "" {
		return fmt.Errorf("%q and %q disagree in every usual unit; %s", length.Heading, speed.Heading, advice)
	}
	return fmt.Errorf("%q and %q disagree: the train moves %.3g times as far as its speed says; %s",
		length.Heading, speed.Heading, ratio*length.Unit.Factor/speed.Unit.Factor, advice)
}

// demandUnits asks for the units that there is nothing to check against.
func (r *reading) demandUnits(columns ...*cell.Column) error {
	for _, c := range columns {
		if c != nil && c.Unit.Name == "" {
			example := heading.Speed.Named("km/h")
			if c.Term != speedTerm {
				example = heading.Length.Named("km")
			}
			return fmt.Errorf("column %q states no unit, and there is nothing to check one against; give it, as in --column %s",
				c.Heading, flagFor(c, example))
		}
	}
	return nil
}

// inSI gives blanks for a column that is nil.
func inSI(c *cell.Column, rows int) []float64 {
	if c == nil {
		return blanks(rows)
	}
	if c.Unit.Name != "" {
		for i := range c.Values {
			c.Values[i] *= c.Unit.Factor
		}
	}
	return c.Values
}
