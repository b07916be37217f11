package pages

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// WriteIncident writes the report of an incident as one self-contained file.
func WriteIncident(w io.Writer, identity analytics.Identity, incident *report.Incident) error {
	if !incident.StartTime.IsZero() {
		identity.StartTime = incident.StartTime.Add(time.Duration(incident.TimeS * float64(time.Second)))
	}
	title := fmt.Sprintf("Km %.2f of %s", cmp.Or(incident.PostM, incident.PositionM)/train.Kilometre, cmp.Or(incident.Route, "the route"))
	return pages().ExecuteTemplate(w, "incident", incidentPage{frame{Title: title}, identity, incident, filmDataOf(incident), nil})
}

type incidentPage struct {
	frame
	Identity analytics.Identity
	Incident *report.Incident
	Film     filmData
	// Review is nil but for a served finding.
	Review *reviewing
}

// Facts are the line under the title.
func (p incidentPage) Facts() []string {
	return p.factsOf(p.Identity, p.Incident.Train, p.Incident.MassT, len(p.Incident.Film.Body.Consist.Vehicles))
}

// Gravest is the finding under review, or else the gravest of force in the window, or nil.
func (p incidentPage) Gravest() *report.Finding {
	if p.Review != nil {
		return &p.Review.Finding.Finding
	}
	return report.GravestForce(p.Incident.Findings)
}

// filmData is read by client/src/film.ts, which describes it.
type filmData struct {
	Seconds []float64  `json:"seconds"`
	Focus   float64    `json:"focus"`
	LevelKN float64    `json:"levelKn"`
	Ground  filmGround `json:"ground"`
	Takes   []filmTake `json:"takes"`
}

// FullScaleKN is the force at the ends of the colour scale.
func (d filmData) FullScaleKN() float64 { return math.MaxInt8 * d.LevelKN }

type filmGround struct {
	Direction float64   `json:"direction"`
	From      float64   `json:"from"`
	Step      float64   `json:"step"`
	Heights   []float64 `json:"heights"`
}

type filmTake struct {
	Name      string        `json:"name"`
	Vehicles  []filmVehicle `json:"vehicles"`
	Along     []float64     `json:"along"`
	Speed     []float64     `json:"speed"`
	Limit     []float64     `json:"limit"`
	Notch     []float64     `json:"notch"`
	Remote    []float64     `json:"remote"`
	Brake     []float64     `json:"brake"`
	Levels    []byte        `json:"levels"`
	Cylinders []byte        `json:"cylinders"`
	Impacts   []chartImpact `json:"impacts"`
}

type filmVehicle struct {
	Length float64 `json:"length"`
	Kind   string  `json:"kind"`
}

func hundredths(x float64) float64 { return rounded.To(x, 2) }

func filmDataOf(incident *report.Incident) filmData {
	d := filmData{Focus: incident.TimeS, Seconds: lists.Map(incident.Film.Frames, func(f replay.Frame) float64 { return hundredths(f.Time) })}
	greatest, from, to := 1.0, math.Inf(1), math.Inf(-1)
	for _, take := range incident.Takes() {
		greatest = max(greatest, take.MaxDraftKN, take.MaxBuffKN)
		for _, f := range take.Film.Frames {
			from, to = min(from, f.Along-1.2*take.Film.Body.Consist.Length()), max(to, f.Along+0.2*take.Film.Body.Consist.Length())
		}
	}
	d.LevelKN = math.Ceil(greatest / math.MaxInt8)
	for _, take := range incident.Takes() {
		d.Takes = append(d.Takes, filmTakeOf(take, d.LevelKN))
	}
	track := incident.Film.Body.Track
	d.Ground = filmGround{Direction: float64(track.Direction), From: math.Floor(from), Step: 10}
	for k := range int(math.Ceil((to-d.Ground.From)/d.Ground.Step)) + 1 {
		along := d.Ground.From + float64(k)*d.Ground.Step
		d.Ground.Heights = append(d.Ground.Heights, rounded.To(track.Height(along), 3))
	}
	return d
}

func filmTakeOf(take report.Take, levelKN float64) filmTake {
	t := filmTake{Name: take.Name, Impacts: impactsOf(take.Findings, func(f report.Finding) float64 { return f.TimeS })}
	for _, v := range take.Film.Body.Consist.Vehicles {
		kind := "loaded"
		if v.Powered() {
			kind = "locomotive"
		} else if v.AxleLoad() < train.LightAxleLoad {
			kind = "light"
		}
		t.Vehicles = append(t.Vehicles, filmVehicle{v.Length, kind})
	}
	for _, f := range take.Film.Frames {
		t.Along, t.Speed = append(t.Along, hundredths(f.Along)), append(t.Speed, hundredths(f.Speed/train.KMH))
		t.Notch, t.Remote, t.Brake = append(t.Notch, hundredths(f.Notch)), append(t.Remote, hundredths(f.RemoteNotch)), append(t.Brake, math.Round(100*f.Brake))
		t.Limit = append(t.Limit, hundredths(take.Film.Body.Limit(f.Along)/train.KMH))
		for _, force := range f.Forces {
			t.Levels = append(t.Levels, byte(int8(math.Round(float64(force)/train.Kilonewton/levelKN))))
		}
		for _, share := range f.Cylinders {
			t.Cylinders = append(t.Cylinders, byte(min(max(100*share, 0), math.MaxUint8)))
		}
	}
	return t
}
