package schemas

import (
	"errors"
	"fmt"

	"github.com/drawbar-rail/drawbar/internal/document"
	"github.com/drawbar-rail/drawbar/schemas/ranges"
	"github.com/drawbar-rail/drawbar/train"
)

// The defaults for keys that a train file leaves out. docs/depot/files.md lists them.
const (
	defaultDeceleration    = 0.3              // m/s²
	defaultCurveResistance = 6116             // N·m/t, as in the international benchmark of longitudinal train dynamics
	defaultBraking         = 0.8              // N/kg, of the friction brake
	defaultRotatingMass    = 1.0              // a factor on the mass
	defaultFormula         = "modified-davis" // of running resistance
	defaultNotches         = 8
	defaultLag             = 1 // s
	defaultEfficiency      = 1
	defaultRegeneration    = 0
	// A vehicle whose axles are not given gets enough pairs of them for no axle to carry more than defaultAxleLoad. It
	// gets at least fewestDefaultAxles.
	defaultAxleLoad    = 35 * train.Tonne
	fewestDefaultAxles = 4
)

// ParseTrain reads a train file in YAML or JSON, and fills in the library's types and the defaults.
// The error lists every fault.
func ParseTrain(data []byte) (*train.Consist, error) {
	var file trainFile
	if err := document.Fill(data, &file, ranges.Of); err != nil {
		return nil, err
	}
	return file.consist(vehicleSource{data: data, listKey: "vehicles"})
}

// consist converts the file to a valid consist.
func (f *trainFile) consist(source vehicleSource) (*train.Consist, error) {
	consist := f.consistWithoutVehicles()
	coupler, couplerErr := f.Coupler.over(train.DefaultCoupler())
	brakeErr := f.AirBrake.fill(&consist.AirBrake)
	limitsErr := f.ForceLimits.fill(&consist.Limits, f.typeNames)
	if err := errors.Join(couplerErr, brakeErr, limitsErr); err != nil {
		return nil, err
	}
	types, err := f.vehicleTypes(coupler)
	if err != nil {
		return nil, err
	}
	rowOf, err := f.addVehicles(consist, types)
	if err != nil {
		return nil, err
	}

	validate := func() error {
		return withLineNumbers(source.data, consist.Validate(), func(fault *train.RangeError) []keyPath {
			return source.paths(f, rowOf, fault)
		})
	}
	if err := validate(); err != nil {
		return nil, err
	}
	voltageErr := applyLineVoltage(consist, f.LineVoltageV)
	weatherErr := f.Weather.apply(consist)
	if err := errors.Join(voltageErr, weatherErr); err != nil {
		return nil, err
	}
	// Validate again, since the voltage and the weather have changed the consist's numbers. A replay would otherwise be
	// the first to refuse them.
	if err := validate(); err != nil {
		return nil, err
	}
	return consist, nil
}

// consistWithoutVehicles converts the plain numbers that hold for the whole train.
func (f *trainFile) consistWithoutVehicles() *train.Consist {
	deceleration := defaultDeceleration
	if len(f.Deceleration) > 0 {
		// With a table by speed, the default is the table's greatest value.
		deceleration = 0
		for _, point := range f.Deceleration {
			deceleration = max(deceleration, point[1])
		}
	}
	return &train.Consist{
		Name:            f.Name,
		MaxSpeed:        valueOr(f.MaxSpeedKMH, 0) * train.KMH,
		MaxDeceleration: valueOr(f.MaxDeceleration, deceleration),
		Deceleration:    tableOf(f.Deceleration, train.KMH, inSI),
		CurveResistance: valueOr(f.CurveResistance, defaultCurveResistance) / train.Tonne,
	}
}

// addVehicles appends the vehicles of every row, and returns the index of the row that each vehicle came from.
func (f *trainFile) addVehicles(consist *train.Consist, types map[string]train.Stock) (rowOf []int, err error) {
	var faults []error
	for row, group := range f.Vehicles {
		vehicle, err := group.vehicle(types, f.Types[f.typeKey(group.Type)])
		if err != nil {
			faults = append(faults, fmt.Errorf("vehicles row %d: %w", row+1, err))
			continue
		}
		for i := range valueOr(group.Count, 1) {
			// The vehicles of a set are joined by slack-free bars, so each but the first has a bar ahead of it.
			vehicle.BarAhead = i%valueOr(group.DrawbarSet, 1) != 0
			consist.Vehicles = append(consist.Vehicles, vehicle)
			rowOf = append(rowOf, row)
		}
		if len(consist.Vehicles) > train.MaxVehicles {
			return nil, fmt.Errorf("vehicles row %d: the train has over %d vehicles, which is the limit",
				row+1, train.MaxVehicles)
		}
	}
	return rowOf, errors.Join(faults...)
}
