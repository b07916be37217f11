package inputs

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Inspection says how some logs were understood.
type Inspection struct {
	Tables   []InspectedTable `json:"tables"`
	Trips    []InspectedTrip  `json:"trips"`
	Warnings []string         `json:"warnings"`

	numbered int
	faults   []error
}

// InspectedTable is a table of a file, with its columns.
type InspectedTable struct {
	File string `json:"file"`
	triplog.Table
}

// InspectedTrip has the Number by which --trip chooses it.
type InspectedTrip struct {
	Number int    `json:"number"`
	File   string `json:"file"`
	// StartTime is null for a log without timestamps.
	StartTime      *time.Time    `json:"start_time"`
	DurationS      float64       `json:"duration_s"`
	DistanceKM     float64       `json:"distance_km"`
	MaxSpeedKMH    float64       `json:"max_speed_kmh"`
	Positions      triplog.Basis `json:"positions"`
	Samples        int           `json:"samples"`
	DroppedSamples int           `json:"dropped_samples"`
	Stops          int           `json:"stops"`
	Driver         string        `json:"driver,omitempty"`
	Locomotive     string        `json:"locomotive,omitempty"`
	TrainNumber    string        `json:"train_number,omitempty"`
	MassT          float64       `json:"mass_t,omitempty"`
	Description    string        `json:"-"`
}

// Inspect reads some files and folders. What cannot be read is a warning, unless no trip is left.
func (f *Logs) Inspect(c Console, paths []string) (*Inspection, error) {
	if err := f.Load(); err != nil {
		return nil, err
	}
	n := &Inspection{Warnings: []string{}}
	for _, path := range paths {
		for file, fault := range f.files(c, path) {
			if fault != nil {
				n.faults = append(n.faults, fault)
			} else {
				n.add(file, len(paths) > 1 || file.path != path)
			}
		}
	}
	if len(n.Trips) == 0 {
		return nil, cmp.Or(errors.Join(n.faults...), errors.New("no trip could be read"))
	}
	for _, fault := range n.faults {
		n.Warnings = append(n.Warnings, fault.Error())
	}
	return n, nil
}

func (n *Inspection) add(file logFile, oneOfSeveral bool) {
	prefix := ""
	if oneOfSeveral {
		prefix = file.path + ": "
	}
	n.faults = append(n.faults, file.Faults...)
	for _, t := range file.Tables {
		n.Tables = append(n.Tables, InspectedTable{file.path, t})
	}
	for _, warning := range file.Warnings {
		n.Warnings = append(n.Warnings, prefix+warning)
	}
	for _, t := range file.trips {
		n.numbered++
		label := ""
		if len(file.trips) > 1 {
			label = fmt.Sprintf("trip %d: ", n.numbered)
		}
		o, err := replay.OutlineTrip(t.Recorded(), nil)
		if err != nil {
			n.faults = append(n.faults, fmt.Errorf("%s: %s%w", file.path, label, err))
			continue
		}
		for _, warning := range append(o.Warnings, dateWarnings(o.Start)...) {
			n.Warnings = append(n.Warnings, prefix+label+warning)
		}
		row := InspectedTrip{
			Number: n.numbered, File: file.path, DurationS: rounded.To(o.Duration, 3), DistanceKM: math.Round(o.Distance) / train.Kilometre,
			MaxSpeedKMH: rounded.KMH(o.MaxSpeed), Positions: t.Basis, Samples: t.Len(), DroppedSamples: o.Dropped, Stops: o.Stops,
			Driver: t.Driver, Locomotive: t.Locomotive, TrainNumber: t.TrainNumber, MassT: t.Mass / train.Tonne, Description: t.describe(o),
		}
		if !o.Start.IsZero() {
			row.StartTime = &o.Start
		}
		n.Trips = append(n.Trips, row)
	}
}
