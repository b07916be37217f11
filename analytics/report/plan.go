package report

import (
	"fmt"

	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

// Plan is a planned run.
type Plan struct {
	RunTimeS       float64 `json:"run_time_s"`
	DistanceKM     float64 `json:"distance_km"`
	WheelEnergyKWh float64 `json:"wheel_energy_kwh"`
	EnergyKWh      float64 `json:"energy_kwh"`
	Supply
	FuelL        float64     `json:"fuel_l"`
	Money        float64     `json:"money"`
	Currency     string      `json:"currency"`
	CO2Kg        float64     `json:"co2_kg"`
	Motors       *Motors     `json:"motors,omitempty"`
	Trajectory   []PlanPoint `json:"trajectory"`
	Warnings     []string    `json:"warnings"`
	ModelVersion int         `json:"model_version"`
}

// PlanPoint has the regime from there to the next point. Acceleration is constant between points.
type PlanPoint struct {
	PositionM float64          `json:"position_m"`
	TimeS     float64          `json:"time_s"`
	SpeedKMH  float64          `json:"speed_kmh"`
	Regime    optimizer.Regime `json:"regime"`
}

// OfPlan converts a trajectory. Its points keep enough decimals for the effort to be worked out from them again.
func OfPlan(body *train.Body, t optimizer.Trajectory) Plan {
	work := t.Work(body)
	p := Plan{
		RunTimeS: round(t.Time(), 2), DistanceKM: round((t[len(t)-1].Along-t[0].Along)/train.Kilometre, 3),
		WheelEnergyKWh: kwh(work.Traction), EnergyKWh: kwh(body.SourceEnergy(work, t.Time())),
		Trajectory: make([]PlanPoint, len(t)), Warnings: []string{}, ModelVersion: ModelVersion,
	}
	p.Supply = supplyOf(body)
	p.FuelL = p.Litres(p.EnergyKWh)
	for i, point := range t {
		p.Trajectory[i] = PlanPoint{round(body.Track.Position(point.Along), 6), round(point.Time, 6), round(point.Speed/train.KMH, 8), point.Regime}
	}
	return p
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

// Price adds to a plan its cost, the heat of its motors and its sheet.
func (p *Plan) Price(body *train.Body, t optimizer.Trajectory, request optimizer.Request, prices Prices) *Sheet {
	planned := newPlanned("Plan", body, prices)
	amount := planned.amount(t.Energy(body))
	p.Money, p.CO2Kg, p.Currency = amount.Money, amount.CO2Kg, prices.Currency
	s := planned.Sheet
	s.Verdict = fmt.Sprintf("%s km in %s, on %s.", Number(p.DistanceKM), Clock(p.RunTimeS), planned.inFull(amount))
	s.fact("Cost", "%s", planned.inFull(amount))
	s.plotSpeeds(body, t.States(), speedCurve("Plan", body, t.States()))
	p.Motors = s.motors(body, t, request.MotorRise)
	return s
}
