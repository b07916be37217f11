package channels

import (
	"context"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/replay/internal/model/airbrake"
	"github.com/drawbar-rail/drawbar/train"
)

// Brakes is the air brake as the lead locomotive recorded it. Pressures are in Pa.
type Brakes struct {
	cursor
	pipe, cylinder []float64 // either may be nil
	charge         float64   // the pipe's pressure when the brake is released
	fullCylinder   float64   // the cylinder's pressure in full service
}

// How the pressures are read. The figures are judgements, not measured values.
const (
	// EmergencyShare is the share of the charge below which the pipe is taken to be vented in emergency.
	// No service application takes it so low.
	EmergencyShare = 0.45
	// LeastCharge is the pressure that a pipe must reach to count as charged.
	LeastCharge = 250 * train.Kilopascal

	pipeSpike        = 1.5 * airbrake.Sensitivity // the least jump of a single row that is a spike
	cylinderSpike    = 100 * train.Kilopascal     // the same for the cylinder
	leastCylinder    = 20 * train.Kilopascal      // less does not move the piston, and is the sensor's offset
	greatestCylinder = 1.5                        // share of full service, at which a reading is capped
	brakeHistory     = 300.0                      // s over which earlier applications still affect the brake
)

// ReadBrakes returns nil where neither pressure was recorded. The pipe is left out if it was never charged.
func ReadBrakes(ctx context.Context, samples *train.Samples, brake *train.AirBrake) (*Brakes, error) {
	b := &Brakes{cursor: cursor{time: samples.Time}, fullCylinder: brake.FullCylinder}
	if samples.Has(train.BrakePipe) {
		pipe := filledFromFirst(samples.Channels[train.BrakePipe])
		b.removeSpikes(pipe, pipeSpike, airbrake.Sensitivity)
		charge, err := chargeOf(ctx, samples.Time, pipe)
		if err != nil {
			return nil, err
		}
		if charge >= LeastCharge {
			b.pipe, b.charge = pipe, charge
		}
	}
	if samples.Has(train.BrakeCylinder) {
		b.cylinder = Filled(samples.Channels[train.BrakeCylinder], 0)
		b.removeSpikes(b.cylinder, cylinderSpike, airbrake.Sensitivity)
	}
	if b.pipe == nil && b.cylinder == nil {
		return nil, nil
	}
	return b, nil
}

// How the charged pressure is found. The figures are judgements, not measured values.
const (
	pressureBand      = 5 * train.Kilopascal // pressures are rounded to this
	chargeTime        = 60.0                 // s for which the pipe must hold a pressure, in all
	chargeTimeDivisor = 10                   // in a short log, one part in this many of its time is enough
	longestRow        = 30.0                 // s that one row counts for at most
	startingRows      = 3                    // the starting pressure is the lowest in this many first rows
)

// chargeOf is the highest pressure that the pipe holds for a good while, or starts with.
// The overcharge with which a driver speeds a release does not last so long.
func chargeOf(ctx context.Context, time, pipe []float64) (float64, error) {
	timeAt := map[float64]float64{} // by pressure
	total := 0.0
	for i := 1; i < len(pipe); i++ {
		if err := interrupt.Poll(ctx, i); err != nil {
			return 0, err
		}
		dt := min(time[i]-time[i-1], longestRow)
		timeAt[math.Round(pipe[i]/pressureBand)*pressureBand] += dt
		total += dt
	}
	charge := 0.0
	for pressure, held := range timeAt {
		if held >= min(chargeTime, total/chargeTimeDivisor) {
			charge = max(charge, pressure)
		}
	}
	// A log may start with the pipe charged, and then have the brake on for nearly all of its time.
	if start := slices.Min(pipe[:min(startingRows, len(pipe))]); start > charge+pressureBand {
		return start, nil
	}
	return charge, nil
}

// HasPipe reports whether the pipe's pressure was recorded. The receiver may be nil.
func (b *Brakes) HasPipe() bool { return b != nil && b.pipe != nil }

// At gives what the log says of the brakes at a time. If the cylinder's pressure was recorded, it alone sets the
// locomotives' braking: BailOff keeps the pipe from adding to it.
func (b *Brakes) At(time float64) (application airbrake.Application) {
	now := b.seek(time)
	if b.pipe != nil {
		pipe := now.of(b.pipe)
		application.Reduction = b.charge - pipe
		application.Emergency = pipe < EmergencyShare*b.charge
	}
	if b.cylinder != nil {
		// A cylinder fills smoothly, so its pressure is interpolated however close the rows are.
		if row := now.row; row+1 < len(b.time) {
			now.share = max(time-b.time[row], 0) / (b.time[row+1] - b.time[row])
		}
		application.BailOff = true
		if pressure := now.of(b.cylinder); pressure > leastCylinder {
			application.Locomotive = min(pressure/b.fullCylinder, greatestCylinder)
		}
	}
	return application
}

// Initialize brings a model of the brake to its state at a time, by running it through the minutes before.
// Without a recorded pipe the brake is released. The receiver may be nil.
func (b *Brakes) Initialize(system *airbrake.System, time float64) {
	if !b.HasPipe() {
		system.Settle(airbrake.Application{})
		return
	}
	const step = 1.0 // s
	system.Settle(b.At(time - brakeHistory))
	for ago := brakeHistory; ago > 0; ago -= step {
		system.Advance(b.At(time-ago+step/2), step)
	}
}

// ReductionByRow gives the fall of the pipe below its charge in each row. The pipe must have been recorded.
func (b *Brakes) ReductionByRow() []float64 {
	return lists.Map(b.pipe, func(pressure float64) float64 { return b.charge - pressure })
}
