package web

import (
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/replay"
)

// WriteTrip writes the trip page as one self-contained file.
func WriteTrip(w io.Writer, identity analytics.Identity, trip *report.Trip) error {
	return pages().ExecuteTemplate(w, "trip", newTripPage(identity, trip, false))
}

type tripPage struct {
	frame
	Identity    analytics.Identity
	Analysis    *report.Analysis
	Charts      chartData
	FullScaleKN float64
}

func newTripPage(identity analytics.Identity, trip *report.Trip, served bool) tripPage {
	a := &trip.Analysis
	title := cmp.Or(a.Route, "Trip")
	if name := cmp.Or(identity.TrainNumber, a.Train); name != "" {
		title = name + " on " + cmp.Or(a.Route, "its route")
	}
	return tripPage{frame{title, served}, identity, a, chartDataOf(trip), math.MaxInt8 * trip.ForceMap.LevelKN}
}

// Facts are the line under the title.
func (p tripPage) Facts() (facts []string) {
	if start := p.Identity.StartTime; !start.IsZero() {
		facts = append(facts, start.Format("2 January 2006, 15:04"))
	}
	for _, fact := range [][2]string{{"driver:", p.Identity.Driver}, {"depot:", p.Identity.Depot}, {"locomotive:", p.Identity.Locomotive}} {
		if fact[1] != "" {
			facts = append(facts, fact[0]+" "+fact[1])
		}
	}
	if p.Identity.TrainNumber != "" && p.Analysis.Train != "" {
		facts = append(facts, p.Analysis.Train)
	}
	facts = append(facts, report.Number(p.Analysis.MassT)+" t")
	if couplers := len(p.Analysis.Couplers); couplers > 0 {
		facts = append(facts, fmt.Sprintf("%d vehicles", couplers+1))
	}
	return facts
}

// Handling says in a sentence how the slack was handled.
func (p tripPage) Handling() string {
	a := p.Analysis
	var worst report.Finding
	for _, f := range a.Findings {
		if f.ForceKN > worst.ForceKN {
			worst = f
		}
	}
	switch {
	case len(a.Couplers) == 0:
		return "The train is described as one body, so it has no coupler forces."
	case worst.ForceKN == 0:
		return "No run-in or run-out was found."
	}
	sentence := fmt.Sprintf("The model finds %s and %s. The hardest is a %s at km %.1f: %s.",
		plural(a.Count(replay.RunIn), "run-in"), plural(a.Count(replay.RunOut), "run-out"), worst.Kind, worst.Kilometre(), worst.Detail())
	if a.Quality.Forces == report.Low {
		sentence += " This log is too coarse to be sure of them: take them as places to look, not as faults of the driver."
	}
	return sentence
}

func plural(n int, noun string) string {
	switch n {
	case 0:
		return "no " + noun
	case 1:
		return "one " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
