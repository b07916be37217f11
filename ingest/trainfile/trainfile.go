// Package trainfile builds a train from what a railway has: drawbar's own file, a wagon list in CSV or XLSX,
// a TTOBench or railtoolkit train, or only the locomotives and the totals. docs/depot/tables.md says what it understands.
package trainfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/internal/sniff"
	"github.com/drawbar-rail/drawbar/internal/document"
	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/train"
)

// Train is a train as it was understood.
type Train struct {
	// Consist has been validated.
	Consist *train.Consist
	// File is the file that was read if that is a train file, and otherwise one in YAML that gives the same consist.
	File []byte
	// Warnings say what was assumed.
	Warnings []string
}

// Options add what a wagon list may lack.
type Options struct {
	// Locomotives go at the head: library types set off by commas, each perhaps with a count, as in "2xvl10".
	Locomotives string
	// Columns gives the heading for a name such as "mass_t", where one is not recognised.
	Columns map[string]string
}

// Read reads a file, whose format is told by its content. A train with no name of its own takes the file's.
func Read(name string, file io.Reader, options Options) (*Train, error) {
	name = strings.TrimSuffix(filepath.Base(name), filepath.Ext(name))
	text, content := sniff.Document(file)
	if text == nil {
		return fromWagonList(name, content, options)
	}
	data, err := document.Read(content)
	switch {
	case err != nil:
		return nil, err
	case options.Locomotives != "":
		return nil, errors.New("it is a whole train, so --locomotives cannot be added to it")
	case bytes.Contains(text, []byte(`"max traction force"`)):
		return fromTTOBench(data)
	case bytes.Contains(text, []byte("formation:")) || bytes.Contains(text, []byte("railtoolkit.org/schema/rolling-stock")):
		return fromRailtoolkit(data)
	}
	consist, err := schemas.ParseTrain(data)
	if err != nil {
		return nil, err
	}
	consist.Name = cmp.Or(consist.Name, name)
	return &Train{Consist: consist, File: data, Warnings: append(document.Warnings(data), consist.Doubts()...)}, nil
}

// draft is a train file being written. Every other format goes through it, and so gets the same defaults and checks.
type draft struct {
	Name            string          `json:"name"`
	MaxSpeedKMH     float64         `json:"max_speed_kmh,omitempty"`
	MaxDeceleration float64         `json:"max_deceleration_m_s2,omitempty"`
	Vehicles        []group         `json:"vehicles"`
	Types           map[string]keys `json:"types,omitempty"`

	warnings []string
}

func (d *draft) warn(format string, args ...any) {
	d.warnings = append(d.warnings, fmt.Sprintf(format, args...))
}

type keys = map[string]any

type group struct {
	Type    string  `json:"type"`
	Count   int     `json:"count,omitempty"`
	MassT   float64 `json:"mass_t,omitempty"`
	LengthM float64 `json:"length_m,omitempty"`
	Axles   int     `json:"axles,omitempty"`
}

// add joins a group to the one before if they are alike.
func (d *draft) add(g group) {
	if n := len(d.Vehicles); n > 0 {
		last := &d.Vehicles[n-1]
		if alike := *last; alike.Type == g.Type && alike.MassT == g.MassT && alike.LengthM == g.LengthM && alike.Axles == g.Axles {
			last.Count += g.Count
			return
		}
	}
	d.Vehicles = append(d.Vehicles, g)
}

func (d *draft) finish() (*Train, error) {
	file, err := document.Format(d)
	if err != nil {
		return nil, err
	}
	consist, err := schemas.ParseTrain(file)
	if err != nil {
		return nil, withoutLines(err)
	}
	return &Train{consist, file, append(d.warnings, consist.Doubts()...)}, nil
}

// withoutLines drops the line numbers of a draft, which the user has never seen.
func withoutLines(err error) error {
	first, _, _ := strings.Cut(err.Error(), "\n")
	if strings.HasPrefix(first, "line ") {
		_, first, _ = strings.Cut(first, ": ")
	}
	return errors.New(first)
}
