package replay

import (
	"context"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// CouplingForce is the greatest compression at any coupler when wagons run into others, unbraked and on the level.
// Both are listed from the head, with their slack in the middle. Together they may be at most [train.MaxVehicles].
// It is NaN where [CouplingForceContext] gives an error.
func CouplingForce(struck, striking []train.Vehicle, speed float64) float64 {
	force, err := CouplingForceContext(context.Background(), struck, striking, speed)
	if err != nil {
		return math.NaN()
	}
	return force
}

// CouplingForceContext is [CouplingForce], but gives an error when the context ends or the model diverges.
func CouplingForceContext(ctx context.Context, struck, striking []train.Vehicle, speed float64) (float64, error) {
	const settling, perVehicle = 2.0, 0.1 // s, for the wave to reach the far ends
	consist := &train.Consist{Vehicles: slices.Concat(struck, striking)}
	level := &train.Route{End: 1, Gradients: []train.Gradient{{}}, SpeedLimits: []train.SpeedLimit{{Speed: speed}}}
	track := train.NewTrack(level, train.Rising)
	c, err := chain.New(consist, track, 0)
	if err != nil {
		return 0, err
	}
	c.PlaceColliding(0, len(struck), speed)
	var idle [chain.TicksPerBeat]chain.Command
	for time := 0.0; time < settling+perVehicle*float64(len(consist.Vehicles)); time += chain.Beat {
		if err := c.Run(ctx, &idle); err != nil {
			return 0, err
		}
	}
	_, lowest := c.Extremes()
	force := max(0, -float64(slices.Min(lowest)))
	if !chain.PossibleForce(force) {
		return 0, chain.Diverged(track, 0)
	}
	return force, nil
}
