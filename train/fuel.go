package train

// DieselEnergy is the heat in a litre of diesel fuel, in joules: 42.7 MJ/kg at 0.84 kg/l.
const DieselEnergy = 42.7e6 * 0.84

// Source is where a locomotive gets its energy.
type Source string

// The sources.
const (
	Electric Source = "electric"
	Diesel   Source = "diesel"
)

// Burns reports whether traction comes from fuel. With no Source it goes by the efficiency, since no engine reaches a half.
func (d *Drive) Burns() bool { return d.Source == Diesel || d.Source == "" && d.Efficiency < 0.5 }

// ratedPower is the most that a notch gives at the wheel, up to 100 km/h.
func (d *Drive) ratedPower(notch int) (power float64) {
	for kmh := 1.0; kmh <= 100; kmh++ {
		power = max(power, d.Force(float64(notch), kmh*KMH)*kmh*KMH)
	}
	return power
}

// SetFuel gives a diesel its fuel power against power at the wheel, from idling up. Efficiency becomes the slope
// of the straight line through idling that fits the table best (the Willans line), which is what a plan minimises.
func (d *Drive) SetFuel(fuel Table) {
	var squares, products float64
	for _, p := range fuel {
		squares, products = squares+p.X*p.X, products+p.X*(p.Y-fuel[0].Y)
	}
	d.Source, d.Fuel, d.Efficiency = Diesel, fuel, squares/products
}

// SetFuelByNotch is [Drive.SetFuel] from the fuel power at idle and then in each notch.
func (d *Drive) SetFuelByNotch(rates []float64) {
	fuel := make(Table, len(rates))
	for notch, rate := range rates {
		fuel[notch] = Point{d.ratedPower(notch), rate}
	}
	d.SetFuel(fuel)
}

// idling is the fuel power of an engine that gives no traction.
func (d *Drive) idling() float64 {
	if d == nil || len(d.Fuel) == 0 {
		return 0
	}
	return d.Fuel[0].Y
}

// engines is the locomotives of one kind that have a table of fuel, and the share of the train's power that each gives.
type engines struct {
	drive        *Drive
	count, share float64
}

func enginesOf(drives []*Drive) (all []engines) {
	total := 0.0
	for _, d := range drives {
		total += d.weight()
	}
	for _, d := range drives {
		switch n := len(all); {
		case len(d.Fuel) == 0:
		case n > 0 && all[n-1].drive == d:
			all[n-1].count++
		default:
			all = append(all, engines{d, 1, d.weight() / total})
		}
	}
	return all
}

// BeyondLine is what the tables of fuel add to [Body.SourceEnergy], or take from it, over a step of steady power.
func (b *Body) BeyondLine(w Work, duration float64) (energy float64) {
	if duration <= 0 {
		return 0
	}
	for _, e := range b.engines {
		fuel := e.drive.Fuel
		power := min(e.share*w.Traction/duration, fuel[len(fuel)-1].X)
		energy += e.count * duration * (fuel.At(power) - fuel[0].Y - power/e.drive.Efficiency)
	}
	return energy
}

// Drawn is the source energy of one step of steady power, with fuel read from the engines' tables.
func (b *Body) Drawn(w Work, duration float64) float64 {
	return b.SourceEnergy(w, duration) + b.BeyondLine(w, duration)
}

// Idling is the fuel that the engines burn while the train stands.
func (b *Body) Idling(duration float64) (energy float64) {
	for _, e := range b.engines {
		energy += e.count * e.drive.idling() * duration
	}
	return energy
}
