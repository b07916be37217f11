package replay

import (
	"context"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// dieselEnergy is the heat in a cubic metre of fuel.
const dieselEnergy = 1000 * train.DieselEnergy

// meterOf gives the energy drawn from the source against time, and the channel that it comes from. It is nil if there is none.
func meterOf(ctx context.Context, log *train.Samples, body *train.Body) (train.Table, train.Channel, error) {
	channel := func(name train.Channel) []float64 {
		values := log.Channels[name]
		return filled(values, values[slices.IndexFunc(values, func(x float64) bool { return !math.IsNaN(x) })])
	}
	var source train.Channel
	var drawn func(row int) float64
	switch {
	case log.Has(train.MeterEnergy):
		meter := channel(train.MeterEnergy)
		source, drawn = train.MeterEnergy, func(i int) float64 { return meter[i] - meter[i-1] }
	case log.Has(train.LineCurrent) && log.Has(train.LineVoltage):
		current, voltage := channel(train.LineCurrent), channel(train.LineVoltage)
		source, drawn = train.LineCurrent, func(i int) float64 {
			return (current[i-1]*voltage[i-1] + current[i]*voltage[i]) / 2 * (log.Time[i] - log.Time[i-1])
		}
	case log.Has(train.Fuel):
		fuel, falls := channel(train.Fuel), 0
		for i := 1; i < len(fuel); i++ {
			if fuel[i] != fuel[i-1] {
				falls += int(math.Copysign(1, fuel[i-1]-fuel[i]))
			}
		}
		sign := math.Copysign(1, -float64(falls)+0.5) // a tank's level falls, and a counter rises
		source, drawn = train.Fuel, func(i int) float64 { return sign * (fuel[i] - fuel[i-1]) * dieselEnergy }
	default:
		return nil, "", nil
	}
	// A reset or a refuelling is more than the locomotives could draw since the reading last changed.
	const coarsest = 100 * train.KWh
	most := 0.0
	for speed := 1.0; speed < 100; speed++ {
		force, _ := body.MaxTraction(speed)
		most = max(most, 3*force*speed/body.Efficiency)
	}
	total := append(make(train.Table, 0, log.Len()), train.Point{X: log.Time[0]})
	changedAt := log.Time[0]
	for i := 1; i < log.Len(); i++ {
		if err := interrupt.Poll(ctx, i); err != nil {
			return nil, "", err
		}
		energy := drawn(i)
		plausible := math.Abs(energy) <= most*(log.Time[i]-changedAt)+coarsest
		if energy != 0 {
			changedAt = log.Time[i]
		}
		if total = append(total, train.Point{X: log.Time[i], Y: total[i-1].Y}); plausible {
			total[i].Y += energy
		}
	}
	return total, source, nil
}
