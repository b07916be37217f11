package train

// The values that are accepted for each number of a route or a train. Each range is wide enough for any real railway,
// from a track trolley to a 100,000 t ore train given as one vehicle, and for the idealised vehicles of a textbook.
// docs/depot/ranges.md lists them by the keys of the files.
var (
	positionRange   = Range{Least: -2e7, Most: 2e7, Unit: "m"}         // twice the longest line
	gradientRange   = Range{Least: -500, Most: 500, Unit: "per mille"} // the steepest rack line has 480
	speedLimitRange = Range{Least: 1, Most: 500, Unit: "km/h"}         // effort is tabulated up to 504 km/h
	transitionRange = Range{Least: 0, Most: 10_000, Unit: "m"}
	latitudeRange   = Range{Least: -90, Most: 90, Unit: "degrees"}
	longitudeRange  = Range{Least: -180, Most: 360, Unit: "degrees"}
	// Trams turn on about 10 m, and some tables give straight track a huge radius.
	radiusRange = Range{Least: 5, Most: 1e12, Unit: "m", EitherSign: true}

	tableSpeedRange      = Range{Least: 0, Most: 10_000, Unit: "km/h"} // a table may end at a huge speed
	decelerationRange    = Range{Least: 0.005, Most: 5, Unit: "m/s²"}  // a tram's track brakes give about 3
	curveResistanceRange = Range{Least: 0, Most: 100_000, Unit: "N·m/t"}

	massRange         = Range{Least: 0.05, Most: 200_000, Unit: "t"}
	lengthRange       = Range{Least: 0, Most: 10_000, Unit: "m"} // the longest train had 7,353 m
	axlesRange        = Range{Least: 1, Most: 10_000}
	rotatingMassRange = Range{Least: 1, Most: 2.5, Unit: "factor"} // a rack vehicle's gearing adds the most
	resistanceARange  = Range{Least: 0, Most: 1e8, Unit: "N"}
	resistanceBRange  = Range{Least: -1e6, Most: 1e7, Unit: "N·s/m"} // a B fitted to data may be negative
	resistanceCRange  = Range{Least: 0, Most: 1e6, Unit: "N·s²/m²"}
	auxiliaryRange    = Range{Least: 0, Most: 100_000, Unit: "kW"}
	delayRange        = Range{Least: 0, Most: 120, Unit: "s"}
	brakeForceRange   = Range{Least: 0, Most: 500_000, Unit: "kN"}

	maxForceRange     = Range{Least: 0.001, Most: 50_000, Unit: "kN"}
	notchForceRange   = Range{Least: 0, Most: 50_000, Unit: "kN"}
	maxPowerRange     = Range{Least: 0.001, Most: 1e6, Unit: "kW"}
	notchCountRange   = Range{Least: 1, Most: 100}
	efficiencyRange   = Range{Least: 0.02, Most: 1, Unit: "share"} // a steam engine has about 0.05
	regenerationRange = Range{Least: 0, Most: 1, Unit: "share"}
	voltageRange      = Range{Least: 100, Most: 60_000, Unit: "V"}
	currentRange      = Range{Least: 0, Most: 20_000, Unit: "A"}
	steadyRiseRange   = Range{Least: 0, Most: 5000, Unit: "K"} // a motor's heating; it may far exceed the limit
	heatingTimeRange  = Range{Least: 0.1, Most: 600, Unit: "min"}
	heatingLimitRange = Range{Least: 1, Most: 1000, Unit: "K"}
	fuelPowerRange    = Range{Least: 0, Most: 1e6, Unit: "kW"}
	fuelRateRange     = Range{Least: 0, Most: 50_000, Unit: "l/h"}

	// Couplers and draft gears. lockedStiffnessRange is for the stiffness of a joint whose gears are held by friction.
	slackRange           = Range{Least: 0.1, Most: 1000, Unit: "mm", OrZero: true}
	lockedStiffnessRange = Range{Least: 0.1, Most: 10_000, Unit: "kN/mm"}
	strokeRange          = Range{Least: 0, Most: 5000, Unit: "mm"}
	gearForceRange       = Range{Least: 0, Most: 100_000, Unit: "kN"}

	// The air brake: the fields of [AirBrake].
	chargeRange      = Range{Least: 200, Most: 1000, Unit: "kPa"}
	reductionRange   = Range{Least: 50, Most: 500, Unit: "kPa"}
	cylinderRange    = Range{Least: 50, Most: 1000, Unit: "kPa"}
	waveRange        = Range{Least: 20, Most: 1e9, Unit: "m/s"} // an electric command arrives at once
	cylinderLagRange = Range{Least: 1e-9, Most: 120, Unit: "s"}
	rechargeRange    = Range{Least: 1e-9, Most: 600, Unit: "s"}
	diffusivityRange = Range{Least: 1000, Most: 1e9, Unit: "m²/s"}

	// The limits on coupler force: the fields of [ForceLimits] and [ForceRule].
	lateralRatioRange = Range{Least: 0, Most: 2, Unit: "share"}
	couplerPlayRange  = Range{Least: 0, Most: 30, Unit: "degrees"}
	forceLimitRange   = Range{Least: 1, Most: 50_000, Unit: "kN"}
	axleLoadRange     = Range{Least: 0.01, Most: 100, Unit: "t"}
	ruleRadiusRange   = Range{Least: 5, Most: 100_000, Unit: "m"}
)

// Ranges gives, by the quantity's name, the ranges that [Route.Validate] and [Consist.Validate] check.
// The code that reads files uses them too, so that it can say where in the file a refused number is.
func Ranges() map[string]Range {
	return map[string]Range{
		"position":         positionRange,
		"gradient":         gradientRange,
		"speed limit":      speedLimitRange,
		"radius":           radiusRange,
		"transition":       transitionRange,
		"latitude":         latitudeRange,
		"longitude":        longitudeRange,
		"table speed":      tableSpeedRange,
		"deceleration":     decelerationRange,
		"curve resistance": curveResistanceRange,
		"mass":             massRange,
		"length":           lengthRange,
		"axles":            axlesRange,
		"rotating mass":    rotatingMassRange,
		"resistance a":     resistanceARange,
		"resistance b":     resistanceBRange,
		"resistance c":     resistanceCRange,
		"auxiliary power":  auxiliaryRange,
		"delay":            delayRange,
		"brake force":      brakeForceRange,
		"max force":        maxForceRange,
		"notch force":      notchForceRange,
		"max power":        maxPowerRange,
		"notch count":      notchCountRange,
		"efficiency":       efficiencyRange,
		"regeneration":     regenerationRange,
		"voltage":          voltageRange,
		"current":          currentRange,
		"steady rise":      steadyRiseRange,
		"heating time":     heatingTimeRange,
		"heating limit":    heatingLimitRange,
		"fuel power":       fuelPowerRange,
		"fuel rate":        fuelRateRange,
		"slack":            slackRange,
		"locked stiffness": lockedStiffnessRange,
		"stroke":           strokeRange,
		"gear force":       gearForceRange,
		"charge":           chargeRange,
		"reduction":        reductionRange,
		"cylinder":         cylinderRange,
		"wave speed":       waveRange,
		"cylinder lag":     cylinderLagRange,
		"recharge":         rechargeRange,
		"diffusivity":      diffusivityRange,
		"lateral ratio":    lateralRatioRange,
		"coupler play":     couplerPlayRange,
		"force limit":      forceLimitRange,
		"axle load":        axleLoadRange,
		"rule radius":      ruleRadiusRange,
	}
}
