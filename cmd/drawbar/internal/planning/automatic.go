package planning

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

// AutomaticDriver is the automatic driver as tuned for a line and a histogram of trains. Its energy is their mean.
type AutomaticDriver struct {
	Planned
	TriedLaw
	Punctual   bool             `json:"punctual"`
	DeadBand   float64          `json:"dead_band"`
	LeastNotch int              `json:"least_notch"`
	Sections   []ControlSection `json:"sections"`
	Trains     []AutomaticTrain `json:"trains"`
	Tried      []TriedLaw       `json:"tried"`
}

// TriedLaw has its gains in notches.
type TriedLaw struct {
	TimeGainPerMin  float64 `json:"time_gain_per_min"`
	SpeedGainPerKMH float64 `json:"speed_gain_per_kmh"`
	WorstErrorS     float64 `json:"worst_error_s"`
	Amount
}

// ControlSection is one row of the driver's programme.
type ControlSection struct {
	FromM float64 `json:"from_m"`
	ToM   float64 `json:"to_m"`
	TimeS float64 `json:"time_s"`
}

// AutomaticTrain is how one mass fares.
type AutomaticTrain struct {
	WagonMassT   float64 `json:"wagon_mass_t"`
	RunTimeS     float64 `json:"run_time_s"`
	LateS        float64 `json:"late_s"`
	NotchChanges int     `json:"notch_changes"`
	OverspeedKMH float64 `json:"overspeed_kmh"`
	Amount
}

// MassCount is a bar of a histogram: a mass of wagons, and how many trains have it.
type MassCount struct{ Mass, Count float64 }

// TuneDriver sets the automatic driver up. With no histogram it takes the train as it is. A gain of zero in the law is searched for.
func TuneDriver(
	ctx context.Context, body *train.Body, request optimizer.Request, histogram []MassCount,
	law optimizer.Law, punctuality float64, prices report.Prices,
) (*AutomaticDriver, error) {
	loads := []optimizer.Load{{Body: body, Weight: 1}}
	if len(histogram) > 0 {
		if loads = nil; body.Consist.WagonMass() == 0 {
			return nil, errNoWagons
		}
	}
	for _, bar := range histogram {
		loads = append(loads, optimizer.Load{Body: train.NewBody(body.Consist.Hauling(bar.Mass), body.Track), Weight: bar.Count})
	}
	tried, err := optimizer.TuneAutomaticContext(ctx, loads, request, lawsLike(law), punctuality)
	if err != nil {
		return nil, err
	}
	best, a := tried[0], &AutomaticDriver{Planned: newPlanned("Automatic driver", body, prices), DeadBand: law.DeadBand, LeastNotch: law.LeastNotch}
	for _, t := range tried {
		a.Tried = append(a.Tried, TriedLaw{rounded.To(t.Law.TimeGain*60, 3), rounded.To(t.Law.SpeedGain*train.KMH, 3), rounded.To(t.Error, 1), a.amount(t.Energy)})
	}
	a.TriedLaw, a.Punctual = a.Tried[0], best.Error <= punctuality
	s := a.Sheet
	s.Verdict = fmt.Sprintf("In simulation every train arrives within %.0f s of %s, on a mean of %s.", a.WorstErrorS, phrase.Clock(request.Time), a.inFull(a.Amount))
	s.AddFact("Gains", "%g notches a minute and %g a km/h, the best of %d tried", a.TimeGainPerMin, a.SpeedGainPerKMH, len(tried))
	if !a.Punctual {
		a.Warnings = append(a.Warnings, fmt.Sprintf("no gains that were tried keep every train within %g s", punctuality))
	}
	trains := report.Listing{Title: "Trains", Headings: []string{"Wagons, t", "Arrives", "Energy", "Notch changes"}}
	var speeds, notches []report.PlotCurve
	for i, run := range best.Runs {
		time, mass := run.States[len(run.States)-1].Time, rounded.To(loads[i].Body.Consist.WagonMass()/train.Tonne, 0)
		a.Trains = append(a.Trains, AutomaticTrain{mass, rounded.To(time, 1), rounded.To(time-request.Time, 1), run.Changes, overspeed(loads[i].Body, run.States), a.amount(run.Energy)})
		trains.AddRow(phrase.Number(mass), lateness(time-request.Time), a.quantity(a.amount(run.Energy)), fmt.Sprint(run.Changes))
		speeds = append(speeds, speedCurve(phrase.Number(mass)+" t", body, run.States))
		notches = append(notches, byKilometre(phrase.Number(mass)+" t", body, run.States, func(k int) float64 { return float64(run.Notches[k]) }))
	}
	plotSpeeds(s, body, best.Runs[0].States, speeds...)
	s.Plots = append(s.Plots, report.Plot{Title: "Controller", X: "km", Y: "notch", Curves: notches})
	programme, along, times := report.Listing{Title: "Programme", Headings: []string{"From km", "To km", "Time"}}, best.Schedule.Along, best.Schedule.Time
	for i := 1; i < len(along); i++ {
		a.Sections = append(a.Sections, ControlSection{metres(body, along[i-1]), metres(body, along[i]), rounded.To(times[i]-times[i-1], 1)})
		programme.AddRow(postText(body, along[i-1]), postText(body, along[i]), phrase.Clock(times[i]-times[i-1]))
	}
	s.Listings = []report.Listing{trains, programme}
	return a, nil
}

// lawsLike fills in the gains that a law lacks, in every way that is worth trying.
func lawsLike(law optimizer.Law) (laws []optimizer.Law) {
	for _, perMinute := range []float64{10, 20, 40} {
		for _, perKMH := range []float64{0.1, 0.4, 1} {
			next := law
			next.TimeGain, next.SpeedGain = cmp.Or(law.TimeGain, perMinute/60), cmp.Or(law.SpeedGain, perKMH/train.KMH)
			if !slices.Contains(laws, next) {
				laws = append(laws, next)
			}
		}
	}
	return laws
}
