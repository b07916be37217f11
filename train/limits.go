package train

import (
	"math"
	"slices"
)

// Hazard is what a force limit guards against.
type Hazard string

// The hazards.
const (
	CouplerStrength Hazard = "coupler-strength"
	SqueezeOut      Hazard = "squeeze-out"  // a light wagon lifted out by compression
	Stringlining    Hazard = "stringlining" // a wagon pulled off the inside of a curve
	Jackknifing     Hazard = "jackknifing"  // a wagon pushed off by couplers at an angle
)

// ForceLimits is a railway's rule set. The lowest limit that applies to a vehicle binds the couplers at both its ends.
type ForceLimits struct {
	Name  string
	Rules []ForceRule
	// LateralRatio is the sideways force that couplers may put on a bogie in a curve, as a share of the weight on it.
	// Zero leaves stringlining and jackknifing to the Rules.
	LateralRatio float64
	// CouplerPlay is the angle in radians by which a coupler swings aside under compression.
	CouplerPlay float64
}

// ForceRule limits draft, buff or both. A zero limit or condition is none.
type ForceRule struct {
	Hazard      Hazard
	Draft, Buff float64
	// Types, AxleLoadBelow and RadiusBelow confine the rule to some vehicles, or to some curves.
	Types                      []string
	AxleLoadBelow, RadiusBelow float64
}

// ForceLimit is the limit that binds a coupler at one place.
type ForceLimit struct {
	// Force is +Inf where no rule applies.
	Force  float64
	Hazard Hazard
	// Vehicle is the index of the one at risk.
	Vehicle int
}

// DefaultForceLimits names the rule set of a train that gives none.
const DefaultForceLimits = "generic"

// ForceLimitSets returns the built-in rule sets by name. docs/investigator/findings.md has their sources; most are unverified.
func ForceLimitSets() map[string]ForceLimits {
	const kN, tf, kips = Kilonewton, Tonne * Gravity, 4.448 * Kilonewton
	strength := func(draft, buff float64) ForceRule {
		return ForceRule{Hazard: CouplerStrength, Draft: draft, Buff: buff}
	}
	light := ForceRule{Hazard: SqueezeOut, Buff: 50 * tf, AxleLoadBelow: LightAxleLoad}
	sets := map[string]ForceLimits{}
	for name, rules := range map[string][]ForceRule{
		DefaultForceLimits: {strength(400*kips, 1500*kN), light},
		"1520":             {strength(130*tf, 2500*kN), {Hazard: SqueezeOut, Buff: 100 * tf}, light},
		"aar":              {strength(390*kips, 250*kips)},
		"china":            {strength(1000*kN, 1000*kN)},
		"uic":              {strength(850*kN, 2000*kN), {Hazard: SqueezeOut, Buff: 400 * kN}, {Hazard: SqueezeOut, Buff: 240 * kN, AxleLoadBelow: LightAxleLoad, RadiusBelow: 200}},
	} {
		sets[name] = ForceLimits{Name: name, Rules: rules, LateralRatio: 0.4, CouplerPlay: 2.5 * math.Pi / 180}
	}
	return sets
}

// DraftLimit is the limit in tension of the coupler behind a vehicle, on track of a curvature (1/|radius|).
// Stringlining: a wagon of length l takes F·l/R sideways.
func (c *Consist) DraftLimit(coupler int, curvature float64) ForceLimit {
	return c.limit(coupler, curvature, func(r *ForceRule) float64 { return r.Draft }, Stringlining,
		func(v *Vehicle) float64 { return v.Length * curvature })
}

// BuffLimit is the same in compression. Jackknifing: a coupler at an angle θ, its play plus l/2R of the longer vehicle,
// puts F·sin θ on each bogie, levered up by the overhang when the two ends are pushed opposite ways.
func (c *Consist) BuffLimit(coupler int, curvature float64) ForceLimit {
	const leverage, bogies = 1.4, 2 // coupler pivots over bogie centres, as on a gondola
	const longestBody = 30          // m; anything longer is articulated, or stands for several wagons
	longer := min(max(c.Vehicles[coupler].Length, c.Vehicles[coupler+1].Length), longestBody)
	angle := min(c.Limits.CouplerPlay+longer*curvature/2, math.Pi/2)
	return c.limit(coupler, curvature, func(r *ForceRule) float64 { return r.Buff }, Jackknifing,
		func(*Vehicle) float64 { return bogies * leverage * math.Sin(angle) })
}

// limit takes sideways, the lateral force on a vehicle for each newton along the train.
func (c *Consist) limit(coupler int, curvature float64, of func(*ForceRule) float64, inCurve Hazard, sideways func(*Vehicle) float64) ForceLimit {
	lowest := ForceLimit{Force: math.Inf(1)}
	for _, i := range [2]int{coupler + 1, coupler} {
		v := &c.Vehicles[i]
		for k := range c.Limits.Rules {
			if r := &c.Limits.Rules[k]; of(r) > 0 && of(r) < lowest.Force && r.covers(v, curvature) {
				lowest = ForceLimit{of(r), r.Hazard, i}
			}
		}
		if curvature > 0 && c.Limits.LateralRatio > 0 {
			if force := c.Limits.LateralRatio * v.Mass * Gravity / sideways(v); force < lowest.Force {
				lowest = ForceLimit{force, inCurve, i}
			}
		}
	}
	return lowest
}

func (r *ForceRule) covers(v *Vehicle, curvature float64) bool {
	return (len(r.Types) == 0 || slices.Contains(r.Types, v.Type)) && (r.AxleLoadBelow == 0 || v.AxleLoad() < r.AxleLoadBelow) &&
		(r.RadiusBelow == 0 || curvature*r.RadiusBelow > 1)
}

func (l *ForceLimits) check(f *faults) {
	for i, r := range l.Rules {
		f.unless(max(r.Draft, r.Buff) > 0, "force_limits: rules row %d: give draft_kn, buff_kn or both", i+1)
	}
}
