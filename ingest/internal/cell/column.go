package cell

import (
	"fmt"
	"math"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
)

// Column gathers the numbers of a column. Whether 1,500 is one and a half is settled at the end, by all the evidence.
type Column struct {
	heading.Column
	// Values has NaN for a cell that is blank or unreadable.
	Values []float64
	// Special, if not nil, is tried on each cell that is not a plain number. It may name the unit of what it returns.
	Special func(text string) (value float64, unit string, ok bool)

	Read, Unreadable int
	firstBad         string
	marks            [AmbiguousComma + 1]int
	ambiguous        []int32
	hundreds         int // whole numbers of three digits
}

// Add reads a cell.
func (c *Column) Add(text string, line int) {
	value, ok := c.parse(text)
	if ok {
		c.Read++
	} else if value = math.NaN(); !Blank(text) {
		if c.Unreadable++; c.Unreadable == 1 {
			c.firstBad = fmt.Sprintf("%q on line %d", Shorten(text), line)
		}
	}
	c.Values = append(c.Values, value)
}

// Readable reports whether a cell holds a value of this column's kind.
func (c *Column) Readable(text string) bool {
	trial := Column{Column: c.Column, Special: c.Special}
	_, ok := trial.parse(text)
	return ok
}

func (c *Column) parse(text string) (float64, bool) {
	n, ok := ParseNumber(text)
	if (!ok || n.Suffix != "") && c.Special != nil && text != "" {
		if value, unit, special := c.Special(text); special {
			if unit != "" {
				return c.inUnit(value, unit)
			}
			return value, true
		}
	}
	if !ok {
		return 0, false
	}
	c.marks[n.Mark]++
	if n.Mark >= AmbiguousPoint {
		c.ambiguous = append(c.ambiguous, int32(len(c.Values)))
	} else if size := math.Abs(n.Value); n.Mark == NoMark && size >= 100 && size < 1000 {
		c.hundreds++
	}
	if n.Suffix != "" {
		return c.inUnit(n.Value, n.Suffix)
	}
	return n.Value, true
}

// inUnit converts a value that came with its own unit. The first such settles a column that states none.
func (c *Column) inUnit(value float64, spelling string) (float64, bool) {
	if spelling == c.Unit.Name {
		return value, true
	}
	unit, found := c.Term.Units.Find(spelling)
	if found && c.Unit.Name == "" {
		c.Unit = unit
	}
	return value * unit.Factor / c.Unit.Factor, found
}

// Fault describes the unreadable cells, or is empty.
func (c *Column) Fault() string {
	if c.Unreadable == 0 {
		return ""
	}
	return fmt.Sprintf("column %q: %d of its values cannot be read, the first being %s", c.Heading, c.Unreadable, c.firstBad)
}

// Settle decides the ambiguous marks of a table's columns: by the column's own numbers, else by those of the others,
// else by the separator, since commas between cells go with a decimal point.
func Settle(columns []*Column, separator rune) {
	var points, commas int
	for _, c := range columns {
		points, commas = points+c.marks[DecimalPoint], commas+c.marks[DecimalComma]
	}
	for _, c := range columns {
		for _, mark := range []struct {
			ambiguous, same, other Mark
			tableSame, tableOther  int
		}{
			{AmbiguousComma, DecimalComma, DecimalPoint, commas, points},
			{AmbiguousPoint, DecimalPoint, DecimalComma, points, commas},
		} {
			thousands := false
			switch {
			case c.marks[mark.ambiguous] == 0 || c.marks[AmbiguousComma]*c.marks[AmbiguousPoint] > 0 || c.marks[mark.same] > 0:
			case c.marks[mark.other] > 0:
				thousands = true
			case mark.tableSame > 0 || separator == 0 && mark.ambiguous == AmbiguousPoint:
			case mark.tableOther > 0:
				thousands = true
			default: // 999 then 1,000
				thousands = mark.ambiguous == AmbiguousComma && separator == ',' || c.hundreds > 2 && c.below(100)
			}
			for _, row := range c.ambiguous {
				if thousands {
					c.Values[row] = math.Round(c.Values[row] * 1000)
				}
			}
		}
	}
}

// below reports whether the first or the last ambiguous value, read as a decimal, is less than a bound.
func (c *Column) below(bound float64) bool {
	return min(math.Abs(c.Values[c.ambiguous[0]]), math.Abs(c.Values[c.ambiguous[len(c.ambiguous)-1]])) < bound
}

// Shorten cuts a user's text to a length fit for a message.
func Shorten(text string) string {
	const longest = 40
	if len(text) <= longest {
		return strings.Clone(text)
	}
	return strings.ToValidUTF8(text[:longest], "") + "…"
}
