package planning

import (
	"context"
	"fmt"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

// Plan is a planned run.
type Plan struct {
	Planned
	RunTimeS       float64     `json:"run_time_s"`
	DistanceKM     float64     `json:"distance_km"`
	WheelEnergyKWh float64     `json:"wheel_energy_kwh"`
	EnergyKWh      float64     `json:"energy_kwh"`
	FuelL          float64     `json:"fuel_l"`
	Money          float64     `json:"money"`
	CO2Kg          float64     `json:"co2_kg"`
	Motors         *Motors     `json:"motors,omitempty"`
	Trajectory     []PlanPoint `json:"trajectory"`
}

// PlanPoint has the regime from there to the next point. Acceleration is constant between points.
type PlanPoint struct {
	PositionM float64          `json:"position_m"`
	TimeS     float64          `json:"time_s"`
	SpeedKMH  float64          `json:"speed_kmh"`
	Regime    optimizer.Regime `json:"regime"`
}

// PlanRun finds the run of least energy in the request's time, or with none the fastest.
func PlanRun(ctx context.Context, body *train.Body, request optimizer.Request, prices report.Prices) (*Plan, error) {
	t, err := optimizer.PlanContext(ctx, body, request)
	if err != nil {
		return nil, err
	}
	p := &Plan{
		Planned: newPlanned("Plan", body, prices), RunTimeS: rounded.To(t.Time(), 2), DistanceKM: rounded.To((t[len(t)-1].Along-t[0].Along)/train.Kilometre, 3),
		WheelEnergyKWh: rounded.KWh(t.Work(body).Traction), Trajectory: pointsOf(body, t),
	}
	amount, s := p.amount(t.Energy(body)), p.Sheet
	p.EnergyKWh, p.FuelL, p.Money, p.CO2Kg = amount.EnergyKWh, amount.FuelL, amount.Money, amount.CO2Kg
	s.Verdict = fmt.Sprintf("%s km in %s, on %s.", phrase.Number(p.DistanceKM), phrase.Clock(p.RunTimeS), p.inFull(amount))
	s.AddFact("Cost", "%s", p.inFull(amount))
	plotSpeeds(s, body, t.States(), speedCurve("Plan", body, t.States()))
	p.Motors = plotMotors(s, body, t, request.MotorRise)
	return p, nil
}

// pointsOf keeps enough decimals for the effort to be worked out from the points again.
func pointsOf(body *train.Body, t optimizer.Trajectory) []PlanPoint {
	points := make([]PlanPoint, len(t))
	for i, p := range t {
		points[i] = PlanPoint{rounded.To(body.Track.Position(p.Along), 6), rounded.To(p.Time, 6), rounded.To(p.Speed/train.KMH, 8), p.Regime}
	}
	return points
}

// Phases gives the points at which a new regime begins. One that lasts only a moment, as the plan switches, is left out.
func (p *Plan) Phases() (phases []PlanPoint) {
	const moment = 4.0 // s
	for first, i := 0, 1; i < len(p.Trajectory); i++ {
		start, point := p.Trajectory[first], p.Trajectory[i]
		if point.Regime == start.Regime && i+1 < len(p.Trajectory) {
			continue
		}
		if n := len(phases); n == 0 || point.TimeS-start.TimeS >= moment && phases[n-1].Regime != start.Regime {
			phases = append(phases, start)
		}
		first = i
	}
	return phases
}
