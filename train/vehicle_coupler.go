package train

// Coupler is a coupling with a friction draft gear. A joint between two vehicles is two gears in series.
type Coupler struct {
	// Slack is the free play of a whole joint between two such couplers, in metres.
	Slack float64
	// Locked is such a joint's stiffness, in N/m, while friction keeps its gears from sliding. Its force then lies
	// between the Loading and Unloading curves.
	Locked float64
	// Loading and Unloading give the force of one gear against its stroke, as the gear closes and as it opens again.
	// The last segment of each goes on beyond the last point.
	Loading, Unloading Table
	// DraftLoading and DraftUnloading, if given, replace those two curves in tension.
	// They are for stock that is pushed through buffers and pulled through a screw coupling.
	DraftLoading, DraftUnloading Table
}

// InDraft returns the coupler as it acts in tension.
func (c *Coupler) InDraft() *Coupler {
	if len(c.DraftLoading) == 0 {
		return c
	}
	return &Coupler{Slack: c.Slack, Locked: c.Locked, Loading: c.DraftLoading, Unloading: c.DraftUnloading}
}

// DefaultCoupler is a generic friction gear within the ratings published for the MT-2: 83 mm of stroke,
// at most 2,270 kN, at least 50 kJ, and at least 80 % absorbed. The shape of the curves is a judgement, not measured.
func DefaultCoupler() *Coupler {
	fromMMAndKN := func(curve Table) Table {
		for i, p := range curve {
			curve[i] = Point{X: p.X * Millimetre, Y: p.Y * Kilonewton}
		}
		return curve
	}
	return &Coupler{
		Slack:     25 * Millimetre,
		Locked:    700 * Kilonewton / Millimetre,
		Loading:   fromMMAndKN(Table{{0, 0}, {2, 80}, {40, 600}, {70, 1200}, {83, 2000}, {88, 7000}}),
		Unloading: fromMMAndKN(Table{{0, 0}, {2, 20}, {40, 90}, {81, 230}, {83, 2000}, {88, 7000}}),
	}
}
