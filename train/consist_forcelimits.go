package train

import (
	"math"
	"slices"
)

// Hazard is what a limit on coupler force guards against.
type Hazard string

// The hazards.
const (
	CouplerStrength Hazard = "coupler-strength" // a broken coupler
	SqueezeOut      Hazard = "squeeze-out"      // a light wagon lifted out by compression
	Stringlining    Hazard = "stringlining"     // a wagon pulled off the inside of a curve
	Jackknifing     Hazard = "jackknifing"      // a wagon pushed off by couplers at an angle
)

// ForceLimits is a railway's set of rules on coupler force.
// The lowest limit that applies to a vehicle holds for the couplers at both its ends.
type ForceLimits struct {
	Name  string
	Rules []ForceRule
	// LateralRatio is the sideways force that couplers may put on a bogie in a curve, as a share of the weight on it.
	// Zero leaves stringlining and jackknifing to the Rules.
	LateralRatio float64
	// CouplerPlay is the angle in radians by which a coupler swings aside under compression.
	CouplerPlay float64
}

// ForceRule limits draft (tension), buff (compression) or both, in newtons. A field that is left at zero sets no limit
// or condition.
type ForceRule struct {
	Hazard      Hazard
	Draft, Buff float64
	// Types confines the rule to vehicles of these types.
	Types []string
	// AxleLoadBelow, in kg, confines the rule to light vehicles, and RadiusBelow, in metres, to sharp curves.
	AxleLoadBelow, RadiusBelow float64
}

// ForceLimit is the limit that binds a coupler at one place.
type ForceLimit struct {
	// Force is in newtons, and is +Inf where no rule applies.
	Force  float64
	Hazard Hazard
	// Vehicle is the index of the vehicle at risk.
	Vehicle int
}

// DefaultForceLimits names the rule set for a train whose file gives none.
const DefaultForceLimits = "generic"

// ForceLimitSets returns the built-in rule sets by name.
// docs/investigator/findings.md says where the figures come from. Most have no checked source.
func ForceLimitSets() map[string]ForceLimits {
	const (
		kN           = Kilonewton
		tf           = Tonne * Gravity     // a tonne-force
		kips         = 4.448 * Kilonewton  // a thousand pounds-force
		lateralRatio = 0.4                 // see [ForceLimits.LateralRatio]
		couplerPlay  = 2.5 * math.Pi / 180 // rad
	)
	strength := func(draft, buff float64) ForceRule {
		return ForceRule{Hazard: CouplerStrength, Draft: draft, Buff: buff}
	}
	lightWagons := ForceRule{Hazard: SqueezeOut, Buff: 50 * tf, AxleLoadBelow: LightAxleLoad}
	rulesByName := map[string][]ForceRule{
		DefaultForceLimits: {strength(400*kips, 1500*kN), lightWagons},
		"1520":             {strength(130*tf, 2500*kN), {Hazard: SqueezeOut, Buff: 100 * tf}, lightWagons},
		"aar":              {strength(390*kips, 250*kips)},
		"china":            {strength(1000*kN, 1000*kN)},
		"uic": {
			strength(850*kN, 2000*kN),
			{Hazard: SqueezeOut, Buff: 400 * kN},
			{Hazard: SqueezeOut, Buff: 240 * kN, AxleLoadBelow: LightAxleLoad, RadiusBelow: 200},
		},
	}
	sets := map[string]ForceLimits{}
	for name, rules := range rulesByName {
		sets[name] = ForceLimits{Name: name, Rules: rules, LateralRatio: lateralRatio, CouplerPlay: couplerPlay}
	}
	return sets
}

// DraftLimit is the limit in tension of a coupler, on track of a curvature (1/|radius|).
// A coupler has the index of the vehicle ahead of it.
//
// As well as applying the rules, it guards against stringlining: in a curve of radius R, a tension F pulls a wagon
// of length l inward with the force F·l/R.
func (c *Consist) DraftLimit(coupler int, curvature float64) ForceLimit {
	draft := func(r *ForceRule) float64 { return r.Draft }
	sideways := func(v *Vehicle) float64 { return v.Length * curvature }
	return c.lowestLimit(coupler, curvature, draft, Stringlining, sideways)
}

// BuffLimit is like [Consist.DraftLimit], but in compression.
//
// As well as applying the rules, it guards against jackknifing. In a curve of radius R a coupler stands at an angle θ:
// its play plus l/2R, where l is the length of the longer vehicle. A force F then pushes each bogie sideways by
// F·sin θ. When the vehicle's two ends are pushed opposite ways, its overhang acts as a lever and increases that force.
func (c *Consist) BuffLimit(coupler int, curvature float64) ForceLimit {
	const (
		bogies      = 2
		leverage    = 1.4 // the distance between coupler pivots over that between bogie centres, as on a gondola
		longestBody = 30  // m; anything longer is articulated, or stands for several wagons
	)
	longer := min(max(c.Vehicles[coupler].Length, c.Vehicles[coupler+1].Length), longestBody)
	angle := min(c.Limits.CouplerPlay+longer*curvature/2, math.Pi/2)
	buff := func(r *ForceRule) float64 { return r.Buff }
	sideways := func(*Vehicle) float64 { return bogies * leverage * math.Sin(angle) }
	return c.lowestLimit(coupler, curvature, buff, Jackknifing, sideways)
}

// lowestLimit finds the lowest limit of the two vehicles that a coupler joins. The function limitOf picks a rule's
// draft or buff. The function sideways gives the lateral force on a vehicle for each newton along the train,
// and inCurve is the hazard of that force.
func (c *Consist) lowestLimit(
	coupler int, curvature float64, limitOf func(*ForceRule) float64, inCurve Hazard, sideways func(*Vehicle) float64,
) ForceLimit {
	lowest := ForceLimit{Force: math.Inf(1)}
	for _, i := range [2]int{coupler + 1, coupler} { // of two equal limits, that of the vehicle behind is named
		v := &c.Vehicles[i]
		for k := range c.Limits.Rules {
			rule := &c.Limits.Rules[k]
			force := limitOf(rule)
			if force > 0 && force < lowest.Force && rule.appliesTo(v, curvature) {
				lowest = ForceLimit{Force: force, Hazard: rule.Hazard, Vehicle: i}
			}
		}
		if curvature > 0 && c.Limits.LateralRatio > 0 {
			force := c.Limits.LateralRatio * v.Mass * Gravity / sideways(v)
			if force < lowest.Force {
				lowest = ForceLimit{Force: force, Hazard: inCurve, Vehicle: i}
			}
		}
	}
	return lowest
}

// appliesTo reports whether a vehicle meets all the conditions that the rule sets. The curvature is 1/|radius|, so the
// last test asks whether the radius is below RadiusBelow.
func (r *ForceRule) appliesTo(v *Vehicle, curvature float64) bool {
	return (len(r.Types) == 0 || slices.Contains(r.Types, v.Type)) &&
		(r.AxleLoadBelow == 0 || v.AxleLoad() < r.AxleLoadBelow) &&
		(r.RadiusBelow == 0 || curvature*r.RadiusBelow > 1)
}
