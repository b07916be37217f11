package replay

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/train"
)

// Calibrator fits the model to trips of one kind of train: a mass for each, and a resistance and an efficiency for all.
// The zero value is ready to use.
type Calibrator struct{ trips []*weighed }

// weighed is what is kept of a trip.
type weighed struct {
	TripFit
	body     *train.Body
	runs     [][]Point
	balances []balance
}

// Calibration is the fit. Resistance is a factor on the declared running resistance.
type Calibration struct {
	Trips      []TripFit // in the order added
	Resistance Estimate
	// Efficiency is nil unless a trip has both controls and a meter: with only one, it cannot be told from the mass.
	Efficiency *Estimate
}

// TripFit is the fit of one trip.
type TripFit struct {
	// Evidence is the channel that said what the locomotives supplied, and Meter that of the source's energy, if any.
	Evidence, Meter train.Channel
	// Duration is how much of the trip was fit to use.
	Duration                         float64
	DeclaredMass, DeclaredEfficiency float64
	Mass                             Estimate
	// Contradicted says that the declared mass is not the one that moved, or else the locomotives are not as described.
	Contradicted bool
	// The energy from the source over the runs: by the meter, by the model as declared, and by the model as fitted.
	MeterEnergy, DeclaredEnergy, FittedEnergy float64
	Warnings                                  []string
}

// Add takes in a trip, or says why it cannot be used.
func (c *Calibrator) Add(trip *train.Trip, route *train.Route, consist *train.Consist) error {
	return c.AddContext(context.Background(), trip, route, consist)
}

// AddContext is [Calibrator.Add], but stops with the context's error when that ends. The trip is then not added.
func (c *Calibrator) AddContext(ctx context.Context, trip *train.Trip, route *train.Route, consist *train.Consist) error {
	w, measured := &weighed{TripFit: TripFit{Evidence: train.Notch, DeclaredMass: consist.Mass()}}, *trip
	if trip.Has(train.Effort) { // it owes nothing to the notch curves
		w.Evidence, measured.Channels = train.Effort, maps.Clone(trip.Channels)
		for group := range consist.Groups() {
			delete(measured.Channels, train.GroupNotch(group))
		}
	}
	t, err := prepare(ctx, &measured, route, consist)
	if err != nil {
		return err
	}
	var meter train.Table
	if meter, w.Meter, err = meterOf(ctx, &t.estimator.log.Samples, t.Body); err != nil {
		return err
	}
	if t.estimator.controls == nil {
		w.Evidence = w.Meter
	}
	if w.Evidence == "" {
		return errors.New("nothing says what the locomotives supplied: the log needs effort, a notch, an energy or fuel meter, or line current with voltage")
	}
	if t.scripts, err = t.estimator.scripts(ctx); err != nil {
		return err
	}
	if w.balances, err = t.balances(ctx, meter); err != nil {
		return err
	}
	if len(w.balances) < leastBalances {
		return errors.New("too little of it can be used: a fit needs five whole minutes of running with no brake and no hole, and a live meter or control")
	}
	w.body, w.DeclaredEfficiency, w.Warnings = t.Body, t.Body.Efficiency, t.Warnings
	for _, b := range w.balances {
		w.Duration += b.duration
	}
	for _, s := range t.scripts {
		if w.runs = append(w.runs, s.points); meter != nil {
			w.MeterEnergy += meter.At(s.points[len(s.points)-1].Time) - meter.At(s.points[0].Time)
		}
	}
	c.trips = append(c.trips, w)
	return nil
}

// Fit needs one trip or more.
func (c *Calibrator) Fit() (*Calibration, error) { return c.FitContext(context.Background()) }

// FitContext is [Calibrator.Fit], but stops with the context's error when that ends.
func (c *Calibrator) FitContext(ctx context.Context) (*Calibration, error) {
	if len(c.trips) == 0 {
		return nil, errors.New("no trip could be used")
	}
	fit := &Calibration{Efficiency: c.efficiency()}
	balances := lists.Map(c.trips, func(w *weighed) []balance { return w.withEfficiency(fit.Efficiency) })
	masses, resistance, err := fitBalances(ctx, balances)
	if err != nil {
		return nil, err
	}
	fit.Resistance = resistance
	for i, w := range c.trips {
		trip, doubt, efficiency := w.TripFit, doubtOfRatedEffort, w.body.Efficiency
		if w.Evidence == train.Effort {
			doubt = doubtOfMeasuredEffort
		}
		if fit.Efficiency != nil {
			efficiency = fit.Efficiency.Value
		}
		trip.Mass, trip.Contradicted = Estimate{masses[i].Value * w.DeclaredMass, masses[i].Error * w.DeclaredMass}, masses[i].contradicts(doubt)
		if trip.DeclaredEnergy, err = w.energy(ctx, 1, 1, w.body.Efficiency); err != nil {
			return nil, err
		}
		if trip.FittedEnergy, err = w.energy(ctx, masses[i].Value, resistance.Value, efficiency); err != nil {
			return nil, err
		}
		if sum := trip.DeclaredEnergy + trip.FittedEnergy + trip.Mass.Error; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return nil, fmt.Errorf("%w in the fit to trip %d; check its train, and the units of its controls and meter",
				ErrDiverged, i+1)
		}
		fit.Trips = append(fit.Trips, trip)
	}
	return fit, nil
}

// efficiency is the work at the wheels over the metered energy, while pulling.
func (c *Calibrator) efficiency() *Estimate {
	var ratios, energies []float64
	for _, w := range c.trips {
		for _, b := range w.balances {
			if w.Meter != "" && w.Evidence != w.Meter && b.pulling && b.metered > 0 {
				ratios, energies = append(ratios, b.supplied/b.metered), append(energies, b.metered)
			}
		}
	}
	if len(ratios) < leastBalances {
		return nil
	}
	mean, deviation := stat.PopMeanStdDev(ratios, energies)
	return &Estimate{mean, deviation / math.Sqrt(float64(len(ratios)-1))}
}

// withEfficiency gives a trip that has only a meter the efficiency that other trips have shown.
func (w *weighed) withEfficiency(efficiency *Estimate) []balance {
	return lists.Map(w.balances, func(b balance) balance {
		if efficiency != nil && w.Evidence == w.Meter {
			b.supplied = b.metered * efficiency.Value
		}
		return b
	})
}

// energy prices the trip's motion, with factors on the mass and the resistance.
func (w *weighed) energy(ctx context.Context, mass, resistance, efficiency float64) (energy float64, err error) {
	for _, run := range w.runs {
		for k := 1; k < len(run); k++ {
			if err := interrupt.Poll(ctx, k); err != nil {
				return 0, err
			}
			from, p := &run[k-1], &run[k]
			resisted := w.body.MeanResistance(from.Speed, p.Speed) * (p.Along - from.Along)
			net := mass*(w.body.NetWork(from.State, p.State)-resisted) + resistance*resisted
			work := train.Work{DynamicBrake: p.Work.DynamicBrake}
			if p.Work.Traction > 0 { // noise while coasting would only ever add
				work.Traction = max(net, 0) * w.body.Efficiency / efficiency
			}
			energy += w.body.SourceEnergy(work, p.Time-from.Time)
		}
	}
	return energy, nil
}
