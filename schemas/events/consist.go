package events

import (
	"slices"

	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/train"
)

// NewConsist converts a consist for storage. A drive or a coupler that vehicles share is stored once.
func NewConsist(c *train.Consist) *Consist {
	var drives []*train.Drive
	var couplers []*train.Coupler
	vehicles := lists.Map(c.Vehicles, func(v train.Vehicle) *Consist_Vehicle {
		return &Consist_Vehicle{
			Type: v.Type, MassKg: v.Mass, LengthM: v.Length, Axles: uint32(v.Axles), RotatingMassFactor: v.RotatingMassFactor,
			ResistanceAN: v.Resistance.A, ResistanceBNSPerM: v.Resistance.B, ResistanceCNS2PerM2: v.Resistance.C,
			Traction: enlist(&drives, v.Traction), DynamicBrake: enlist(&drives, v.DynamicBrake), Coupler: enlist(&couplers, v.Coupler),
			AuxiliaryPowerW: v.AuxiliaryPower, BrakeForceN: v.BrakeForce, BarAhead: v.BarAhead, RemoteDelayS: v.RemoteDelay,
			Shoes: string(v.Shoes), NoVent: v.NoVent,
		}
	})
	return &Consist{
		Name: c.Name, Vehicles: vehicles, MaxSpeedMS: c.MaxSpeed, MaxDecelerationMS2: c.MaxDeceleration, CurveResistanceNMPerKg: c.CurveResistance,
		AirBrake: newAirBrake(&c.AirBrake), ForceLimits: newForceLimits(&c.Limits), Deceleration: optionalTable(c.Deceleration),
		Drives: lists.Map(drives, func(d *train.Drive) *Consist_Drive {
			return &Consist_Drive{
				Notches: lists.Map(d.Notches, newTable), MaxForceN: d.MaxForce, MaxPowerW: d.MaxPower,
				NotchCount: uint32(d.NotchCount), Efficiency: d.Efficiency, LagS: d.Lag,
				Ceiling: optionalTable(d.Ceiling), Positions: d.Positions, Source: string(d.Source), VoltageV: d.Voltage,
				Currents: lists.Map(d.Currents, newTable), Heating: newHeating(d.Heating), Fuel: optionalTable(d.Fuel),
			}
		}),
		Couplers: lists.Map(couplers, func(c *train.Coupler) *Consist_Coupler {
			return &Consist_Coupler{
				SlackM: c.Slack, LockedNPerM: c.Locked, Loading: newTable(c.Loading), Unloading: newTable(c.Unloading),
				DraftLoading: newTable(c.DraftLoading), DraftUnloading: newTable(c.DraftUnloading),
			}
		}),
	}
}

// Model converts a stored consist back. The result is still to be validated.
func (x *Consist) Model() *train.Consist {
	drives := lists.Map(x.GetDrives(), func(d *Consist_Drive) *train.Drive {
		return &train.Drive{
			Notches: lists.Map(d.Notches, (*Consist_Table).model), MaxForce: d.MaxForceN, MaxPower: d.MaxPowerW,
			NotchCount: int(d.NotchCount), Efficiency: d.Efficiency, Lag: d.LagS,
			Ceiling: d.Ceiling.model(), Positions: d.Positions, Source: train.Source(d.Source), Voltage: d.VoltageV,
			Currents: lists.Map(d.Currents, (*Consist_Table).model), Heating: d.Heating.model(), Fuel: d.Fuel.model(),
		}
	})
	couplers := lists.Map(x.GetCouplers(), func(c *Consist_Coupler) *train.Coupler {
		return &train.Coupler{
			Slack: c.SlackM, Locked: c.LockedNPerM, Loading: c.Loading.model(), Unloading: c.Unloading.model(),
			DraftLoading: c.DraftLoading.model(), DraftUnloading: c.DraftUnloading.model(),
		}
	})
	return &train.Consist{
		Name: x.GetName(), MaxSpeed: x.GetMaxSpeedMS(), MaxDeceleration: x.GetMaxDecelerationMS2(), CurveResistance: x.GetCurveResistanceNMPerKg(),
		AirBrake: x.GetAirBrake().model(), Limits: x.GetForceLimits().model(), Deceleration: x.GetDeceleration().model(),
		Vehicles: lists.Map(x.GetVehicles(), func(v *Consist_Vehicle) train.Vehicle {
			return train.Vehicle{
				Type: v.Type, Mass: v.MassKg, Length: v.LengthM, Axles: int(v.Axles), RotatingMassFactor: v.RotatingMassFactor,
				Resistance: train.Resistance{A: v.ResistanceAN, B: v.ResistanceBNSPerM, C: v.ResistanceCNS2PerM2},
				Traction:   numbered(drives, v.Traction), DynamicBrake: numbered(drives, v.DynamicBrake), Coupler: numbered(couplers, v.Coupler),
				AuxiliaryPower: v.AuxiliaryPowerW, BrakeForce: v.BrakeForceN, BarAhead: v.BarAhead, RemoteDelay: v.RemoteDelayS,
				Shoes: train.Shoes(v.Shoes), NoVent: v.NoVent,
			}
		}),
	}
}

// enlist adds an item to a list that lacks it, and gives its number there from 1. Nil has the number 0.
func enlist[T any](list *[]*T, item *T) uint32 {
	if item != nil && !slices.Contains(*list, item) {
		*list = append(*list, item)
	}
	return uint32(slices.Index(*list, item) + 1)
}

// numbered undoes enlist.
func numbered[T any](list []*T, number uint32) *T {
	if number == 0 || int(number) > len(list) {
		return nil
	}
	return list[number-1]
}

func newTable(t train.Table) *Consist_Table {
	return &Consist_Table{Points: lists.Map(t, func(p train.Point) *Consist_Table_Point { return &Consist_Table_Point{X: p.X, Y: p.Y} })}
}

func (x *Consist_Table) model() train.Table {
	return lists.Map(x.GetPoints(), func(p *Consist_Table_Point) train.Point { return train.Point{X: p.X, Y: p.Y} })
}

// optionalTable stores no field for no table.
func optionalTable(t train.Table) *Consist_Table {
	if len(t) == 0 {
		return nil
	}
	return newTable(t)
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
