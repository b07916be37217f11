package triplog

import (
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/train"
)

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
		case train.Effort:
			const mostKilonewtons = 5000
			if c.Unit.Name == "" && slices.ContainsFunc(c.Values, func(effort float64) bool { return effort > mostKilonewtons }) {
				r.warn("column %q states no unit and is too large for kN, so it was left out; give the unit, as in --column %s",
					c.Heading, flagFor(c, term.Units.Named("lbf")))
				r.leaveOut(term)
			}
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
			channels[channel] = inSI(c, r.rows)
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
	case size < 1 && size > 0 && pipe != nil:
		return "MPa"
	case size < 12:
		return "bar"
	case size < 140:
		return "psi"
	}
	return "kPa"
}
