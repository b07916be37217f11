package replay

import (
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// CouplingForce is the greatest compression at any coupler when wagons run into others, unbraked and on the level.
// Both are listed from the head, with their slack in the middle. Together they may be at most [train.MaxVehicles].
func CouplingForce(struck, striking []train.Vehicle, speed float64) float64 {
	const settling, perVehicle = 2.0, 0.1 // s, for the wave to reach the far ends
	consist := &train.Consist{Vehicles: slices.Concat(struck, striking)}
	level := &train.Route{End: 1, Gradients: []train.Gradient{{}}, SpeedLimits: []train.SpeedLimit{{Speed: speed}}}
	c := chain.New(consist, train.NewTrack(level, train.Rising), 0)
	c.PlaceColliding(0, len(struck), speed)
	var idle [chain.TicksPerBeat]chain.Command
	for time := 0.0; time < settling+perVehicle*float64(len(consist.Vehicles)); time += chain.Beat {
		c.Run(&idle)
	}
	_, lowest := c.Extremes()
	return max(0, -float64(slices.Min(lowest)))
}
