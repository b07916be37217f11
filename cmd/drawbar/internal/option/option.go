// Package option holds the kinds of value that drawbar's flags take, and the error for flags that do not go together.
//
// Each kind is a pflag.Value. Its Type is the word that stands for the value in the help, and its String is empty
// unless the help should show a default.
package option

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/internal/parse"
	"github.com/drawbar-rail/drawbar/schemas/ranges"
	"github.com/drawbar-rail/drawbar/train"
)

// usageError is a mistake in the flags that is found only once the command is running.
type usageError struct{ error }

// Usagef makes an error of wrong usage, for which the program ends with the same status as for an unknown flag.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// IsUsage reports whether an error comes from [Usagef].
func IsUsage(err error) bool { return errors.As(err, &usageError{}) }

// Columns collects flags of the form NAME=HEADING, each of which says that drawbar's column NAME has that heading in
// the user's file. A heading may hold commas, so the flag is repeated and never split.
type Columns map[string]string

func (f *Columns) Type() string   { return "NAME=HEADING" }
func (f *Columns) String() string { return "" }

func (f *Columns) Set(text string) error {
	name, heading, err := parse.Column(text)
	if err != nil {
		return err
	}
	if *f == nil {
		*f = Columns{}
	}
	(*f)[name] = heading
	return nil
}

// Duration is a length of time above zero. It is zero until it is given.
type Duration time.Duration

func (f *Duration) Type() string { return "DURATION" }

func (f *Duration) String() string {
	if *f == 0 {
		return ""
	}
	return time.Duration(*f).String()
}

func (f *Duration) Set(text string) error {
	duration, err := parse.Duration(text)
	if err != nil {
		return err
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

// Between is a number from least to most, both included.
func Between(least, most float64) Number { return Within(train.Range{Least: least, Most: most}) }

// Within is a number in a range. If the range has a unit, the error for a number outside it may suggest
// that the number is in another unit.
func Within(bounds train.Range) Number { return Number{bounds: bounds} }

// Position is a number of metres along any route.
func Position() Number { return Within(ranges.Named("position")) }

func (f *Number) Type() string   { return "NUMBER" }
func (f *Number) String() string { return "" }

func (f *Number) Set(text string) error {
	var err error
	f.Value, err = strconv.ParseFloat(text, 64)
	if err != nil || !f.bounds.Holds(f.Value) {
		return errors.New("give a number " + f.bounds.String() + f.bounds.Hint(f.Value))
	}
	f.Given = true
	return nil
}

// Or gives the value if one was given, and else the default.
func (f *Number) Or(byDefault float64) float64 {
	if f.Given {
		return f.Value
	}
	return byDefault
}

// Direction is a direction of travel: rising is toward higher positions, and falling toward lower ones, whatever the
// gradient. It is zero until it is given.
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
