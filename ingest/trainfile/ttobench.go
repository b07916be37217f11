// This file reads a train in the JSON format of TTOBench, a public benchmark for optimising train runs.

package trainfile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/drawbar-rail/drawbar/internal/document"
	"github.com/drawbar-rail/drawbar/train"
)

// ttobenchUnits gives the factor to SI of each unit that a file may state.
var ttobenchUnits = map[string]float64{
	"kg": 1, "t": train.Tonne, "N": 1, "kN": train.Kilonewton, "W": 1, "kW": train.Kilowatt, "MW": 1e6,
	"m": 1, "%": 0.01, "-": 1,
	"m/s": 1, "km/h": train.KMH, "m/s^2": 1,
	"N/(m/s)": 1, "kN/(m/s)": 1e3, "N/(km/h)": 1 / train.KMH, "kN/(km/h)": 1e3 / train.KMH,
	"N/(m/s)^2": 1, "kN/(m/s)^2": 1e3,
	"N/(km/h)^2": 1 / (train.KMH * train.KMH), "kN/(km/h)^2": 1e3 / (train.KMH * train.KMH),
}

// fromTTOBench gives one vehicle, which is a point mass unless the file has a length.
func fromTTOBench(data []byte) (*Train, error) {
	var file map[string]struct {
		ID, Unit string
		Value    yaml.Node
	}
	if err := document.Decode(data, &file); err != nil {
		return nil, fmt.Errorf("as a TTOBench train: %w", err)
	}
	d := &draft{Name: file["metadata"].ID, Vehicles: []group{{Type: "unit"}}}
	var faults []error
	// take returns a value in SI, or zero if the file lacks it. It removes the key, so that only unused keys remain.
	take := func(key string) float64 {
		entry, given := file[key]
		if !given {
			return 0
		}
		delete(file, key)
		var value float64
		err := entry.Value.Decode(&value)
		factor, known := ttobenchUnits[entry.Unit]
		if err != nil || !known {
			faults = append(faults, fmt.Errorf("%q: %q in unit %q cannot be read", key, entry.Value.Value, entry.Unit))
		}
		return value * factor
	}
	// The whole train is one vehicle, of a type called "unit". "rho" is its rotating mass, as a share of its mass.
	unit := keys{
		"mass_t":               take("mass") / train.Tonne,
		"length_m":             take("length"),
		"rotating_mass_factor": 1 + take("rho"),
		"resistance": keys{
			"a_n":           take("rolling resistance r0"),
			"b_n_s_per_m":   take("rolling resistance r1"),
			"c_n_s2_per_m2": take("rolling resistance r2"),
		},
		"traction": keys{
			"max_force_kn": take("max traction force") / train.Kilonewton,
			"max_power_kw": take("max traction power") / train.Kilowatt,
			"efficiency":   cmp.Or(take("efficiency traction"), 1),
		},
		// "pn" is the pneumatic brake. "reg", below, is the regenerative brake.
		"brake": keys{"max_force_kn": take("max pn braking force") / train.Kilonewton},
	}
	dynamicForce := take("max reg braking force")
	dynamicPower := take("max reg braking power")
	regeneration := take("efficiency reg brake")
	if dynamicForce > 0 {
		unit["dynamic_brake"] = keys{
			"max_force_kn": dynamicForce / train.Kilonewton,
			"max_power_kw": dynamicPower / train.Kilowatt,
			"regeneration": regeneration,
		}
	}
	d.Types = map[string]keys{"unit": unit}
	d.MaxSpeedKMH = take("max speed") / train.KMH
	d.MaxDeceleration = take("max deceleration")
	for _, key := range slices.Sorted(maps.Keys(file)) {
		if !slices.Contains([]string{"metadata", "num seats", "num coaches"}, key) {
			d.warn("the train's %q is not modelled", key)
		}
	}
	if faults != nil {
		return nil, errors.Join(faults...)
	}
	return d.finish()
}
