package result

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Incident is the minutes around one moment of a trip. Times count from the trip's start.
type Incident struct {
	StartTime time.Time `json:"start_time,omitzero"`
	Route     string    `json:"route"`
	Train     string    `json:"train"`
	MassT     float64   `json:"mass_t"`
	Limits    string    `json:"force_limits"`
	TimeS     float64   `json:"time_s"`
	PositionM float64   `json:"position_m"`
	PostM     float64   `json:"post_m,omitempty"`
	FromS     float64   `json:"from_s"`
	ToS       float64   `json:"to_s"`
	// Take is the window as it was driven.
	Take
	WhatIfs      []Take   `json:"what_ifs"`
	Quality      Quality  `json:"quality"`
	Warnings     []string `json:"warnings"`
	ModelVersion int      `json:"model_version"`
}

// Take sums up one run through the window.
type Take struct {
	Name        string    `json:"name"`
	MaxDraftKN  float64   `json:"max_draft_kn"`
	MaxBuffKN   float64   `json:"max_buff_kn"`
	Limit       *Limit    `json:"limit"`
	EndSpeedKMH float64   `json:"end_speed_kmh"`
	Findings    []Finding `json:"findings"`
	// Film has every frame, in SI units.
	Film *replay.Window `json:"-"`
}

// OfIncident converts an incident, so far with no what-ifs.
func OfIncident(in *replay.Incident) *Incident {
	trip := OfReplay(in.Trip)
	return trip.incident(&in.Recorded, in.Time)
}

// Filmed gives the incident that a film of this trip shows, with the trip's own findings in it.
func (f *Forces) Filmed(film *replay.Window, time float64) *Incident {
	i := f.incident(film, time)
	i.Findings = slices.DeleteFunc(slices.Clone(f.Findings), func(found Finding) bool { return found.TimeS < i.FromS || found.TimeS > i.ToS })
	return i
}

func (f *Forces) incident(film *replay.Window, time float64) *Incident {
	frames := film.Frames
	i := &Incident{
		StartTime: f.StartTime, Route: f.Route, Train: f.Train, MassT: f.MassT, Limits: f.ForceLimits, TimeS: rounded.To(time, 1),
		FromS: rounded.To(frames[0].Time, 1), ToS: rounded.To(frames[len(frames)-1].Time, 1),
		WhatIfs: []Take{}, Quality: f.Quality, Warnings: f.Warnings, ModelVersion: ModelVersion,
	}
	nearest := frames[0]
	for _, frame := range frames {
		if math.Abs(frame.Time-time) < math.Abs(nearest.Time-time) {
			nearest = frame
		}
	}
	i.PositionM, i.PostM = placeOf(film.Body.Track, nearest.Along)
	i.Take = i.takeOf("As driven", film)
	return i
}

// AddWhatIf adds a run with a change, under a name that starts with a letter.
func (i *Incident) AddWhatIf(name string, take *replay.Window) {
	i.WhatIfs = append(i.WhatIfs, i.takeOf(name, take))
}

// Takes lists the window as driven, then the what-ifs.
func (i *Incident) Takes() []Take { return append([]Take{i.Take}, i.WhatIfs...) }

func (i *Incident) takeOf(name string, t *replay.Window) Take {
	return Take{
		Name: name, MaxDraftKN: rounded.KN(t.Peaks.Draft), MaxBuffKN: rounded.KN(t.Peaks.Buff), Limit: LimitOf(t.Body.Consist, t.Body.Track, t.Worst.Exposure),
		EndSpeedKMH: rounded.KMH(t.Frames[len(t.Frames)-1].Speed), Findings: findingsOf(t.Body, t.Findings, i.Quality), Film: t,
	}
}

// WriteCSV writes every frame of every take, with a column for each coupler. Draft is positive.
func (i *Incident) WriteCSV(w io.Writer) error {
	row := []string{"run", "time_s", "position_m", "speed_kmh", "notch", "remote_notch", "brake_percent", "emergency"}
	fixed := len(row)
	for _, take := range i.Takes() {
		for len(row) < fixed+len(take.Film.Frames[0].Forces) {
			row = append(row, "coupler_"+strconv.Itoa(len(row)-fixed+1)+"_kn")
		}
	}
	file := csv.NewWriter(w)
	_ = file.Write(row) // Error reports any fault
	cell := func(x float64, decimals int) string { return strconv.FormatFloat(rounded.To(x, decimals), 'f', -1, 64) }
	for _, take := range i.Takes() {
		clear(row)
		for _, f := range take.Film.Frames {
			copy(row, []string{
				take.Name, cell(f.Time, 2), cell(take.Film.Body.Track.Position(f.Along), 1), cell(f.Speed/train.KMH, 2),
				cell(f.Notch, 2), cell(f.RemoteNotch, 2), cell(100*f.Brake, 0), strconv.FormatBool(f.Emergency),
			})
			for j, force := range f.Forces {
				row[fixed+j] = cell(float64(force)/train.Kilonewton, 1)
			}
			_ = file.Write(row)
		}
	}
	file.Flush()
	return file.Error()
}
