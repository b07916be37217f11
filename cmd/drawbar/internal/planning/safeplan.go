package planning

import (
	"context"
	"fmt"
	"strings"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// SafePlan is a plan before and after it was corrected to keep the force limits.
type SafePlan struct {
	Planned
	Safe   bool   `json:"safe"`
	Before Driven `json:"before"`
	After  Driven `json:"after"`
	// Extra and ExtraTimeS are what the corrections cost, as driven.
	Extra       Amount       `json:"extra"`
	ExtraTimeS  float64      `json:"extra_time_s"`
	Corrections []Correction `json:"corrections"`
	Trajectory  []PlanPoint  `json:"trajectory"`
}

// Correction is gentler driving over a stretch. What is left out is unchanged.
type Correction struct {
	FromM               float64 `json:"from_m"`
	ToM                 float64 `json:"to_m"`
	SweepS              float64 `json:"sweep_s,omitempty"`
	TractionPercent     float64 `json:"traction_percent,omitempty"`
	DynamicBrakePercent float64 `json:"dynamic_brake_percent,omitempty"`
	DecelerationMS2     float64 `json:"deceleration_m_s2,omitempty"`
	Text                string  `json:"text"`
}

// PlanSafely plans, and corrects the plan until it keeps the force limits in the coupler model.
func PlanSafely(
	ctx context.Context, body *train.Body, request optimizer.Request, prices report.Prices,
) (*SafePlan, error) {
	first, safest, err := optimizer.PlanSafelyContext(ctx, body, request)
	if err != nil {
		return nil, err
	}
	p := &SafePlan{Planned: newPlanned("Force-safe plan", body, prices), Safe: len(safest.Breaches) == 0, Corrections: []Correction{}}
	p.Before, p.After, p.Trajectory = p.driven(first.Replay), p.driven(safest.Replay), pointsOf(body, safest.Plan)
	p.Extra, p.ExtraTimeS = p.amount((p.After.EnergyKWh-p.Before.EnergyKWh)*train.KWh), rounded.To(p.After.RunTimeS-p.Before.RunTimeS, 1)
	s := p.Sheet
	switch {
	case !p.Safe:
		gravest := report.GravestForce(p.After.Breaches)
		s.Verdict = fmt.Sprintf("No safe plan was found: at km %.2f the gentlest driving tried still reaches %s. Change the make-up.",
			gravest.Kilometre(), gravest.Limit)
	case first == safest:
		s.Verdict = "The plan keeps every force limit as it is."
	default:
		s.Verdict = fmt.Sprintf("The corrected plan keeps every force limit. That costs %+.0f s and %s.", p.ExtraTimeS, p.inFull(p.Extra))
	}
	if len(body.Consist.Vehicles) == 1 {
		p.Warnings = append(p.Warnings, "the train is one vehicle, so it has no couplers to check")
	}
	if request.Time > 0 && safest.Plan.Time() > request.Time+1 {
		p.Warnings = append(p.Warnings, fmt.Sprintf("the corrections do not allow the time asked for: the plan takes %.0f s", safest.Plan.Time()))
	}
	if p.After.OverspeedKMH > 3 {
		p.Warnings = append(p.Warnings, fmt.Sprintf("as simulated the train passes a limit by %.0f km/h; lower max_deceleration_m_s2", p.After.OverspeedKMH))
	}
	runs := report.Listing{Title: "Simulated runs", Headings: []string{"Plan", "Time", "Energy", "Draft, kN", "Buff, kN", "Breaches"}}
	breaches := report.Listing{Title: "Breaches", Headings: []string{"Plan", "At km", "Kind", "Force"}}
	for i, d := range []Driven{p.Before, p.After} {
		name := []string{"Before", "After"}[i]
		runs.AddRow(name, phrase.Clock(d.RunTimeS), p.quantity(d.Amount), phrase.Number(d.MaxDraftKN), phrase.Number(d.MaxBuffKN), fmt.Sprint(len(d.Breaches)))
		for _, f := range d.Breaches {
			breaches.AddRow(name, fmt.Sprintf("%.2f", f.Kilometre()), string(f.Kind), fmt.Sprint(f.Limit))
		}
	}
	s.Listings = []report.Listing{runs, p.listCorrections(body, safest.Cautions), breaches}
	plotSpeeds(s, body, first.Plan.States(), speedCurve("After", body, statesOf(safest.Replay)), speedCurve("Before", body, statesOf(first.Replay)))
	s.Plots = append(s.Plots, report.Plot{Title: "Greatest force at each coupler", X: "coupler", Y: "kN", Curves: []report.PlotCurve{peaksOf("After", safest.Replay), peaksOf("Before", first.Replay)}})
	return p, nil
}

func peaksOf(name string, r *replay.Result) report.PlotCurve {
	curve := report.PlotCurve{Name: name}
	for j, peaks := range r.Couplers {
		curve.Points = append(curve.Points, train.Point{X: float64(j + 1), Y: rounded.KN(max(peaks.Draft, peaks.Buff))})
	}
	return curve
}

func (p *SafePlan) listCorrections(body *train.Body, cautions []optimizer.Caution) report.Listing {
	list, run := report.Listing{Title: "Corrections", Headings: []string{"From km", "To km", "Drive so"}}, p.Trajectory
	start, end := body.Track.Along(run[0].PositionM), body.Track.Along(run[len(run)-1].PositionM)
	for _, c := range cautions {
		from, to := max(c.From, start), min(c.To, end)
		words := []string{fmt.Sprintf("take %.0f s from off to full, and back", c.Sweep)}
		if c.Traction > 0 {
			words = append(words, fmt.Sprintf("at most %.0f %% of full traction", 100*c.Traction))
		}
		if c.DynamicBrake > 0 {
			words = append(words, fmt.Sprintf("at most %.0f %% of full dynamic brake, and slow at %.2f m/s²", 100*c.DynamicBrake, c.Deceleration))
		}
		text := strings.Join(words, "; ")
		p.Corrections = append(p.Corrections, Correction{
			metres(body, from), metres(body, to), c.Sweep, rounded.To(100*c.Traction, 1), rounded.To(100*c.DynamicBrake, 1), rounded.To(c.Deceleration, 3), text,
		})
		list.AddRow(postText(body, from), postText(body, to), text)
	}
	return list
}
