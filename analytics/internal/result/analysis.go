package result

import (
	"context"
	"fmt"

	"github.com/drawbar-rail/drawbar/analytics/internal/savings"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Saving covers the legs that could be compared.
type Saving struct {
	ComparedKM        float64 `json:"compared_km"`
	ComparedEnergyKWh float64 `json:"compared_energy_kwh"`
	OptimalEnergyKWh  float64 `json:"optimal_energy_kwh"`
	SavingKWh         float64 `json:"saving_kwh"`
	// SavingPercent is nil where the compared energy is not positive.
	SavingPercent *float64 `json:"saving_percent"`
}

// NewSaving completes a saving from its three sums.
func NewSaving(comparedKM, comparedKWh, optimalKWh float64) Saving {
	s := Saving{ComparedKM: rounded.To(comparedKM, 3), ComparedEnergyKWh: rounded.To(comparedKWh, 3), OptimalEnergyKWh: rounded.To(optimalKWh, 3)}
	s.SavingKWh = rounded.To(s.ComparedEnergyKWh-s.OptimalEnergyKWh, 3)
	if s.ComparedEnergyKWh > 0 {
		s.SavingPercent = new(rounded.To(100*s.SavingKWh/s.ComparedEnergyKWh, 3))
	}
	return s
}

// Leg has either an optimal energy or the reason that it was left out.
type Leg struct {
	FromM            float64  `json:"from_m"`
	ToM              float64  `json:"to_m"`
	DurationS        float64  `json:"duration_s"`
	EnergyKWh        float64  `json:"energy_kwh"`
	OptimalEnergyKWh *float64 `json:"optimal_energy_kwh,omitempty"`
	Reason           string   `json:"reason,omitempty"`
	Notes            []string `json:"notes,omitempty"`
}

// Losses says where the work at the wheels went over the compared legs. Gradients take the same from any run.
type Losses struct {
	BrakingKWh    float64 `json:"braking_kwh"`
	ResistanceKWh float64 `json:"resistance_kwh"`
}

// Analysis is a replay, with the comparison against the recommended trajectory.
type Analysis struct {
	Forces
	Saving
	// SavingL is the diesel fuel in SavingKWh.
	SavingL float64 `json:"saving_l"`
	// AsDrivenKM is the part of ComparedKM in which the plan was bound to the recorded run.
	AsDrivenKM        float64  `json:"as_driven_km"`
	Legs              []Leg    `json:"legs"`
	RecordedLosses    Losses   `json:"recorded_losses"`
	RecommendedLosses Losses   `json:"recommended_losses"`
	Advice            []Advice `json:"advice"`
}

// Trip is an analysis, with what it takes to draw it.
type Trip struct {
	Analysis Analysis    `json:"analysis"`
	Grid     []GridPoint `json:"grid"`
	ForceMap ForceMap    `json:"force_map"`
	Stations []Station   `json:"stations"`
	Conduct  Conduct     `json:"conduct"`
}

// Station is a named place on the trip.
type Station struct {
	Name      string  `json:"name"`
	PositionM float64 `json:"position_m"`
}

// Analyze replays a trip, and compares it with the least-energy run that would have kept its times.
func Analyze(trip *train.Trip, route *train.Route, consist *train.Consist, options replay.Options) (*Trip, error) {
	return AnalyzeContext(context.Background(), trip, route, consist, options)
}

// AnalyzeContext is [Analyze], but stops with the context's error when that ends.
// It starts no goroutine, so a panic reaches its caller.
func AnalyzeContext(
	ctx context.Context, trip *train.Trip, route *train.Route, consist *train.Consist, options replay.Options,
) (*Trip, error) {
	r, err := replay.ReplayContext(ctx, trip, route, consist, options)
	if err != nil {
		return nil, err
	}
	legs, err := savings.Compare(ctx, r)
	if err != nil {
		return nil, err
	}
	t := &Trip{}
	// On a trip of weeks each of these takes a while.
	for _, fill := range []func(){
		func() { t.Analysis.Forces = OfReplay(r) },
		func() { t.Analysis.Advice = adviceOf(r.Body, legs) },
		func() { t.Analysis.addLegs(r.Body, legs) },
		func() { t.ForceMap = forceMapOf(r) },
		func() { t.Conduct = conductOf(r) },
	} {
		fill()
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	if t.Grid, err = gridOf(ctx, r.Body, legs); err != nil {
		return nil, err
	}
	for _, s := range route.Stations {
		t.Stations = append(t.Stations, Station{s.Name, s.At})
	}
	return t, nil
}

func (a *Analysis) addLegs(body *train.Body, legs []savings.Leg) {
	var distance, compared, optimal, topSpeed float64
	for _, leg := range legs {
		first, last := leg.Recorded[0], leg.Recorded[len(leg.Recorded)-1]
		price := func(steps []savings.Step) float64 {
			return body.SourceEnergy(savings.Total(steps), last.Time-first.Time)
		}
		row := Leg{
			FromM: rounded.To(body.Track.Position(first.Along), 1), ToM: rounded.To(body.Track.Position(last.Along), 1),
			DurationS: rounded.To(last.Time-first.Time, 1), EnergyKWh: rounded.KWh(price(leg.Recorded)), Reason: leg.Reason, Notes: leg.Notes,
		}
		if leg.Recommended != nil {
			row.OptimalEnergyKWh = new(rounded.KWh(price(leg.Recommended)))
			distance, compared, optimal = distance+last.Along-first.Along, compared+price(leg.Recorded), optimal+price(leg.Recommended)
			a.AsDrivenKM = rounded.To(a.AsDrivenKM+leg.Bound/train.Kilometre, 3)
			a.RecordedLosses.add(body, leg.Recorded)
			a.RecommendedLosses.add(body, leg.Recommended)
			for _, step := range leg.Recommended {
				topSpeed = max(topSpeed, step.Speed)
			}
		}
		a.Legs = append(a.Legs, row)
	}
	a.Saving = NewSaving(distance/train.Kilometre, compared/train.KWh, optimal/train.KWh)
	a.SavingL = a.Litres(a.SavingKWh)

	if over := topSpeed/train.KMH - a.MaxSpeedKMH; over > 10 && body.Consist.MaxSpeed == 0 {
		a.Warnings = append(a.Warnings, fmt.Sprintf("the plan runs at up to %.0f km/h, and this train never passed %.0f km/h; "+
			"if it had a limit of its own, give max_speed_kmh, or the saving is overstated", topSpeed/train.KMH, a.MaxSpeedKMH))
	}
}

func (l *Losses) add(body *train.Body, steps []savings.Step) {
	resistance := 0.0
	for k := 1; k < len(steps); k++ {
		resistance += body.MeanResistance(steps[k-1].Speed, steps[k].Speed) * (steps[k].Along - steps[k-1].Along)
	}
	l.BrakingKWh = rounded.KWh(l.BrakingKWh*train.KWh + savings.Total(steps).Braking())
	l.ResistanceKWh = rounded.KWh(l.ResistanceKWh*train.KWh + resistance)
}
