// Step 5 converts the optional columns, called channels and listed in channels.go, to SI units.

package triplog

import (
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/train"
)

// channelsInSI converts the channels' columns in place, and returns them.
func (t *logTable) channelsInSI() map[train.Channel][]float64 {
	t.dropEffortOfUnknownUnit()
	// All units are inferred before any column is converted, since one column's values may show another's unit.
	brakePipe := t.numbers[channelTerms[train.BrakePipe]]
	for _, format := range allChannels {
		column := t.numbers[channelTerms[format.channel]]
		if column == nil {
			continue
		}
		unit := format.usualUnit
		if format.unitBySize != nil {
			unit = format.unitBySize(column, brakePipe)
		}
		if unit != "" {
			t.inferUnit(column, format.units.Named(unit))
		}
	}
	channels := map[train.Channel][]float64{}
	for channel, term := range channelTerms {
		if column := t.numbers[term]; column != nil {
			channels[channel] = toSI(column, t.rows)
		}
	}
	if notch := channels[train.Notch]; notch != nil {
		mergeDynamicBrake(notch, t.valuesOf(dynamicBrakeTerm))
	}
	return channels
}

// dropEffortOfUnknownUnit leaves out an effort that states no unit and cannot be in kN. It could be in N, kgf or lbf.
func (t *logTable) dropEffortOfUnknownUnit() {
	const maxEffort = 5000 // kN; judged to be more than any train's locomotives give
	term := channelTerms[train.Effort]
	column := t.numbers[term]
	if column == nil || column.Unit.Name != "" {
		return
	}
	if slices.ContainsFunc(column.Values, func(effort float64) bool { return effort > maxEffort }) {
		t.warn("column %q states no unit and is too large for kN, so it was left out; give the unit, as in --column %s",
			column.Heading, columnFlag(column, term.Units.Named("lbf")))
		t.leaveOut(term)
	}
}

// mergeDynamicBrake writes a separate column of dynamic brake into the notch, as negative notches.
// A column that has only 0 and 1 shows that the brake is on, but not how hard.
func mergeDynamicBrake(notch, dynamicBrake []float64) {
	onOrOff := !slices.ContainsFunc(dynamicBrake, func(level float64) bool { return math.Abs(level) > 1 })
	for i, level := range dynamicBrake {
		braking := math.Abs(level) > 0
		if braking && onOrOff {
			notch[i] = train.SomeDynamicBrake
		} else if braking {
			notch[i] = -math.Abs(level)
		}
	}
}

// pressureUnit infers the unit of a column of pressures. It takes the unit of the brake pipe's column, which is either
// stated or shown by the values: the pipe is charged to about 0.5 MPa, 5 bar, 90 psi or 500 kPa. If the log has no
// brake pipe, it judges by the column's own highest value, and never infers MPa.
func pressureUnit(column, brakePipe *cell.Column) string {
	// Each is about 10 bar in its own unit, a pressure that air brakes are taken never to reach.
	const (
		maxMPa = 1
		maxBar = 12
		maxPSI = 140
	)
	var size float64
	switch {
	case brakePipe == nil:
		size = highest(column.Values)
	case brakePipe.Unit.Name != "":
		return brakePipe.Unit.Name
	default:
		size = median(brakePipe.Values)
	}
	switch {
	case size < maxMPa && size > 0 && brakePipe != nil:
		return "MPa"
	case size < maxBar:
		return "bar"
	case size < maxPSI:
		return "psi"
	}
	return "kPa"
}

// voltageUnit tells volts from kilovolts. Railways are electrified at some hundreds of volts up to 50 kV.
func voltageUnit(column, _ *cell.Column) string {
	const maxKilovolts = 60
	if median(column.Values) < maxKilovolts {
		return "kV"
	}
	return "V"
}

// inferUnit gives a unit to a column, unless the column states one.
func (t *logTable) inferUnit(column *cell.Column, unit heading.Unit) {
	if column.Unit.Name == "" {
		column.Unit = unit
		t.unitInferred[column.Term] = true
	}
}

// toSI converts a column's values in place, and returns them. For a nil column it returns a NaN for each row.
func toSI(column *cell.Column, rows int) []float64 {
	if column == nil {
		return blanks(rows)
	}
	if column.Unit.Name != "" {
		for i := range column.Values {
			column.Values[i] *= column.Unit.Factor
		}
	}
	return column.Values
}
