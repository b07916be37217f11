package train

// This file turns a run into work at the wheels, and that work into energy drawn from the overhead line or the fuel.
// Recorded and planned runs both go through it, so that their energies can be compared.

// State is where a train is at an instant: a time in seconds, a distance along the track, and a speed.
// Between two states of a run the acceleration is constant.
type State struct{ Time, Along, Speed float64 }

// Work is the work done at the wheels, in joules. No part is negative.
type Work struct{ Traction, DynamicBrake, FrictionBrake float64 }

// Plus adds two amounts of work.
func (w Work) Plus(other Work) Work {
	return Work{
		Traction:      w.Traction + other.Traction,
		DynamicBrake:  w.DynamicBrake + other.DynamicBrake,
		FrictionBrake: w.FrictionBrake + other.FrictionBrake,
	}
}

// Braking is the work of both brakes.
func (w Work) Braking() float64 { return w.DynamicBrake + w.FrictionBrake }

// NetWork is the work of traction less that of braking between two states:
// the gain in kinetic energy, plus the work against gradients, curves and running resistance.
func (b *Body) NetWork(from, to State) float64 {
	kinetic := b.Inertia * (to.Speed*to.Speed - from.Speed*from.Speed) / 2
	return kinetic + b.TrackWork(to.Along) - b.TrackWork(from.Along) +
		b.MeanResistance(from.Speed, to.Speed)*(to.Along-from.Along)
}

// Work divides the net work between two states among traction and the two brakes.
// The dynamic brake does as much of the braking as it can.
func (b *Body) Work(from, to State) Work {
	net := b.NetWork(from, to)
	if net >= 0 {
		return Work{Traction: net}
	}
	available, _ := b.MaxDynamicBrake((from.Speed + to.Speed) / 2)
	if !b.Supplied((from.Along + to.Along) / 2) {
		available = 0
	}
	dynamic := min(-net, available*(to.Along-from.Along))
	return Work{DynamicBrake: dynamic, FrictionBrake: -net - dynamic}
}

// SourceEnergy is the energy that the overhead line or the fuel supplies for some work and a running time, net of
// regeneration.
// It takes the efficiency as constant, so it may be applied to the sums of a whole run.
func (b *Body) SourceEnergy(w Work, runningTime float64) float64 {
	return w.Traction/b.Efficiency - w.DynamicBrake*b.Regeneration + b.auxiliaryPower*runningTime
}

// Drawn is the energy that the overhead line or the fuel supplies over one step of steady power.
// Unlike [Body.SourceEnergy], it reads the fuel from the engines' tables.
func (b *Body) Drawn(w Work, duration float64) float64 {
	return b.SourceEnergy(w, duration) + b.FuelCorrection(w, duration)
}

// FuelCorrection is the energy to add to [Body.SourceEnergy] for one step of steady power, so that the fuel agrees
// with the engines' tables and not with a constant efficiency. It may be negative. It is zero for a train with no
// tables of fuel.
func (b *Body) FuelCorrection(w Work, duration float64) (energy float64) {
	if duration <= 0 {
		return 0
	}
	for _, e := range b.engines {
		fuel := e.drive.Fuel
		power := min(e.share*w.Traction/duration, fuel[len(fuel)-1].X)
		// SourceEnergy has already counted the idling rate, fuel[0].Y, and the fuel at constant efficiency.
		energy += e.count * duration * (fuel.At(power) - fuel[0].Y - power/e.drive.Efficiency)
	}
	return energy
}

// BeyondLine is what the tables of fuel add to [Body.SourceEnergy] over one step of steady power.
//
// Deprecated: use [Body.FuelCorrection].
func (b *Body) BeyondLine(w Work, duration float64) (energy float64) {
	return b.FuelCorrection(w, duration)
}

// Idling is the energy of the fuel that the engines burn while the train is stopped for a duration.
func (b *Body) Idling(duration float64) (energy float64) {
	for _, e := range b.engines {
		energy += e.count * e.drive.idlingPower() * duration
	}
	return energy
}

// alikeEngines is a number of diesel locomotives that have the same drive, with a table of fuel.
type alikeEngines struct {
	drive *Drive
	count float64
	share float64 // of the train's power that one of them gives
}

// enginesOf picks, from the traction of all a train's locomotives, the drives that have a table of fuel.
func enginesOf(drives []*Drive) (engines []alikeEngines) {
	totalWeight := 0.0
	for _, d := range drives {
		totalWeight += d.effortWeight()
	}
	for _, d := range drives {
		if len(d.Fuel) == 0 {
			continue
		}
		last := len(engines) - 1
		if last >= 0 && engines[last].drive == d {
			engines[last].count++
		} else {
			engines = append(engines, alikeEngines{drive: d, count: 1, share: d.effortWeight() / totalWeight})
		}
	}
	return engines
}
