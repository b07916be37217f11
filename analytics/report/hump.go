package report

import (
	"context"
	"math"

	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/optimizer/hump"
	"github.com/drawbar-rail/drawbar/train"
)

// Hump is a train's humping plan, checked by rolling.
type Hump struct {
	Yard          string  `json:"yard"`
	Wagons        int     `json:"wagons"`
	MassT         float64 `json:"mass_t"`
	HeadwindMS    float64 `json:"headwind_m_s"`
	TemperatureC  float64 `json:"temperature_c"`
	MeanSpeed     float64 `json:"mean_speed_m_s"`
	ConstantSpeed float64 `json:"constant_speed_m_s"`

	TimeS            float64 `json:"time_s"`
	ConstantTimeS    float64 `json:"constant_time_s"`
	TimeSavedS       float64 `json:"time_saved_s"`
	Capacity         float64 `json:"capacity_wagons_per_day"`
	ConstantCapacity float64 `json:"constant_capacity_wagons_per_day"`
	Currency         string  `json:"currency"`
	// YearlySaving is nil for a yard with no prices, and PaybackYears where there is no investment or it is never repaid.
	YearlySaving *float64 `json:"yearly_saving"`
	PaybackYears *float64 `json:"payback_years"`

	Cuts      []HumpCut     `json:"cuts"`
	Conflicts int           `json:"conflicts"`
	Findings  []HumpFinding `json:"findings"`
	Warnings  []string      `json:"warnings"`

	// Layout and Rolled are for drawing.
	Layout *train.Yard   `json:"-"`
	Rolled []hump.Rolled `json:"-"`
}

// HumpCut is a line of the driver's card.
type HumpCut struct {
	Cut        string  `json:"cut"`
	Wagons     int     `json:"wagons"`
	MassT      float64 `json:"mass_t"`
	LengthM    float64 `json:"length_m"`
	Resistance float64 `json:"resistance_kgf_t"`
	Track      int     `json:"track"`
	Speed      float64 `json:"speed_m_s"`
	SpeedKMH   float64 `json:"speed_kmh"`
	MaxSpeed   float64 `json:"max_speed_m_s"`
	LimitedBy  string  `json:"limited_by"`
	// TimeS and SeparationM are when it leaves the train, and where its head is then.
	TimeS       float64 `json:"time_s"`
	SeparationM float64 `json:"separation_m"`
	// Switch, PairSpeed and SwitchSpareS are of this cut and the one before.
	Switch       string   `json:"switch,omitempty"`
	PairSpeed    float64  `json:"pair_speed_m_s,omitempty"`
	SwitchSpareS *float64 `json:"switch_spare_s,omitempty"`

	AimM          float64 `json:"aim_m"`
	CouplingSpeed float64 `json:"coupling_speed_m_s"`
	ImpactKN      float64 `json:"impact_kn"`
	RestM         float64 `json:"rest_m"`
}

// HumpFinding is something that goes wrong when the cuts are rolled.
type HumpFinding struct {
	Kind      hump.Kind `json:"kind"`
	Cut       string    `json:"cut"`
	PositionM float64   `json:"position_m,omitempty"`
	Text      string    `json:"text"`
}

// PlanHump plans a train's humping. Given a speed above zero, it checks that one instead.
func PlanHump(yard *train.Yard, cuts []train.Cut, speed float64) (*Hump, error) {
	return PlanHumpContext(context.Background(), yard, cuts, speed)
}

// PlanHumpContext is [PlanHump], but stops with the context's error when that ends.
func PlanHumpContext(ctx context.Context, yard *train.Yard, cuts []train.Cut, speed float64) (*Hump, error) {
	var result *hump.Result
	var err error
	if speed > 0 {
		result, err = hump.AtSpeedContext(ctx, yard, cuts, speed)
	} else {
		result, err = hump.PlanContext(ctx, yard, cuts)
	}
	if err != nil {
		return nil, err
	}
	h := &Hump{
		Yard: yard.Name, HeadwindMS: yard.Rolling.Headwind, TemperatureC: rounded.To(yard.Rolling.Temperature-train.Freezing, 1),
		MeanSpeed: rounded.To(result.MeanSpeed, 3), ConstantSpeed: rounded.To(result.ConstantSpeed, 3),
		Findings: []HumpFinding{}, Warnings: []string{}, Layout: yard, Rolled: result.Cuts,
	}
	for i, r := range result.Cuts {
		c := humpCutOf(cuts, i, r)
		if speed > 0 {
			c.LimitedBy = "the speed given"
		}
		h.Cuts, h.Wagons, h.MassT = append(h.Cuts, c), h.Wagons+c.Wagons, rounded.To(h.MassT+c.MassT, 1)
	}
	for _, f := range result.Findings {
		h.Findings = append(h.Findings, HumpFinding{f.Kind, cuts[f.Cut].Name, rounded.To(f.Position, 1), h.explain(f)})
		if f.Conflict() {
			h.Conflicts++
		}
	}
	if h.Conflicts > 0 {
		h.Warnings = append(h.Warnings, "cuts conflict at these speeds; pause where the findings say")
	}
	h.price(result.Benefit(yard.Economics, h.Wagons), yard.Economics)
	return h, nil
}

func humpCutOf(cuts []train.Cut, i int, r hump.Rolled) HumpCut {
	c := HumpCut{
		Cut: cuts[i].Name, Wagons: len(cuts[i].Wagons), Track: cuts[i].Track,
		MassT: rounded.To(r.Mass/train.Tonne, 1), LengthM: rounded.To(r.Length, 1), Resistance: rounded.To(r.Resistance/train.Permille, 2),
		// Down, so that a driver who keeps to the card is never over.
		SpeedKMH: math.Floor(r.Speed/train.KMH*10+1e-9) / 10,
		Speed:    rounded.To(r.Speed, 3), MaxSpeed: rounded.To(r.MaxSpeed, 3), PairSpeed: rounded.To(r.PairSpeed, 3),
		TimeS: rounded.To(r.Path[0].Time, 2), SeparationM: rounded.To(r.Path[0].Position, 2), RestM: rounded.To(r.Path[len(r.Path)-1].Position, 1),
		AimM: rounded.To(r.Aim, 1), CouplingSpeed: rounded.To(r.CouplingSpeed, 2), ImpactKN: rounded.KN(r.CouplingForce),
	}
	if r.Parting != nil {
		c.Switch, c.SwitchSpareS = r.Parting.Name, new(rounded.To(r.SwitchSpare, 2))
	}
	switch {
	case c.Speed < c.MaxSpeed:
		c.LimitedBy = "locomotive"
	case r.HeldBy < 0:
		c.LimitedBy = "yard's limit"
	default:
		c.LimitedBy = "cut " + cuts[r.HeldBy].Name
	}
	return c
}

func (h *Hump) price(b hump.Benefit, e train.YardEconomics) {
	h.TimeS, h.ConstantTimeS, h.TimeSavedS = rounded.To(b.Time, 1), rounded.To(b.ConstantTime, 1), rounded.To(b.ConstantTime-b.Time, 1)
	h.Capacity, h.ConstantCapacity, h.Currency = rounded.To(b.Capacity, 0), rounded.To(b.ConstantCapacity, 0), e.Currency
	if e.LocomotiveRate+e.WagonRate+e.FixedCosts > 0 {
		h.YearlySaving = new(rounded.To(b.YearlySaving, 0))
	}
	if e.Investment > 0 && !math.IsInf(b.Payback, 1) {
		h.PaybackYears = new(rounded.To(b.Payback, 2))
	}
}
