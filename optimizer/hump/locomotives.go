package hump

// This file works out how much the pushing locomotives can change the train's speed between two cuts.
// A cut is the wagons that roll down together, and its separation is where it leaves the train.

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// push is the train's move from one cut's separation to the next one's.
type push struct {
	distance float64 // m
	// maxGain and maxLoss are the most by which the speed squared can rise and fall: 2·acceleration·distance.
	maxGain, maxLoss float64
	// tooWeak says that the locomotives cannot even hold the speed. The plan is made as if they could, and the result
	// reports a WeakLocomotive.
	tooWeak bool
}

// pushDistance is how far the train moves between the separations of cut i and the next cut, in metres.
func (p *planner) pushDistance(i int) float64 {
	return p.cuts[i].length + p.cuts[i+1].separation() - p.cuts[i].separation()
}

// pushTime is the seconds that the train takes over pushDistance(i),
// at constant acceleration from one speed to another.
func (p *planner) pushTime(i int, fromSpeed, toSpeed float64) float64 {
	return 2 * p.pushDistance(i) / (fromSpeed + toSpeed)
}

// pushes finds what the locomotives can do after each cut with what is left of the train, at speeds up to the limits.
// Only the locomotives brake, since wagons go over a hump with their air brakes released.
func (p *planner) pushes(ctx context.Context, limits []float64) ([]push, error) {
	var vehicles []train.Vehicle
	for _, c := range p.cuts {
		vehicles = append(vehicles, c.body.Consist.Vehicles...)
	}
	pusher := p.yard.Pusher
	vehicles = slices.Concat(vehicles, pusher.Vehicles)
	_, topNotch := pusher.Notches()
	brakeForce := 0.0
	for _, locomotive := range pusher.Vehicles {
		brakeForce += locomotive.BrakeForce
	}

	pushes := make([]push, len(p.cuts)-1)
	for i := range pushes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		// Cut i has rolled away, so its wagons are no longer part of the train.
		vehicles = vehicles[len(p.cuts[i].Wagons):]
		next, distance := p.cuts[i+1], p.pushDistance(i)
		speed := max(limits[i], limits[i+1])
		consist := &train.Consist{Vehicles: vehicles, CurveResistance: pusher.CurveResistance}
		rest := train.NewBody(consist, next.body.Track)

		// To be safe, the acceleration is taken at the highest speed, and the deceleration with the resistance at rest.
		trackForce := rest.TrackForce(next.separation()-distance, next.separation())
		traction := pusher.Effort(float64(topNotch), speed)
		acceleration := (traction - trackForce - rest.Resistance.At(speed)) / rest.Inertia
		deceleration := (brakeForce + trackForce + rest.Resistance.A) / rest.Inertia
		if math.IsNaN(acceleration + deceleration) {
			return nil, fmt.Errorf("%w in pushing %s; check the masses, and the locomotives' forces",
				replay.ErrDiverged, next)
		}
		allowed := p.yard.Humping.MaxAcceleration
		pushes[i] = push{
			distance: distance,
			maxGain:  2 * distance * max(0, min(acceleration, allowed)),
			maxLoss:  2 * distance * max(0, min(deceleration, allowed)),
			tooWeak:  min(acceleration, deceleration) < 0,
		}
	}
	return pushes, nil
}
