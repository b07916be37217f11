package replay

import (
	"context"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/replay/internal/air"
	"github.com/drawbar-rail/drawbar/train"
)

// brakeLog is the air brake as the lead locomotive recorded it. Either channel may be nil.
type brakeLog struct {
	rows
	pipe, cylinder       []float64
	charge, fullCylinder float64
}

const (
	// ventedShare is the share of the charge below which the pipe is taken to be vented in emergency.
	// No service application takes it so low.
	ventedShare = 0.45
	leastCharge = 250 * train.Kilopascal
)

// brakeLogOf returns nil where neither pressure was recorded. The pipe is left out if it was never charged.
func brakeLogOf(ctx context.Context, samples *train.Samples, brake *train.AirBrake) (*brakeLog, error) {
	b := &brakeLog{rows: rows{time: samples.Time}, fullCylinder: brake.FullCylinder}
	if samples.Has(train.BrakePipe) {
		pipe := samples.Channels[train.BrakePipe]
		pipe = filled(pipe, pipe[slices.IndexFunc(pipe, func(p float64) bool { return !math.IsNaN(p) })])
		b.mendSpikes(pipe, 1.5*air.Sensitivity, air.Sensitivity)
		var err error
		if b.charge, err = chargeOf(ctx, samples.Time, pipe); err != nil {
			return nil, err
		}
		if b.charge >= leastCharge {
			b.pipe = pipe
		}
	}
	if samples.Has(train.BrakeCylinder) {
		b.cylinder = filled(samples.Channels[train.BrakeCylinder], 0)
		b.mendSpikes(b.cylinder, 100*train.Kilopascal, air.Sensitivity)
	}
	if b.pipe == nil && b.cylinder == nil {
		return nil, nil
	}
	return b, nil
}

// chargeOf is the highest pressure that the pipe holds for a good while, or starts with. An overcharge in release does not last.
func chargeOf(ctx context.Context, time, pipe []float64) (float64, error) {
	const band, while, longestRow = 5 * train.Kilopascal, 60.0, 30.0 // Pa, s, s
	held, total := map[float64]float64{}, 0.0
	for i := 1; i < len(pipe); i++ {
		if err := interrupt.Poll(ctx, i); err != nil {
			return 0, err
		}
		dt := min(time[i]-time[i-1], longestRow)
		held[math.Round(pipe[i]/band)*band] += dt
		total += dt
	}
	charge := 0.0
	for pressure, time := range held {
		if time >= min(while, total/10) {
			charge = max(charge, pressure)
		}
	}
	if start := slices.Min(pipe[:min(3, len(pipe))]); start > charge+band {
		return start, nil
	}
	return charge, nil
}

func (b *brakeLog) hasPipe() bool { return b != nil && b.pipe != nil }

// at gives what the log says of the brakes. With a cylinder recorded the locomotives follow that alone.
func (b *brakeLog) at(time float64) (a air.Application) {
	now := b.seek(time)
	if b.pipe != nil {
		pipe := now.of(b.pipe)
		a.Reduction, a.Emergency = b.charge-pipe, pipe < ventedShare*b.charge
	}
	if b.cylinder != nil {
		const returnSpring = 20 * train.Kilopascal // less does not move the piston, and is a gauge's offset
		if row := now.row; row+1 < len(b.time) {   // a cylinder fills smoothly, however close the rows
			now.share = max(time-b.time[row], 0) / (b.time[row+1] - b.time[row])
		}
		if a.BailOff = true; now.of(b.cylinder) > returnSpring {
			a.Locomotive = min(now.of(b.cylinder)/b.fullCylinder, 1.5)
		}
	}
	return a
}

// prime brings a brake to its state at a time, from the minutes before. Without a pipe it is released.
func (b *brakeLog) prime(system *air.System, time float64) {
	const memory = 300.0 // s
	if !b.hasPipe() {
		system.Settle(air.Application{})
		return
	}
	system.Settle(b.at(time - memory))
	for ago := memory; ago > 0; ago-- {
		system.Advance(b.at(time-ago+0.5), 1)
	}
}
