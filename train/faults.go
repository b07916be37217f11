package train

import (
	"errors"
	"fmt"
)

// faults gathers what is wrong with an input, so that all of it can be mended at once.
type faults []error

func (f *faults) unless(ok bool, format string, args ...any) {
	if !ok {
		*f = append(*f, fmt.Errorf(format, args...))
	}
}

func (f *faults) inOrder(table string, index int, before, at float64) {
	f.unless(at > before, "%s row %d: %.10g m is not beyond the %.10g m before it; list the rows by rising position",
		table, index+1, at, before)
}

func (f faults) err() error {
	const shown = 20
	if len(f) > shown {
		f = append(f[:shown:shown], fmt.Errorf("and %d more", len(f)-shown))
	}
	return errors.Join(f...)
}
