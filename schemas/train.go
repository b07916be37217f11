package schemas

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/internal/document"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/internal/spelling"
	"github.com/drawbar-rail/drawbar/schemas/ranges"
	"github.com/drawbar-rail/drawbar/train"
)

// What a train file gets where it is silent. docs/depot/files.md lists these.
const (
	defaultDeceleration    = 0.3  // m/s²
	defaultCurveResistance = 6116 // N·m/t, as in the longitudinal dynamics benchmark
	defaultBraking         = 0.8  // N/kg
	defaultRotatingMass    = 1.0
	defaultFormula         = "modified-davis"
	defaultNotches         = 8
	defaultLag             = 1 // s
	defaultAxleLoad        = 35 * train.Tonne
)

// ParseTrain reads a train file in YAML or JSON, and fills in the library's types and the defaults.
// The error lists every fault.
func ParseTrain(data []byte) (*train.Consist, error) {
	var file trainFile
	if err := document.Fill(data, &file, ranges.Of); err != nil {
		return nil, err
	}
	return file.consist(source{data: data, list: "vehicles"})
}

func (f *trainFile) consist(from source) (*train.Consist, error) {
	consist := &train.Consist{
		Name: f.Name, MaxSpeed: or(f.MaxSpeedKMH, 0) * train.KMH, MaxDeceleration: or(f.MaxDeceleration, defaultDeceleration),
		CurveResistance: or(f.CurveResistance, defaultCurveResistance) / train.Tonne,
	}
	if len(f.Deceleration) > 0 {
		consist.Deceleration = points(f.Deceleration, train.KMH, 1)
		consist.MaxDeceleration = or(f.MaxDeceleration, slices.MaxFunc(f.Deceleration, func(a, b [2]float64) int { return cmp.Compare(a[1], b[1]) })[1])
	}
	coupler, err := f.Coupler.over(train.DefaultCoupler())
	if err = errors.Join(err, f.AirBrake.fill(&consist.AirBrake), f.ForceLimits.fill(&consist.Limits, f.typeNames)); err != nil {
		return nil, err
	}
	types, err := f.stock(coupler)
	if err != nil {
		return nil, err
	}
	var faults []error
	var rows []int // of each vehicle
	for row, group := range f.Vehicles {
		vehicle, err := group.vehicle(types, f.Types[f.ownType(group.Type)])
		if err != nil {
			faults = append(faults, fmt.Errorf("vehicles row %d: %w", row+1, err))
			continue
		}
		for i := range or(group.Count, 1) {
			vehicle.BarAhead = i%or(group.DrawbarSet, 1) != 0
			consist.Vehicles = append(consist.Vehicles, vehicle)
			rows = append(rows, row)
		}
		if len(consist.Vehicles) > train.MaxVehicles {
			return nil, fmt.Errorf("vehicles row %d: the train has over %d vehicles, which is the limit", row+1, train.MaxVehicles)
		}
	}
	validate := func() error {
		return withLines(from.data, consist.Validate(), func(fault *train.RangeError) [][]string { return from.paths(f, rows, fault) })
	}
	if err := cmp.Or(errors.Join(faults...), validate()); err != nil {
		return nil, err
	}
	if err := errors.Join(setVoltage(consist, f.LineVoltageV), f.Weather.resist(consist)); err != nil {
		return nil, err
	}
	// The voltage and the weather have changed its numbers, and a replay will validate those.
	if err := validate(); err != nil {
		return nil, err
	}
	return consist, nil
}

// stock returns the file's types, laid over the library if any vehicle needs that. NaN marks what is still to be given.
func (f *trainFile) stock(coupler *train.Coupler) (map[string]train.Stock, error) {
	types := map[string]train.Stock{}
	if slices.ContainsFunc(f.Vehicles, func(g vehicleGroup) bool { _, own := f.Types[f.ownType(g.Type)]; return !own }) {
		types = train.Library()
	}
	for name, stock := range types {
		stock.Coupler = coupler
		types[name] = stock
	}
	var faults []error
	for _, name := range slices.Sorted(maps.Keys(f.Types)) {
		stock := train.Stock{
			Vehicle: train.Vehicle{
				Type: name, Mass: math.NaN(), Length: math.NaN(), RotatingMassFactor: defaultRotatingMass, Coupler: coupler,
			},
			Formula: train.ResistanceFormulas()[defaultFormula],
		}
		entry := f.Types[name]
		if err := entry.override(&stock); err != nil {
			faults = append(faults, fmt.Errorf("type %q: %w", name, err))
		}
		types[name] = stock
	}
	return types, errors.Join(faults...)
}

// ownType gives the name under which a type is looked up: as written if the file defines it so, else in lower case.
func (f *trainFile) ownType(name string) string {
	if _, own := f.Types[name]; own {
		return name
	}
	return strings.ToLower(name)
}

func (f *trainFile) typeNames() []string {
	return slices.AppendSeq(slices.Collect(maps.Keys(f.Types)), maps.Keys(train.Library()))
}

func (g *vehicleGroup) vehicle(types map[string]train.Stock, ofType vehicleType) (train.Vehicle, error) {
	stock, known := types[g.Type]
	if !known {
		stock, known = types[strings.ToLower(g.Type)]
	}
	if !known {
		return train.Vehicle{}, fmt.Errorf("unknown type %q; did you mean %q? The library has: %s", g.Type,
			spelling.Nearest(g.Type, slices.Collect(maps.Keys(types))), strings.Join(slices.Sorted(maps.Keys(train.Library())), ", "))
	}
	if err := g.override(&stock); err != nil {
		return train.Vehicle{}, err
	}
	if math.IsNaN(stock.Mass + stock.Length) {
		return train.Vehicle{}, fmt.Errorf("type %q needs both mass_t and length_m", g.Type)
	}
	if stock.Axles == 0 {
		stock.Axles = max(4, 2*int(math.Ceil(stock.Mass/defaultAxleLoad/2)))
	}
	g.Brake.over(ofType.Brake).fit(&stock.Vehicle)
	if err := cmp.Or(g.Adhesion, ofType.Adhesion).limit(&stock.Vehicle); err != nil {
		return train.Vehicle{}, err
	}
	return stock.Loaded(stock.Mass), nil
}

// override writes the keys that are given into a type.
func (t *vehicleType) override(s *train.Stock) (err error) {
	set(&s.Mass, t.MassT, train.Tonne)
	set(&s.Length, t.LengthM, 1)
	set(&s.RotatingMassFactor, t.RotatingMassFactor, 1)
	set(&s.AuxiliaryPower, t.AuxiliaryKW, train.Kilowatt)
	set(&s.RemoteDelay, t.RemoteDelayS, 1)
	s.Axles = or(t.Axles, s.Axles)
	if t.Traction != nil {
		if s.Traction, err = t.Traction.over(s.Traction, t.Traction.Efficiency, 1); err != nil {
			return fmt.Errorf("traction: %w", err)
		}
		if err = t.Traction.supply(s.Traction); err != nil {
			return fmt.Errorf("traction: %w", err)
		}
	}
	if t.DynamicBrake != nil {
		if s.DynamicBrake, err = t.DynamicBrake.over(s.DynamicBrake, t.DynamicBrake.Regeneration, 0); err != nil {
			return fmt.Errorf("dynamic_brake: %w", err)
		}
		if fade := t.DynamicBrake.FadeKMH; fade != nil {
			s.DynamicBrake.FadeBelow(*fade * train.KMH)
		}
	}
	if s.Coupler, err = t.Coupler.over(s.Coupler); err != nil {
		return err
	}
	return t.Resistance.override(s)
}

func (r *resistanceEntry) override(s *train.Stock) error {
	if r == nil {
		return nil
	}
	formulas := train.ResistanceFormulas()
	s.Resistance, s.Formula = train.Resistance{A: r.A, B: r.B, C: r.C}, formulas[r.Formula]
	switch {
	case r.Formula != "" && s.Formula == nil:
		return fmt.Errorf("resistance: unknown formula %q; choose from: %s", r.Formula, strings.Join(slices.Sorted(maps.Keys(formulas)), ", "))
	case r.Formula != "" && s.Resistance != train.Resistance{}:
		return errors.New("resistance: give a formula or coefficients, not both")
	}
	return nil
}

// over returns a drive with the entry's keys laid over those of base, which may be nil.
func (e *driveEntry) over(base *train.Drive, efficiency *float64, defaultEfficiency float64) (*train.Drive, error) {
	d := train.Drive{NotchCount: defaultNotches, Efficiency: defaultEfficiency, Lag: defaultLag}
	if base != nil {
		d = *base
	}
	if rated := e.MaxForceKN != nil || e.MaxPowerKW != nil || e.NotchCount != nil; rated && e.Notches != nil {
		return nil, errors.New("give either notches or the two maxima, not both")
	} else if rated {
		d.Notches, d.NotchCount = nil, or(e.NotchCount, cmp.Or(d.NotchCount, defaultNotches))
	} else if e.Notches != nil {
		d.MaxForce, d.MaxPower, d.NotchCount = 0, 0, 0
		d.Notches = lists.Map(e.Notches, func(curve [][2]float64) train.Table { return forces(curve, train.KMH) })
	}
	set(&d.MaxForce, e.MaxForceKN, train.Kilonewton)
	set(&d.MaxPower, e.MaxPowerKW, train.Kilowatt)
	set(&d.Lag, e.LagS, 1)
	set(&d.Efficiency, efficiency, 1)
	return &d, nil
}

// over returns a coupler with the entry's keys laid over those of base. A nil entry leaves base as it is.
func (e *couplerEntry) over(base *train.Coupler) (*train.Coupler, error) {
	if e == nil {
		return base, nil
	}
	if (e.Loading == nil) != (e.Unloading == nil) {
		return nil, errors.New("coupler: give both loading and unloading, or neither")
	}
	if (e.DraftLoading == nil) != (e.DraftUnloading == nil) {
		return nil, errors.New("coupler: give both draft_loading and draft_unloading, or neither")
	}
	if e.Gear != "" {
		var err error
		if base, err = preset("coupler", "gear", e.Gear, train.Gears()); err != nil {
			return nil, err
		}
	}
	c := *base
	set(&c.Slack, e.SlackMM, train.Millimetre)
	set(&c.Locked, e.Locked, train.Kilonewton/train.Millimetre)
	if e.Loading != nil {
		c.Loading, c.Unloading = forces(e.Loading, train.Millimetre), forces(e.Unloading, train.Millimetre)
		c.DraftLoading, c.DraftUnloading = nil, nil
	}
	if e.DraftLoading != nil {
		c.DraftLoading, c.DraftUnloading = forces(e.DraftLoading, train.Millimetre), forces(e.DraftUnloading, train.Millimetre)
	}
	return &c, nil
}
