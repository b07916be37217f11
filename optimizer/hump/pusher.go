package hump

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// push is the move from one cut's separation to the next one's.
type push struct {
	distance float64
	// gain and loss are the most by which the speed squared can change: twice the acceleration times the distance.
	gain, loss float64
	// weak says that the locomotives cannot even hold the speed. They are taken to.
	weak bool
}

// pushTime is for the push that follows a cut, at constant acceleration.
func (h *hump) pushTime(cut int, from, to float64) float64 {
	return 2 * h.distanceAfter(cut) / (from + to)
}

func (h *hump) distanceAfter(cut int) float64 {
	return h.cuts[cut].length + h.cuts[cut+1].separation() - h.cuts[cut].separation()
}

// pushes finds what the locomotives can do with what is left of the train, at up to each cut's limit.
// Only they brake: wagons go over a hump with their air let out.
func (h *hump) pushes(ctx context.Context, limits []float64) ([]push, error) {
	var vehicles []train.Vehicle
	for _, c := range h.cuts {
		vehicles = append(vehicles, c.body.Consist.Vehicles...)
	}
	pusher := h.yard.Pusher
	vehicles = slices.Concat(vehicles, pusher.Vehicles)
	_, topNotch := pusher.Notches()
	brake := 0.0
	for _, locomotive := range pusher.Vehicles {
		brake += locomotive.BrakeForce
	}

	pushes := make([]push, len(h.cuts)-1)
	for i := range pushes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		vehicles = vehicles[len(h.cuts[i].Wagons):]
		next, distance, speed := h.cuts[i+1], h.distanceAfter(i), max(limits[i], limits[i+1])
		left := train.NewBody(&train.Consist{Vehicles: vehicles, CurveResistance: pusher.CurveResistance}, next.body.Track)
		holding := left.TrackForce(next.separation()-distance, next.separation())
		gain := (pusher.Effort(float64(topNotch), speed) - holding - left.Resistance.At(speed)) / left.Inertia
		loss := (brake + holding + left.Resistance.A) / left.Inertia
		if math.IsNaN(gain + loss) {
			return nil, fmt.Errorf("%w in pushing %s; check the masses, and the locomotives' forces", replay.ErrDiverged, next)
		}
		squared := func(acceleration float64) float64 {
			return 2 * distance * max(0, min(acceleration, h.yard.Humping.MaxAcceleration))
		}
		pushes[i] = push{distance, squared(gain), squared(loss), min(gain, loss) < 0}
	}
	return pushes, nil
}
