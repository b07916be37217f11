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
	Values  []float64
	special Special

	// Doubtful says that no number of the column shows whether its marks are decimal, so that [Column.Flip] may be right.
	Doubtful bool
	// Thousands says that ambiguous marks are being read as standing between thousands.
	Thousands bool

	Read, Unreadable int
	firstBad         string
	marks            [AmbiguousComma + 1]int
	ambiguous        []int32
	hundreds         int // whole numbers of three digits
}

// Special reads a cell that is not a plain number. It may name the unit of what it returns.
type Special = func(text string) (value float64, unit string, ok bool)

// NewColumn starts a column with room for some rows. Special may be nil.
func NewColumn(column heading.Column, special Special, rows int) *Column {
	return &Column{Column: column, Values: make([]float64, 0, rows), special: special}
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
	trial := Column{Column: c.Column, special: c.special}
	_, ok := trial.parse(text)
	return ok
}

func (c *Column) parse(text string) (float64, bool) {
	n, ok := ParseNumber(text)
	if (!ok || n.Suffix != "") && c.special != nil && text != "" {
		if value, unit, read := c.special(text); read {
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
	var table [AmbiguousComma + 1]int
	for _, c := range columns {
		table[DecimalPoint], table[DecimalComma] = table[DecimalPoint]+c.marks[DecimalPoint], table[DecimalComma]+c.marks[DecimalComma]
	}
	for _, c := range columns {
		same, other := DecimalPoint, DecimalComma
		if c.marks[AmbiguousComma] > 0 {
			same, other = other, same
		}
		if len(c.ambiguous) == 0 || c.marks[AmbiguousComma] > 0 && c.marks[AmbiguousPoint] > 0 || c.marks[same] > 0 {
			continue
		}
		thousands := false
		switch c.Doubtful = c.marks[other] == 0; {
		case !c.Doubtful:
			thousands = true
		case table[same] > 0 || separator == 0 && same == DecimalPoint:
		default:
			thousands = table[other] > 0 || same == DecimalComma && separator == ',' || c.hundreds > 2 && c.below(100) // 999 then 1,000
		}
		if thousands {
			c.Flip()
		}
	}
}

// Flip reads the ambiguous marks the other way.
func (c *Column) Flip() {
	for _, row := range c.ambiguous {
		if c.Thousands {
			c.Values[row] /= 1000
		} else {
			c.Values[row] = math.Round(c.Values[row] * 1000)
		}
	}
	c.Thousands = !c.Thousands
}

// Prefer reads doubtful marks as standing between thousands, or as decimal, where the column's meaning favours one.
func (c *Column) Prefer(thousands bool) {
	if c != nil && c.Doubtful && c.Thousands != thousands {
		c.Flip()
	}
}

// Reorder puts the values in the order of the given rows.
func (c *Column) Reorder(rows []int) {
	values, marked := make([]float64, len(rows)), make([]bool, len(rows))
	for _, row := range c.ambiguous {
		marked[row] = true
	}
	c.ambiguous = c.ambiguous[:0]
	for i, row := range rows {
		if values[i] = c.Values[row]; marked[row] {
			c.ambiguous = append(c.ambiguous, int32(i))
		}
	}
	c.Values = values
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
