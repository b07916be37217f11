package main

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/train"
)

// columnsFlag collects NAME=HEADING. A heading may hold commas, so the flag is repeated and never split.
type columnsFlag map[string]string

func (f *columnsFlag) Type() string   { return "NAME=HEADING" }
func (f *columnsFlag) String() string { return "" }
func (f *columnsFlag) Set(text string) error {
	name, heading, found := strings.Cut(text, "=")
	if !found {
		return errors.New("write it as NAME=HEADING")
	}
	if *f == nil {
		*f = columnsFlag{}
	}
	(*f)[strings.TrimSpace(name)] = strings.TrimSpace(heading)
	return nil
}

// durationFlag also takes a bare number of seconds.
type durationFlag time.Duration

func (f *durationFlag) Type() string { return "DURATION" }
func (f *durationFlag) String() string {
	if *f == 0 {
		return ""
	}
	return time.Duration(*f).String()
}

func (f *durationFlag) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	duration, err := time.ParseDuration(strings.Replace(text, "min", "m", 1))
	if err != nil || duration <= 0 {
		return errors.New("give a length of time above zero, such as 90s, 30m or 2h")
	}
	*f = durationFlag(duration)
	return nil
}

// numberFlag is a finite number within bounds, which knows whether it was given.
type numberFlag struct {
	value, least, most float64
	given              bool
}

func between(least, most float64) numberFlag { return numberFlag{least: least, most: most} }
func anyPosition() numberFlag                { return between(-2e7, 2e7) }

func (f *numberFlag) Type() string   { return "NUMBER" }
func (f *numberFlag) String() string { return "" }
func (f *numberFlag) Set(text string) (err error) {
	if f.value, err = strconv.ParseFloat(text, 64); err != nil || math.IsNaN(f.value) || f.value < f.least || f.value > f.most {
		return errors.New("give a number from " + strconv.FormatFloat(f.least, 'f', -1, 64) + " to " + strconv.FormatFloat(f.most, 'f', -1, 64))
	}
	f.given = true
	return nil
}

func (f *numberFlag) or(otherwise float64) float64 {
	if f.given {
		return f.value
	}
	return otherwise
}

type directionFlag train.Direction

func (f *directionFlag) Type() string   { return "rising|falling" }
func (f *directionFlag) String() string { return "" }
func (f *directionFlag) Set(text string) error {
	for _, direction := range []train.Direction{train.Rising, train.Falling} {
		if strings.EqualFold(text, direction.String()) {
			*f = directionFlag(direction)
			return nil
		}
	}
	return errors.New("give rising or falling, as the positions run")
}

// zoneNamed gives nil for no name.
func zoneNamed(name string) (*time.Location, error) {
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
		return nil, usagef("--timezone: %q is neither a zone such as Europe/Berlin nor an offset such as +05:30", name)
	}
	return zone, nil
}

// instantOf gives the zero time for no text.
func instantOf(flag, text string, zone *time.Location) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04Z07:00", "2006-01-02T15:04", time.DateOnly} {
		if instant, err := time.ParseInLocation(layout, strings.Replace(text, " ", "T", 1), zone); err == nil {
			return instant, nil
		}
	}
	return time.Time{}, usagef("%s: %q is not a time such as 2025-02-19T08:00", flag, text)
}
