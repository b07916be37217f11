// Package result holds the results of a trip.
package result

import (
	"time"

	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// ModelVersion rises whenever a change to the model changes results. Stored trips are then analysed again.
const ModelVersion = 6

// Figures are the single numbers of a replay.
type Figures struct {
	DistanceKM     float64 `json:"distance_km"`
	DurationS      float64 `json:"duration_s"`
	MaxSpeedKMH    float64 `json:"max_speed_kmh"`
	WheelEnergyKWh float64 `json:"wheel_energy_kwh"`
	EnergyKWh      float64 `json:"energy_kwh"`
	MaxDraftKN     float64 `json:"max_draft_kn"`
	MaxBuffKN      float64 `json:"max_buff_kn"`
}

// Forces is the result of a replay or a simulation.
type Forces struct {
	Figures
	Supply
	// FuelL is the diesel fuel in EnergyKWh.
	FuelL        float64   `json:"fuel_l"`
	StartTime    time.Time `json:"start_time,omitzero"`
	Route        string    `json:"route"`
	Train        string    `json:"train"`
	MassT        float64   `json:"mass_t"`
	Direction    string    `json:"direction"`
	Couplers     []Coupler `json:"couplers"`
	Findings     []Finding `json:"findings"`
	Quality      Quality   `json:"quality"`
	Warnings     []string  `json:"warnings"`
	ModelVersion int       `json:"model_version"`
	// ForceLimits names the rule set.
	ForceLimits string `json:"force_limits"`
	// Impossibility is the reason of [Forces.Impossible], if there is one. It is also the first of the Warnings.
	Impossibility string `json:"impossible,omitempty"`
}

// Coupler gives the peaks of the coupler behind vehicle Number.
type Coupler struct {
	Number     int     `json:"number"`
	MaxDraftKN float64 `json:"max_draft_kn"`
	MaxBuffKN  float64 `json:"max_buff_kn"`
}

// Count is the number of findings of a kind.
func (f *Forces) Count(kind replay.Kind) (n int) {
	for _, finding := range f.Findings {
		if finding.Kind == kind {
			n++
		}
	}
	return n
}

// OfReplay converts the result of a replay or a simulation.
func OfReplay(r *replay.Result) Forces {
	t, track := r.Totals(), r.Body.Track
	f := Forces{
		Figures: Figures{
			DistanceKM: rounded.To(t.Distance/train.Kilometre, 3), DurationS: rounded.To(r.Duration, 1), MaxSpeedKMH: rounded.KMH(t.MaxSpeed),
			WheelEnergyKWh: rounded.KWh(t.Work.Traction), EnergyKWh: rounded.KWh(t.Energy), MaxDraftKN: rounded.KN(t.Peaks.Draft), MaxBuffKN: rounded.KN(t.Peaks.Buff),
		},
		StartTime: r.Start, Route: track.Route.Name, Train: r.Body.Consist.Name, MassT: rounded.To(r.Body.Consist.Mass()/train.Tonne, 1),
		Direction: track.Direction.String(), Couplers: []Coupler{}, ForceLimits: r.Body.Consist.Limits.Name,
		Quality: qualityOf(r.Quality, t.Distance), Warnings: append([]string{}, r.Warnings...), ModelVersion: ModelVersion,
	}
	f.Supply = SupplyOf(r.Body)
	f.FuelL = f.Litres(f.EnergyKWh)
	for j, peaks := range r.Couplers {
		f.Couplers = append(f.Couplers, Coupler{j + 1, rounded.KN(peaks.Draft), rounded.KN(peaks.Buff)})
	}
	f.judgeMotion(r)
	f.Findings = findingsOf(r.Body, r.Findings, f.Quality)
	return f
}
