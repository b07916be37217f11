package replay

import (
	"context"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/train"
)

// Readings is what the recorder says that the driver did, row by row, after cleaning. Nothing in it is inferred.
type Readings struct {
	Time, Along, Speed []float64
	// Notch is nil where it was not recorded, or was set aside. It may be train.SomeDynamicBrake.
	Notch []float64
	// Reduction is the fall of the brake pipe below its charge, or nil.
	Reduction []float64
	// Drawn is the energy from the source so far, by the channel Meter, or nil.
	Drawn []float64
	Meter train.Channel
}

func (e *estimator) logbook(ctx context.Context) (Readings, error) {
	book := Readings{Time: e.log.Time, Along: e.log.Position, Speed: e.log.Speed}
	if e.controls != nil && e.log.Has(train.Notch) {
		book.Notch = slices.Clone(e.controls.lead)
		for i, braking := range e.controls.braking {
			if braking {
				book.Notch[i] = train.SomeDynamicBrake
			}
		}
	}
	if e.brakes.hasPipe() {
		book.Reduction = lists.Map(e.brakes.pipe, func(pressure float64) float64 { return e.brakes.charge - pressure })
	}
	meter, channel, err := meterOf(ctx, &e.log.Samples, e.body)
	if err != nil {
		return Readings{}, err
	}
	if meter != nil {
		book.Drawn = lists.Map(meter, func(reading train.Point) float64 { return reading.Y })
		book.Meter = channel
	}
	return book, nil
}
