package triplog

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/train"
)

// travelRatio compares distance moved with speed × time, both as written, over short stretches of steady recording.
// It gives the median ratio, and how widely the ratios spread about it; the ratio is zero if nothing moves.
func travelRatio(time, speed []float64, moved func(row int) float64) (ratio, spread float64) {
	const rows = 15
	interval := median(steps(time))
	var ratios []float64
	byPosition, bySpeed, taken := 0.0, 0.0, 0
	for i := 1; i < len(time); i++ {
		dt, mean, distance := time[i]-time[i-1], math.Abs(speed[i]+speed[i-1])/2, moved(i)
		if !(dt > 0 && dt <= 5*interval && mean > 0) || math.IsNaN(distance) {
			continue
		}
		byPosition, bySpeed, taken = byPosition+distance, bySpeed+mean*dt, taken+1
		if taken >= rows && byPosition != 0 {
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

// settleUnits checks a column of length and the speed against each other, and infers a unit that is not stated.
func (r *reading) settleUnits(length, speed *cell.Column, ratio float64) error {
	if ratio == 0 {
		return r.demandUnits(length, speed)
	}
	fitting := fittingUnits(ratio, length.Unit, speed.Unit)
	// Kilometres with km/h and miles with mph look alike. Miles are written only in English.
	if len(fitting) > 1 && !slices.ContainsFunc([]string{"speed", "vel", "v", "spd"}, func(word string) bool {
		return slices.Contains(strings.FieldsFunc(strings.ToLower(speed.Heading), func(c rune) bool { return c < 'a' || c > 'z' }), word) ||
			strings.Contains(strings.ToLower(speed.Heading), "velocity")
	}) {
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

func (r *reading) infer(c *cell.Column, unit heading.Unit) {
	if c.Unit.Name == "" {
		c.Unit, r.inferred[c.Term] = unit, true
	}
}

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

func inSI(c *cell.Column) []float64 {
	if c.Unit.Name != "" {
		for i := range c.Values {
			c.Values[i] *= c.Unit.Factor
		}
	}
	return c.Values
}

// channels converts the optional columns. A pressure or a voltage with no unit is told by its size.
func (r *reading) channels() map[train.Channel][]float64 {
	channels := map[train.Channel][]float64{}
	pipe := r.numbers[channelTerms[train.BrakePipe]]
	for channel, term := range channelTerms {
		c := r.numbers[term]
		if c == nil {
			continue
		}
		name := usualUnits[channel]
		switch channel {
		case train.BrakePipe, train.BrakeCylinder:
			name = pressureUnit(c, pipe)
		case train.LineVoltage:
			if name = "V"; median(c.Values) < 60 {
				name = "kV"
			}
		}
		if name != "" {
			r.infer(c, term.Units.Named(name))
		}
	}
	for channel, term := range channelTerms {
		if c := r.numbers[term]; c != nil {
			channels[channel] = inSI(c)
		}
	}
	if dynamic, notch := r.numbers[dynamicTerm], channels[train.Notch]; dynamic != nil && notch != nil {
		flag := !slices.ContainsFunc(dynamic.Values, func(level float64) bool { return math.Abs(level) > 1 })
		for i, level := range dynamic.Values {
			if math.Abs(level) > 0 && flag {
				notch[i] = train.SomeDynamicBrake
			} else if math.Abs(level) > 0 {
				notch[i] = -math.Abs(level)
			}
		}
	}
	return channels
}

// pressureUnit goes by the brake pipe, which is charged to about 5 bar, 90 psi or 500 kPa; failing that, by the highest value.
func pressureUnit(c, pipe *cell.Column) string {
	size := 0.0
	for _, value := range c.Values {
		if value > size {
			size = value
		}
	}
	if pipe != nil && pipe.Unit.Name != "" {
		return pipe.Unit.Name
	} else if pipe != nil {
		size = median(pipe.Values)
	}
	switch {
	case size < 12:
		return "bar"
	case size < 140:
		return "psi"
	}
	return "kPa"
}
