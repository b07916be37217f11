package events

// This file converts the parts of a consist. Each function whose name starts with "new" converts a part for storage,
// and each method named model converts it back.

import (
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/train"
)

func newDrive(d *train.Drive) *Consist_Drive {
	return &Consist_Drive{
		Notches:    lists.Map(d.Notches, newTable),
		MaxForceN:  d.MaxForce,
		MaxPowerW:  d.MaxPower,
		NotchCount: uint32(d.NotchCount),
		Efficiency: d.Efficiency,
		LagS:       d.Lag,
		Ceiling:    newOptionalTable(d.Ceiling),
		Positions:  d.Positions,
		Source:     string(d.Source),
		VoltageV:   d.Voltage,
		Currents:   lists.Map(d.Currents, newTable),
		Heating:    newHeating(d.Heating),
		Fuel:       newOptionalTable(d.Fuel),
	}
}

func (x *Consist_Drive) model() *train.Drive {
	return &train.Drive{
		Notches:    lists.Map(x.Notches, (*Consist_Table).model),
		MaxForce:   x.MaxForceN,
		MaxPower:   x.MaxPowerW,
		NotchCount: int(x.NotchCount),
		Efficiency: x.Efficiency,
		Lag:        x.LagS,
		Ceiling:    x.Ceiling.model(),
		Positions:  x.Positions,
		Source:     train.Source(x.Source),
		Voltage:    x.VoltageV,
		Currents:   lists.Map(x.Currents, (*Consist_Table).model),
		Heating:    x.Heating.model(),
		Fuel:       x.Fuel.model(),
	}
}

func newHeating(h *train.Heating) *Consist_Heating {
	if h == nil {
		return nil
	}
	return &Consist_Heating{Steady: newTable(h.Steady), TimeConstantS: h.TimeConstant, LimitK: h.Limit}
}

func (x *Consist_Heating) model() *train.Heating {
	if x == nil {
		return nil
	}
	return &train.Heating{Steady: x.Steady.model(), TimeConstant: x.TimeConstantS, Limit: x.LimitK}
}

func newCoupler(c *train.Coupler) *Consist_Coupler {
	return &Consist_Coupler{
		SlackM:         c.Slack,
		LockedNPerM:    c.Locked,
		Loading:        newTable(c.Loading),
		Unloading:      newTable(c.Unloading),
		DraftLoading:   newTable(c.DraftLoading),
		DraftUnloading: newTable(c.DraftUnloading),
	}
}

func (x *Consist_Coupler) model() *train.Coupler {
	return &train.Coupler{
		Slack:          x.SlackM,
		Locked:         x.LockedNPerM,
		Loading:        x.Loading.model(),
		Unloading:      x.Unloading.model(),
		DraftLoading:   x.DraftLoading.model(),
		DraftUnloading: x.DraftUnloading.model(),
	}
}

func newTable(t train.Table) *Consist_Table {
	points := lists.Map(t, func(p train.Point) *Consist_Table_Point { return &Consist_Table_Point{X: p.X, Y: p.Y} })
	return &Consist_Table{Points: points}
}

// newOptionalTable returns nil for an empty table, so that no field is stored.
func newOptionalTable(t train.Table) *Consist_Table {
	if len(t) == 0 {
		return nil
	}
	return newTable(t)
}

func (x *Consist_Table) model() train.Table {
	return lists.Map(x.GetPoints(), func(p *Consist_Table_Point) train.Point { return train.Point{X: p.X, Y: p.Y} })
}
