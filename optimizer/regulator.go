package optimizer

import (
	"context"

	"github.com/drawbar-rail/drawbar/optimizer/internal/driver"
	"github.com/drawbar-rail/drawbar/train"
)

// Regulate simulates a speed regulator that follows a target of speed against distance, such as a plan's states.
// The train moves as one rigid body, and uses no more force than it has. The run starts in the target's first state
// and ends where the target does, or earlier if the train comes to a stand.
// Where [RegulateContext] would give an error, the run has only its first state.
func Regulate(body *train.Body, target []train.State) []train.State {
	run, err := RegulateContext(context.Background(), body, target)
	if err != nil {
		return []train.State{target[0]}
	}
	return run
}

// RegulateContext is [Regulate], but gives an error when the context ends, the motion diverges, or the run takes weeks.
func RegulateContext(ctx context.Context, body *train.Body, target []train.State) ([]train.State, error) {
	return driver.Regulate(ctx, body, target)
}
