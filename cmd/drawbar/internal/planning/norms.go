package planning

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// NormStudy gives the energy that each section should take, by the mass of the train.
type NormStudy struct {
	Planned
	Norms []SectionNorm `json:"norms"`
}

// SectionNorm has either its energy or the reason that the train cannot run the section.
type SectionNorm struct {
	Section    string  `json:"section"`
	WagonMassT float64 `json:"wagon_mass_t"`
	RunTimeS   float64 `json:"run_time_s,omitempty"`
	*Amount
	// Per10000TKM is in kWh, by the gross mass of the wagons.
	Per10000TKM float64 `json:"kwh_per_10000_tkm,omitempty"`
	Reason      string  `json:"reason,omitempty"`
}

var errNoWagons = errors.New("the train has no wagons, so its mass cannot be varied")

// StudyNorms plans each section between stations from rest to rest. Every mass gets the same time there:
// a margin, as a share, over the fastest run of the heaviest train that gets through.
func StudyNorms(
	ctx context.Context, body *train.Body, request optimizer.Request, masses []float64, margin float64, prices report.Prices,
) (*NormStudy, error) {
	if body.Consist.WagonMass() == 0 {
		return nil, errNoWagons
	}
	masses = slices.Compact(slices.Sorted(slices.Values(masses)))
	n := &NormStudy{Planned: newPlanned("Energy norms", body, prices)}
	list := report.Listing{Title: "Norms", Headings: []string{"Section", "Wagons, t", "Time", "Energy", "For 10,000 t·km"}}
	plot, ends := report.Plot{Title: "Specific energy", X: "mass of the wagons, t", Y: "kWh per 10,000 t·km"}, sectionEnds(body, request)
	for i := 1; i < len(ends); i++ {
		leg := optimizer.Request{From: ends[i-1].At, To: ends[i].At, MotorRise: request.MotorRise}
		curve, time := report.PlotCurve{Name: ends[i-1].Name + " – " + ends[i].Name}, 0.0
		for k := len(masses) - 1; k >= 0 && time == 0; k-- {
			if fastest, err := optimizer.PlanContext(ctx, train.NewBody(body.Consist.Hauling(masses[k]), body.Track), leg); err == nil {
				time = fastest.Time() * (1 + margin)
			}
		}
		leg.Time = time
		for _, mass := range masses {
			norm, loaded := SectionNorm{Section: curve.Name, WagonMassT: rounded.To(mass/train.Tonne, 1)}, train.NewBody(body.Consist.Hauling(mass), body.Track)
			plan, err := optimizer.PlanContext(ctx, loaded, leg)
			if ctx.Err() != nil || errors.Is(err, replay.ErrDiverged) {
				return nil, cmp.Or(ctx.Err(), err)
			}
			if err != nil {
				norm.Reason = err.Error()
				list.AddRow(norm.Section, phrase.Number(norm.WagonMassT), "", "", norm.Reason)
			} else {
				specific := n.amount(plan.Energy(loaded) * 1e4 / (norm.WagonMassT * (leg.To - leg.From) / train.Kilometre))
				norm.RunTimeS, norm.Amount, norm.Per10000TKM = rounded.To(plan.Time(), 1), new(n.amount(plan.Energy(loaded))), specific.EnergyKWh
				curve.Points = append(curve.Points, train.Point{X: norm.WagonMassT, Y: norm.Per10000TKM})
				list.AddRow(norm.Section, phrase.Number(norm.WagonMassT), phrase.Clock(norm.RunTimeS), n.quantity(*norm.Amount), n.quantity(specific))
			}
			n.Norms = append(n.Norms, norm)
		}
		plot.Curves = append(plot.Curves, curve)
	}
	n.Sheet.Verdict = fmt.Sprintf("Least energy from rest to rest, with %.0f %% over the heaviest train's fastest run.", 100*margin)
	n.Sheet.Listings, n.Sheet.Plots = []report.Listing{list}, []report.Plot{plot}
	return n, nil
}

// sectionEnds lists a run's ends and the stations between, at their distances along the track.
// A station close to an end takes its place.
func sectionEnds(body *train.Body, request optimizer.Request) (ends []train.Station) {
	near := min(2*train.Kilometre, (request.To-request.From)/10)
	for _, s := range body.Track.Route.Stations {
		if along := body.Track.Along(s.At); along >= request.From && along <= request.To {
			ends = append(ends, train.Station{Name: s.Name, At: along})
		}
	}
	for _, along := range []float64{request.From, request.To} {
		if !slices.ContainsFunc(ends, func(s train.Station) bool { return math.Abs(s.At-along) <= near }) {
			ends = append(ends, train.Station{Name: "km " + postText(body, along), At: along})
		}
	}
	slices.SortStableFunc(ends, func(a, b train.Station) int { return cmp.Compare(a.At, b.At) })
	return slices.CompactFunc(ends, func(a, b train.Station) bool { return math.Abs(a.At-b.At) < 1 })
}
