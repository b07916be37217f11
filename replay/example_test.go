package replay_test

import (
	"fmt"

	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/train"
)

// A driver moves the controller at once from full power into full dynamic brake.
// The log of that is then replayed, as a recorder's would be.
func ExampleReplay() {
	route, err := schemas.ParseRoute([]byte(`
end_m: 3000
gradients: [{from_m: 0, permille: 0}]
speed_limits: [{from_m: 0, kmh: 80}]`))
	if err != nil {
		panic(err)
	}
	consist, err := schemas.ParseTrain([]byte(`
vehicles: [{type: es44dc, count: 2}, {type: hopper, count: 60, mass_t: 100}]`))
	if err != nil {
		panic(err)
	}
	rough := func(now train.State) replay.Handles {
		if now.Time < 60 {
			return replay.Handles{Notch: 8}
		}
		return replay.Handles{Notch: -8}
	}
	track := train.NewTrack(route, train.Rising)
	driven, err := replay.Simulate(rough, track, consist, 1000, replay.Options{StartSpeed: 60 * train.KMH})
	if err != nil {
		panic(err)
	}

	result, err := replay.Replay(driven.Log, route, consist, replay.Options{})
	if err != nil {
		panic(err)
	}
	for _, f := range result.Findings {
		fmt.Println(f.Kind, "set off by", f.Cause)
	}
	// Output: run-in set off by dynamic-brake-too-soon
}
