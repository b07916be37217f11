package trainfile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/drawbar-rail/drawbar/internal/document"
	"github.com/drawbar-rail/drawbar/train"
)

var ttobenchUnits = map[string]float64{
	"kg": 1, "t": train.Tonne, "N": 1, "kN": train.Kilonewton, "W": 1, "kW": train.Kilowatt, "MW": 1e6, "m": 1, "%": 0.01, "-": 1,
	"m/s": 1, "km/h": train.KMH, "m/s^2": 1,
	"N/(m/s)": 1, "kN/(m/s)": 1e3, "N/(km/h)": 1 / train.KMH, "kN/(km/h)": 1e3 / train.KMH,
	"N/(m/s)^2": 1, "kN/(m/s)^2": 1e3, "N/(km/h)^2": 1 / (train.KMH * train.KMH), "kN/(km/h)^2": 1e3 / (train.KMH * train.KMH),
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
	take := func(key string) float64 {
		entry, given := file[key]
		delete(file, key)
		var value float64
		if factor, known := ttobenchUnits[entry.Unit]; given && (!known || entry.Value.Decode(&value) != nil) {
			faults = append(faults, fmt.Errorf("%q: %q in unit %q cannot be read", key, entry.Value.Value, entry.Unit))
		} else {
			value *= factor
		}
		return value
	}
	unit := keys{
		"mass_t": take("mass") / train.Tonne, "length_m": take("length"), "rotating_mass_factor": 1 + take("rho"),
		"resistance": keys{"a_n": take("rolling resistance r0"), "b_n_s_per_m": take("rolling resistance r1"), "c_n_s2_per_m2": take("rolling resistance r2")},
		"traction": keys{
			"max_force_kn": take("max traction force") / train.Kilonewton, "max_power_kw": take("max traction power") / train.Kilowatt,
			"efficiency": cmp.Or(take("efficiency traction"), 1),
		},
		"brake": keys{"max_force_kn": take("max pn braking force") / train.Kilonewton},
	}
	if force, power, share := take("max reg braking force"), take("max reg braking power"), take("efficiency reg brake"); force > 0 {
		unit["dynamic_brake"] = keys{"max_force_kn": force / train.Kilonewton, "max_power_kw": power / train.Kilowatt, "regeneration": share}
	}
	d.MaxSpeedKMH, d.MaxDeceleration, d.Types = take("max speed")/train.KMH, take("max deceleration"), map[string]keys{"unit": unit}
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

// railtoolkitVehicle has tonnes, km/h, newtons, and resistances per mille of weight.
type railtoolkitVehicle struct {
	ID           string
	Kind         string `yaml:"vehicle_type"`
	Length, Mass float64
	Load         float64      `yaml:"load_limit"`
	DrivenMass   float64      `yaml:"mass_traction"`
	SpeedLimit   float64      `yaml:"speed_limit"`
	Braking      float64      `yaml:"a_braking"`
	RotatingMass float64      `yaml:"rotation_mass"`
	Base         float64      `yaml:"base_resistance"`
	Rolling      float64      `yaml:"rolling_resistance"`
	Air          float64      `yaml:"air_resistance"`
	Effort       [][2]float64 `yaml:"tractive_effort"`
}

func fromRailtoolkit(data []byte) (*Train, error) {
	const freightBraking, passengerBraking = 0.225, 0.375 // m/s², as TrainRuns.jl has them
	var file struct {
		Trains []struct {
			Name      string
			Formation []string
		}
		Vehicles []railtoolkitVehicle
	}
	if err := document.Decode(data, &file); err != nil {
		return nil, fmt.Errorf("as a railtoolkit train: %w", err)
	}
	if len(file.Trains) == 0 || len(file.Trains[0].Formation) > train.MaxVehicles {
		return nil, fmt.Errorf("a railtoolkit file needs a train with a formation of at most %d vehicles", train.MaxVehicles)
	}
	d, usualBraking := &draft{Name: file.Trains[0].Name, Types: map[string]keys{}}, freightBraking
	if len(file.Trains) > 1 {
		d.warn("the file has %d trains, and the first was taken", len(file.Trains))
	}
	const mostPoints = 10_000
	points := 0
	for _, id := range file.Trains[0].Formation {
		i := slices.IndexFunc(file.Vehicles, func(v railtoolkitVehicle) bool { return v.ID == id })
		if i < 0 {
			return nil, fmt.Errorf("the formation has %q, which is not among the vehicles", id)
		}
		v := file.Vehicles[i]
		d.add(group{Type: id, Count: 1})
		if d.Types[id] != nil {
			continue
		}
		if points += len(v.Effort); points > mostPoints {
			return nil, fmt.Errorf("the curves of tractive effort have over %d points, which is the limit", mostPoints)
		}
		d.Types[id], d.MaxDeceleration = v.keys(), cmp.Or(d.MaxDeceleration, math.Abs(v.Braking))
		if v.SpeedLimit > 0 {
			d.MaxSpeedKMH = min(cmp.Or(d.MaxSpeedKMH, v.SpeedLimit), v.SpeedLimit)
		}
		if v.Kind == "passenger" || v.Kind == "multiple unit" {
			usualBraking = passengerBraking
		}
	}
	d.MaxDeceleration = cmp.Or(d.MaxDeceleration, usualBraking)
	return d.finish()
}

// keys follows TrainRuns.jl: air resistance goes with ((v + wind)/100 km/h)², with a head wind on all but freight wagons.
// A traction unit's resistance goes by its empty mass, with the base figure on its driven axles and the rolling one on the rest.
func (v railtoolkitVehicle) keys() keys {
	const gravity, reference, headWind, notches = 9.80665, 100 * train.KMH, 15 * train.KMH, 8
	mass, wind := v.Mass+v.Load, headWind
	constant, linear, air := v.Base*mass, v.Rolling*mass/reference, v.Air*mass/(reference*reference)
	switch v.Kind {
	case "freight":
		linear, wind = 0, 0
	case "traction unit", "multiple unit":
		driven := cmp.Or(v.DrivenMass, v.Mass)
		constant, linear, air = v.Base*driven+v.Rolling*(v.Mass-driven), 0, v.Air*v.Mass/(reference*reference)
	}
	k := keys{
		"mass_t": mass, "length_m": v.Length, "rotating_mass_factor": cmp.Or(v.RotatingMass, 1),
		"resistance": keys{
			"a_n": gravity * (constant + air*wind*wind), "b_n_s_per_m": gravity * (linear + 2*air*wind), "c_n_s2_per_m2": gravity * air,
		},
	}
	if v.Effort != nil {
		curves := make([][][2]float64, notches)
		for n := range curves {
			for _, p := range v.Effort {
				curves[n] = append(curves[n], [2]float64{p[0], p[1] / train.Kilonewton * float64(n+1) / notches})
			}
		}
		k["traction"] = keys{"notches": curves}
	}
	return k
}
