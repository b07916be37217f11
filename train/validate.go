package train

// This file holds what the checks of routes, consists and yards share. The type faults collects the errors. The type
// place says where a number belongs, such as which vehicle or which row of a table, so that its error can say so.

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

// RangeError reports a number in a route or a train that no real railway has. The number is either impossible by
// itself, or does not fit the other numbers.
type RangeError struct {
	// Vehicle counts from 1 at the head. It is zero for a number that belongs to no vehicle.
	Vehicle int
	// Key is the number's key in a file, after the keys that lead to it, as in "traction: max_force_kn".
	Key string

	message string
}

func (e *RangeError) Error() string { return e.message }

// faults collects what is wrong with an input, so that the user can correct all of it at once.
type faults []error

func (f *faults) add(format string, args ...any) { *f = append(*f, fmt.Errorf(format, args...)) }

// require adds a fault unless a condition holds.
func (f *faults) require(condition bool, format string, args ...any) {
	if !condition {
		f.add(format, args...)
	}
}

// requireRising adds a fault unless a row's position lies beyond that of the row before. The index counts from zero.
func (f *faults) requireRising(table string, index int, before, position float64) {
	f.require(position > before,
		"%s row %d: %.10g m is not beyond the %.10g m before it; list the rows by rising position",
		table, index+1, position, before)
}

// err joins the faults into one error, or returns nil if there are none.
func (f faults) err() error {
	const mostShown = 20
	if len(f) > mostShown {
		f = append(f[:mostShown:mostShown], fmt.Errorf("and %d more", len(f)-mostShown))
	}
	return errors.Join(f...)
}

// place is a part of a route or a train whose numbers are being checked. Its methods add a [RangeError] to the faults.
type place struct {
	faults      *faults
	vehicle     int // from 1, or zero for a place that is in no vehicle
	vehicleType string
	section     string // a key such as "traction", or the name of a table
	row         int    // of that table, from 1, or zero
}

// in returns a section of this place, such as a vehicle's "traction".
func (p place) in(section string) place {
	p.section = section
	return p
}

// atRow returns the place of a table's row, whose index counts from zero.
func (p place) atRow(table string, index int) place {
	p.section = table
	p.row = index + 1
	return p
}

// fail adds a fault for the number that a file gives under a key. The place is written before the message.
func (p place) fail(key, message string) {
	var where []string
	if p.vehicle > 0 {
		where = append(where, fmt.Sprintf("vehicle %d (%s)", p.vehicle, p.vehicleType))
	}
	if p.row > 0 {
		where = append(where, fmt.Sprintf("%s row %d", p.section, p.row))
	} else if p.section != "" {
		where = append(where, p.section)
	}
	if p.section != "" {
		key = p.section + ": " + key
	}
	message = strings.Join(append(where, message), ": ")
	*p.faults = append(*p.faults, &RangeError{Vehicle: p.vehicle, Key: key, message: message})
}

// within adds a fault if a number in SI units is outside a range. It reports whether the number is within the range.
func (p place) within(key string, si float64, r Range) bool {
	err := r.Check(key, r.fromSI(si))
	if err != nil {
		p.fail(key, err.Error())
	}
	return err == nil
}

// withinIfGiven is like within, for a number whose zero means that it was left out.
func (p place) withinIfGiven(key string, si float64, r Range) {
	if si != 0 {
		p.within(key, si, r)
	}
}

// pointsWithin checks the points of curves, as far as the first fault.
func (p place) pointsWithin(key string, x, y Range, curves ...Table) {
	for _, curve := range curves {
		for _, point := range curve {
			xValid := p.within(key, point.X, x)
			if !xValid {
				return
			}
			yValid := p.within(key, point.Y, y)
			if !yValid {
				return
			}
		}
	}
}

// speedLimitWithin checks only that a speed limit is not too low. A limit that is too high is let through, since a Go
// program may set a huge one to mean no limit. A file may still not give one above speedLimitRange.
func (p place) speedLimitWithin(key string, speed float64) {
	p.within(key, min(speed, speedLimitRange.Most*KMH), speedLimitRange)
}

// unitCandidate is a number that may be in the wrong unit, where several numbers do not fit together.
type unitCandidate struct {
	name string  // the subject of the question "is ... in kg rather than t?", such as "mass_t" or "it"
	si   float64 // its value
	// least and most bound the values, in SI units, at which it would fit the other numbers.
	least, most float64
	// own is the range in which the number must lie, whatever the other numbers are.
	own Range
}

// unbounded is the upper bound of a number that cannot be too large.
var unbounded = math.Inf(1)

// failWithUnitHints adds a fault of numbers that do not fit together.
// The message goes on to ask about each candidate that would fit if it had been given in another usual unit.
func (p place) failWithUnitHints(key, message string, candidates ...unitCandidate) {
	var questions []string
	for _, s := range candidates {
		fitting := s.own
		fitting.Least = max(s.own.Least, s.own.fromSI(s.least))
		fitting.Most = min(s.own.Most, s.own.fromSI(s.most))
		if wrongUnit := fitting.likelyWrongUnit(s.own.fromSI(s.si)); wrongUnit != "" {
			questions = append(questions, s.name+" "+wrongUnit)
		}
	}
	if questions != nil {
		message += "; is " + strings.Join(questions, ", or ") + "?"
	}
	p.fail(key, message)
}
