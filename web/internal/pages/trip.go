package pages

import (
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/dates"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/replay"
)

// WriteTrip writes the trip page as one self-contained file.
func WriteTrip(w io.Writer, identity analytics.Identity, trip *report.Trip) error {
	return pages().ExecuteTemplate(w, "trip", newTripPage(identity, trip))
}

type tripPage struct {
	frame
	Identity    analytics.Identity
	Analysis    *report.Analysis
	Charts      chartData
	FullScaleKN float64
	Running     bool
	// Report links to the driver's report on this trip.
	Report string
}

func newTripPage(identity analytics.Identity, trip *report.Trip) tripPage {
	a := &trip.Analysis
	title := cmp.Or(a.Route, "Trip")
	if name := cmp.Or(identity.TrainNumber, a.Train); name != "" {
		title = name + " on " + cmp.Or(a.Route, "its route")
	}
	return tripPage{frame: frame{Title: title}, Identity: identity, Analysis: a, Charts: chartDataOf(trip), FullScaleKN: math.MaxInt8 * trip.ForceMap.LevelKN}
}

func (s *Site) tripPage(v *view) (any, error) {
	detail, err := s.Store.Trip(v.Context(), v.PathValue("id"))
	if err != nil {
		return nil, err
	}
	roster, err := s.Store.Roster(v.Context())
	page := newTripPage(detail.Identity, detail.Trip)
	page.frame, page.Running, v.reload = v.frame(page.Title, "trips"), detail.Running, detail.Running
	page.Report, page.Identity.Driver = link("/driver", nil, "driver", detail.Identity.Driver, "trip", detail.Identity.ID), roster.Name(detail.Identity.Driver)
	return page, err
}

// Facts are the line under the title.
func (p tripPage) Facts() []string {
	return p.factsOf(p.Identity, p.Analysis.Train, p.Analysis.MassT, len(p.Analysis.Couplers)+1)
}

func (f frame) factsOf(identity analytics.Identity, trainName string, tonnes float64, vehicles int) (facts []string) {
	if start := identity.StartTime; !start.IsZero() || identity.NoUsableDate {
		facts = append(facts, dates.Format(start, "2 January 2006, 15:04"))
	}
	for _, fact := range [][2]string{{"driver:", identity.Driver}, {"depot:", identity.Depot}, {"locomotive:", identity.Locomotive}} {
		if fact[1] != "" {
			facts = append(facts, fact[0]+" "+fact[1])
		}
	}
	if identity.TrainNumber != "" && trainName != "" {
		facts = append(facts, trainName)
	}
	facts = append(facts, f.units().say(phrase.Number(tonnes)+" t"))
	if vehicles > 1 {
		facts = append(facts, fmt.Sprintf("%d vehicles", vehicles))
	}
	return facts
}

// Handling says in a sentence how the slack was handled.
func (p tripPage) Handling() string {
	a := p.Analysis
	var worst report.Finding
	for _, f := range a.Findings {
		if f.Kind != replay.OverLimit && f.ForceKN > worst.ForceKN {
			worst = f
		}
	}
	beyond := ""
	if n := a.Count(replay.OverLimit); n > 0 {
		beyond = fmt.Sprintf(" Apart from impacts, a force limit was broken in %s.", plural(n, "place"))
	}
	switch {
	case len(a.Couplers) == 0:
		return "The train is described as one body, so it has no coupler forces."
	case worst.ForceKN == 0:
		return "No run-in or run-out was found." + beyond
	}
	sentence := fmt.Sprintf("The model finds %s and %s. The hardest is a %s at km %.1f: %s.",
		plural(a.Count(replay.RunIn), "run-in"), plural(a.Count(replay.RunOut), "run-out"), worst.Kind, worst.Kilometre(), worst.Detail())
	sentence += " " + worst.Explanation + beyond
	if a.Quality.Forces == report.Low {
		sentence += " This log is too coarse to be sure of them: take them as places to look, not as faults of the driver."
	} else if a.Quality.ControlsInferred() {
		sentence += " The controls were inferred from the motion, so some may not have happened: take them as places to look, not as faults of the driver."
	}
	return sentence
}

// plural spells none and one out, as suits a sentence.
func plural(n int, noun string) string {
	switch n {
	case 0:
		return "no " + noun
	case 1:
		return "one " + noun
	}
	return phrase.Count(n, noun)
}
