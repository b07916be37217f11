package planning

import (
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Driven is how a plan went in the coupler model.
type Driven struct {
	Amount
	RunTimeS    float64 `json:"run_time_s"`
	EndSpeedKMH float64 `json:"end_speed_kmh"`
	// OverspeedKMH is the most by which a limit was passed.
	OverspeedKMH float64 `json:"overspeed_kmh"`
	MaxDraftKN   float64 `json:"max_draft_kn"`
	MaxBuffKN    float64 `json:"max_buff_kn"`
	// Breaches are the findings of a force over its limit.
	Breaches []report.Finding `json:"breaches"`
}

func statesOf(r *replay.Result) (states []train.State) {
	for _, p := range r.Runs[0] {
		states = append(states, p.State)
	}
	return states
}

func overspeed(body *train.Body, run []train.State) (most float64) {
	for _, state := range run {
		most = max(most, state.Speed-body.Limit(state.Along))
	}
	return rounded.KMH(most)
}

func (p *Planned) driven(r *replay.Result) Driven {
	f, run := report.OfReplay(r), statesOf(r)
	d := Driven{p.amount(f.EnergyKWh * train.KWh), f.DurationS, rounded.KMH(run[len(run)-1].Speed), overspeed(r.Body, run), f.MaxDraftKN, f.MaxBuffKN, []report.Finding{}}
	for i, finding := range r.Findings {
		if finding.Kind != replay.Overspeed && finding.Share() > 1 {
			d.Breaches = append(d.Breaches, f.Findings[i])
		}
	}
	return d
}

func drawnOver(body *train.Body, run []train.State) (energy float64) {
	for i := 1; i < len(run); i++ {
		energy += body.Drawn(body.Work(run[i-1], run[i]), run[i].Time-run[i-1].Time)
	}
	return energy
}
