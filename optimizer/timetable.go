package optimizer

import (
	"context"

	"github.com/drawbar-rail/drawbar/optimizer/internal/timetable"
	"github.com/drawbar-rail/drawbar/train"
)

// Stage is the run between two calls of a timetable. A call is a place where the train stops or is timed in passing,
// and its window is the earliest and the latest arrival allowed there. A stage's fields are:
//
//   - From, To: the indices of its calls. A passing point ends a stage only if its window would otherwise be missed.
//   - Plan: its [Trajectory] in the time that it is given.
//   - Fastest: its least running time, in seconds.
//   - Marginal: the energy that one more second would save, in J/s.
//   - Curve: its least energy, in joules, against the running time.
//   - Pinned: true if a window fixes the time at the stage's end. The next stage's Marginal may then differ.
type Stage = timetable.Stage

// SplitTime shares a timetable's running time among its stages at least energy, within every call's time window.
// Where no window is in the way, one more second would then save the same energy on every stage.
func SplitTime(body *train.Body, table *train.Timetable) ([]Stage, error) {
	return SplitTimeContext(context.Background(), body, table)
}

// SplitTimeContext is [SplitTime], but stops with the context's error when that ends.
func SplitTimeContext(ctx context.Context, body *train.Body, table *train.Timetable) ([]Stage, error) {
	return timetable.Split(ctx, body, table)
}

// CallStates gives the train's state on arriving at each call of the stages, which must be consecutive.
// The call at which the first stage starts is left out, and time is when the train arrived there.
func CallStates(body *train.Body, calls []train.Call, stages []Stage, time float64) []train.State {
	return timetable.CallStates(body, calls, stages, time)
}
