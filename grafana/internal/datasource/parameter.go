package datasource

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// parameter mirrors Parameter in editors/src/types.ts.
type parameter struct {
	Name  string `json:"name"`
	Label string `json:"label"`
	// Hint says what holds when it is left empty.
	Hint    string   `json:"hint"`
	Many    bool     `json:"many"`
	Choices []string `json:"choices,omitempty"`
	// read, if not nil, refuses a value of the wrong form.
	read func(string) error
}

// mistake is the fault of whoever wrote the query.
type mistake struct{ error }

func mistakef(format string, args ...any) error { return mistake{fmt.Errorf(format, args...)} }

func (p parameter) check(given []string) error {
	if len(given) > 1 && !p.Many {
		return mistakef("%s takes one value, and has %d", p.Name, len(given))
	}
	for _, value := range given {
		if p.Choices != nil && !slices.Contains(p.Choices, value) {
			return mistakef("%s cannot be %.50q; give one of %s", p.Name, value, strings.Join(p.Choices, ", "))
		}
		if p.read != nil {
			if err := p.read(value); err != nil {
				return mistakef("%s cannot be %.50q; %w", p.Name, value, err)
			}
		}
	}
	return nil
}

func names(name, label string) parameter {
	return parameter{Name: name, Label: label, Hint: "all", Many: true}
}

func someOf(name, label string, choices ...string) parameter {
	return parameter{Name: name, Label: label, Hint: "all", Many: true, Choices: choices}
}

func oneOf(name, label, hint string, choices ...string) parameter {
	return parameter{Name: name, Label: label, Hint: hint, Choices: choices}
}

const fromSettings = "drawbar's settings"

// amount stands in for a figure of the settings.
func amount(name, label string) parameter {
	return parameter{Name: name, Label: label, Hint: fromSettings, read: func(text string) error {
		if x, err := strconv.ParseFloat(text, 64); err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return mistakef("give a number, such as 12500.5")
		}
		return nil
	}}
}

func whole(name, label, hint string, most int) parameter {
	return parameter{Name: name, Label: label, Hint: hint, read: func(text string) error {
		if n, err := strconv.Atoi(text); err != nil || n < 1 || n > most {
			return mistakef("give a whole number from 1 to %d", most)
		}
		return nil
	}}
}

func date(name, label, hint string) parameter {
	return parameter{Name: name, Label: label, Hint: hint, read: func(text string) error {
		if _, err := time.Parse(time.DateOnly, text); err != nil {
			return mistakef("give a date as YYYY-MM-DD")
		}
		return nil
	}}
}

// scoped adds the parameters that choose trips.
func scoped(own ...parameter) []parameter {
	return append(own, names("depot", "Depots"), names("line", "Lines"), names("locomotive", "Locomotives"), names("driver", "Drivers"), names("trip", "Trips"),
		oneOf("days", "Last days", "the time range", "7", "30", "90", "365", "all"))
}
