package train

// Coupler is a coupling with a friction draft gear. A joint between two vehicles is two gears in series.
type Coupler struct {
	// Slack is the free play of a whole joint between two such couplers.
	Slack float64
	// Locked is such a joint's stiffness while friction holds it between the two curves.
	Locked float64
	// Loading and Unloading give force against the stroke of one gear. The last segment goes on beyond the last point.
	Loading, Unloading Table
	// DraftLoading and DraftUnloading, if given, replace them in tension, as where buffers go with a screw coupling.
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
// at most 2,270 kN, at least 50 kJ, and at least 80 % absorbed. The shape of the curves is assumed.
func DefaultCoupler() *Coupler {
	gear := func(mmAndKN ...Point) Table {
		for i, p := range mmAndKN {
			mmAndKN[i] = Point{p.X * Millimetre, p.Y * Kilonewton}
		}
		return mmAndKN
	}
	return &Coupler{
		Slack:     25 * Millimetre,
		Locked:    700 * Kilonewton / Millimetre,
		Loading:   gear(Point{0, 0}, Point{2, 80}, Point{40, 600}, Point{70, 1200}, Point{83, 2000}, Point{88, 7000}),
		Unloading: gear(Point{0, 0}, Point{2, 20}, Point{40, 90}, Point{81, 230}, Point{83, 2000}, Point{88, 7000}),
	}
}

func (c *Coupler) check(f *faults, where string) {
	if c == nil {
		f.unless(false, "%s: it is missing", where)
		return
	}
	if draft := c.InDraft(); draft != c {
		draft.check(f, where+" in draft")
	}
	sound := func(t Table) bool {
		return len(t) >= 2 && t[0].X >= 0 && t[0].Y >= 0 && t.xRises() && t.yNeverFalls()
	}
	const rule = "%s: %s needs two points or more from zero up, with stroke rising and force never falling"
	f.unless(sound(c.Loading) && c.Loading[len(c.Loading)-1].Y > 0, rule, where, "loading")
	f.unless(sound(c.Unloading), rule, where, "unloading")
	if !sound(c.Loading) || !sound(c.Unloading) {
		return
	}
	for _, p := range c.Unloading {
		if p.X <= c.Loading[len(c.Loading)-1].X && p.Y > c.Loading.At(p.X)*(1+1e-9) {
			f.unless(false, "%s: at %g mm unloading is above loading, so the gear would create energy; are the curves swapped?",
				where, p.X/Millimetre)
			return
		}
	}
}
