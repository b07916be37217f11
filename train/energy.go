package train

// State is where a train is at an instant. Between two states its acceleration is constant.
type State struct{ Time, Along, Speed float64 }

// Work is what was done at the wheels. Every part is positive.
type Work struct{ Traction, DynamicBrake, FrictionBrake float64 }

// Plus adds two amounts of work.
func (w Work) Plus(other Work) Work {
	return Work{w.Traction + other.Traction, w.DynamicBrake + other.DynamicBrake, w.FrictionBrake + other.FrictionBrake}
}

// Braking is the work of both brakes.
func (w Work) Braking() float64 { return w.DynamicBrake + w.FrictionBrake }

// NetWork is traction less braking over a step: the gain in kinetic energy plus the work against track and resistance.
func (b *Body) NetWork(from, to State) float64 {
	kinetic := b.Inertia * (to.Speed*to.Speed - from.Speed*from.Speed) / 2
	return kinetic + b.TrackWork(to.Along) - b.TrackWork(from.Along) + b.MeanResistance(from.Speed, to.Speed)*(to.Along-from.Along)
}

// Work prices a step of any run, recorded or planned. Braking falls to the dynamic brake first.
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

// SourceEnergy is what the line or the fuel supplies for some work over a running time, net of regeneration.
func (b *Body) SourceEnergy(w Work, runningTime float64) float64 {
	return w.Traction/b.Efficiency - w.DynamicBrake*b.Regeneration + b.auxiliaryPower*runningTime
}
