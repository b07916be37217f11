package replay

import (
	"context"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/model/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// CouplingForce is the greatest compression at any coupler, in N, when wagons run into others at a speed,
// unbraked and on the level.
// Both are listed from the head, with their slack in the middle. Together they may be at most [train.MaxVehicles].
// It is NaN where [CouplingForceContext] gives an error.
func CouplingForce(struck, striking []train.Vehicle, speed float64) float64 {
	force, err := CouplingForceContext(context.Background(), struck, striking, speed)
	if err != nil {
		return math.NaN()
	}
	return force
}

// How long a coupling impact is followed, so that its wave can reach the far ends. The figures are assumed.
const (
	impactTime     = 2.0 // s
	timePerVehicle = 0.1 // s more
)

// CouplingForceContext is [CouplingForce], but gives an error when the context ends or the model diverges.
func CouplingForceContext(ctx context.Context, struck, striking []train.Vehicle, speed float64) (float64, error) {
	consist := &train.Consist{Vehicles: slices.Concat(struck, striking)}
	track := levelTrack(1, speed) // its length does not matter, since the level holds beyond both ends
	model, err := chain.New(consist, track, 0)
	if err != nil {
		return 0, err
	}
	model.PlaceColliding(0, len(struck), speed)
	var idle chain.Commands
	duration := impactTime + timePerVehicle*float64(len(consist.Vehicles))
	for time := 0.0; time < duration; time += chain.Cycle {
		if err := model.RunCycle(ctx, &idle); err != nil {
			return 0, err
		}
	}
	_, lowest := model.Extremes()
	force := max(0, -float64(slices.Min(lowest)))
	if !chain.PossibleForce(force) {
		return 0, chain.Diverged(track, 0)
	}
	return force, nil
}
