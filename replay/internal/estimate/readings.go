package estimate

import (
	"context"

	"github.com/drawbar-rail/drawbar/replay/internal/estimate/channels"
	"github.com/drawbar-rail/drawbar/train"
)

// Readings is what the recorder says that the driver did, row by row, after cleaning. Nothing in it is inferred.
type Readings struct {
	// Time is in s from the trip's start, Along in m, and Speed in m/s.
	Time, Along, Speed []float64
	// Notch is nil if it was not recorded, or was set aside because it contradicts the motion.
	// A value of [train.SomeDynamicBrake] means that the dynamic brake was on at an unknown notch.
	Notch []float64
	// Reduction is the fall of the brake pipe below its charge, in Pa, or nil.
	Reduction []float64
	// Drawn is the energy taken from the electric supply or the fuel so far, in J, or nil.
	Drawn []float64
	// Meter is the column of the log that Drawn comes from.
	Meter train.Channel
}

// Readings gives the recorded rows. Their times, distances and speeds share memory with the log.
func (t *Trip) Readings(ctx context.Context) (Readings, error) {
	readings := Readings{Time: t.Log.Time, Along: t.Log.Position, Speed: t.Log.Speed}
	if t.Notches != nil && t.Log.Has(train.Notch) {
		readings.Notch = t.Notches.LeadByRow()
	}
	if t.Brakes.HasPipe() {
		readings.Reduction = t.Brakes.ReductionByRow()
	}
	meter, err := t.Meter(ctx)
	if err != nil {
		return Readings{}, err
	}
	if meter != nil {
		readings.Drawn = meter.Drawn
		readings.Meter = meter.Channel
	}
	return readings, nil
}

// Meter reads the energy that the trip drew from its source. It is nil if the log does not show that.
func (t *Trip) Meter(ctx context.Context) (*channels.Meter, error) {
	return channels.ReadMeter(ctx, &t.Log.Samples, t.Body)
}
