// Package option holds the kinds of value that flags take, and the error for flags that do not go together.
package option

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/schemas/ranges"
	"github.com/drawbar-rail/drawbar/train"
)

// usageError is wrong usage that only shows once a command runs.
type usageError struct{ error }

// Usagef makes an error of wrong usage.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// IsUsage reports whether an error comes from [Usagef].
func IsUsage(err error) bool { return errors.As(err, &usageError{}) }

// Columns collects NAME=HEADING. A heading may hold commas, so the flag is repeated and never split.
type Columns map[string]string

func (f *Columns) Type() string   { return "NAME=HEADING" }
func (f *Columns) String() string { return "" }
func (f *Columns) Set(text string) error {
	name, heading, found := strings.Cut(text, "=")
	if !found {
		return errors.New("write it as NAME=HEADING")
	}
	if *f == nil {
		*f = Columns{}
	}
	(*f)[strings.TrimSpace(name)] = strings.TrimSpace(heading)
	return nil
}

// Duration is above zero, and also takes a bare number of seconds.
type Duration time.Duration

func (f *Duration) Type() string { return "DURATION" }
func (f *Duration) String() string {
	if *f == 0 {
		return ""
	}
	return time.Duration(*f).String()
}

func (f *Duration) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	duration, err := time.ParseDuration(strings.Replace(text, "min", "m", 1))
	if err != nil || duration <= 0 {
		return errors.New("give a length of time above zero, such as 90s, 30m or 2h")
	}
	*f = Duration(duration)
	return nil
}

// Number is a finite number within bounds, which knows whether it was given.
type Number struct {
	Value  float64
	Given  bool
	bounds train.Range
}

// Between is a number that takes both bounds.
func Between(least, most float64) Number { return Within(train.Range{Least: least, Most: most}) }

// Within is a number that has a unit, so that the error for one out of range can name a slip of unit.
func Within(bounds train.Range) Number { return Number{bounds: bounds} }

// Position is a number of metres along any route.
func Position() Number { return Within(ranges.Named("position")) }

func (f *Number) Type() string   { return "NUMBER" }
func (f *Number) String() string { return "" }
func (f *Number) Set(text string) (err error) {
	if f.Value, err = strconv.ParseFloat(text, 64); err != nil || !f.bounds.Holds(f.Value) {
		return errors.New("give a number " + f.bounds.String() + f.bounds.Hint(f.Value))
	}
	f.Given = true
	return nil
}

// Or gives the value, if one was given.
func (f *Number) Or(otherwise float64) float64 {
	if f.Given {
		return f.Value
	}
	return otherwise
}

// Direction is zero until it is given.
type Direction train.Direction

func (f *Direction) Type() string   { return "rising|falling" }
func (f *Direction) String() string { return "" }
func (f *Direction) Set(text string) error {
	for _, direction := range []train.Direction{train.Rising, train.Falling} {
		if strings.EqualFold(text, direction.String()) {
			*f = Direction(direction)
			return nil
		}
	}
	return errors.New("give rising or falling, as the positions run")
}

// Zone reads --timezone. It gives nil for no name.
func Zone(name string) (*time.Location, error) {
	if name == "" {
		return nil, nil
	}
	for _, layout := range []string{"-07:00", "-0700", "-07"} {
		if t, err := time.Parse(layout, strings.TrimPrefix(name, "UTC")); err == nil {
			_, offset := t.Zone()
			return time.FixedZone("", offset), nil
		}
	}
	zone, err := time.LoadLocation(name)
	if err != nil {
		return nil, Usagef("--timezone: %q is neither a zone such as Europe/Berlin nor an offset such as +05:30", name)
	}
	return zone, nil
}

// Instant reads a date, perhaps with a time, that a flag was given. It gives the zero time for no text.
func Instant(flag, text string, zone *time.Location) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04Z07:00", "2006-01-02T15:04", time.DateOnly} {
		if instant, err := time.ParseInLocation(layout, strings.Replace(text, " ", "T", 1), zone); err == nil {
			return instant, nil
		}
	}
	return time.Time{}, Usagef("%s: %q is not a time such as 2025-02-19T08:00", flag, text)
}

// Elapsed reads seconds, m:ss or h:mm:ss.
func Elapsed(text string) (seconds float64, ok bool) {
	parts := strings.Split(text, ":")
	for _, part := range parts {
		number, err := strconv.ParseFloat(part, 64)
		if err != nil || !(number >= 0 && number < 1e9) {
			return 0, false
		}
		seconds = 60*seconds + number
	}
	return seconds, len(parts) <= 3
}
