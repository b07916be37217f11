package channels

import (
	"context"
	"math"
	"sort"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// Meter is the energy that a train drew from its source, as recorded.
type Meter struct {
	// Channel is the column of the log that the energy comes from: the energy meter, the line current or the fuel.
	Channel train.Channel
	// Drawn is the energy up to each row of the log, in J.
	Drawn []float64
	time  []float64
}

// heatPerCubicMetre is the energy in 1 m³, or 1000 litres, of diesel fuel, in J. The fuel channel is in m³.
const heatPerCubicMetre = 1000 * train.DieselEnergy

// If the reading changes by more than the locomotives could have drawn since it last changed, the meter was reset or
// the tank was refuelled. Such a change is left out. The figures are judgements, not measured values.
const (
	powerMargin       = 3               // times the locomotives' greatest power
	coarsestMeterStep = 100 * train.KWh // allowed on top of that
	fastestTrain      = 100             // m/s; the greatest power is sought at speeds up to this
)

// ReadMeter returns nil if the log has no channel that shows the energy drawn.
func ReadMeter(ctx context.Context, log *train.Samples, body *train.Body) (*Meter, error) {
	channel, energyInto := meterChannel(log)
	if energyInto == nil {
		return nil, nil
	}
	greatestPower := 0.0
	for speed := 1.0; speed < fastestTrain; speed++ {
		force, _ := body.MaxTraction(speed)
		greatestPower = max(greatestPower, powerMargin*force*speed/body.Efficiency)
	}
	drawn := make([]float64, log.Len())
	changedAt := log.Time[0]
	for i := 1; i < log.Len(); i++ {
		if err := interrupt.Poll(ctx, i); err != nil {
			return nil, err
		}
		energy := energyInto(i)
		drawn[i] = drawn[i-1]
		if math.Abs(energy) <= greatestPower*(log.Time[i]-changedAt)+coarsestMeterStep {
			drawn[i] += energy
		}
		if energy != 0 {
			changedAt = log.Time[i]
		}
	}
	return &Meter{Channel: channel, Drawn: drawn, time: log.Time}, nil
}

// meterChannel picks the most direct channel that the log has. The function that it returns gives the energy drawn
// between rows row−1 and row, in J. That function is nil if the log has no such channel.
func meterChannel(log *train.Samples) (train.Channel, func(row int) float64) {
	switch {
	case log.Has(train.MeterEnergy):
		meter := filledFromFirst(log.Channels[train.MeterEnergy])
		return train.MeterEnergy, func(i int) float64 { return meter[i] - meter[i-1] }
	case log.Has(train.LineCurrent) && log.Has(train.LineVoltage):
		current := filledFromFirst(log.Channels[train.LineCurrent])
		voltage := filledFromFirst(log.Channels[train.LineVoltage])
		return train.LineCurrent, func(i int) float64 {
			return (current[i-1]*voltage[i-1] + current[i]*voltage[i]) / 2 * (log.Time[i] - log.Time[i-1])
		}
	case log.Has(train.Fuel):
		fuel := filledFromFirst(log.Channels[train.Fuel])
		sign := fuelSign(fuel)
		return train.Fuel, func(i int) float64 { return sign * (fuel[i] - fuel[i-1]) * heatPerCubicMetre }
	}
	return "", nil
}

// fuelSign is −1 for the level in a tank, which mostly falls, and 1 for a counter, which rises.
func fuelSign(fuel []float64) float64 {
	var falls, rises int
	for i := 1; i < len(fuel); i++ {
		if fuel[i] < fuel[i-1] {
			falls++
		} else if fuel[i] > fuel[i-1] {
			rises++
		}
	}
	if falls > rises {
		return -1
	}
	return 1
}

// At gives the energy drawn up to a time, in J, with straight lines between the rows.
func (m *Meter) At(time float64) float64 {
	next := sort.Search(len(m.time), func(i int) bool { return m.time[i] > time })
	if next == 0 {
		return m.Drawn[0]
	}
	row := next - 1
	if next == len(m.time) {
		return m.Drawn[row]
	}
	return m.Drawn[row] + (time-m.time[row])*(m.Drawn[next]-m.Drawn[row])/(m.time[next]-m.time[row])
}
