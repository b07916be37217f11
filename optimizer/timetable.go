package optimizer

import (
	"context"

	"github.com/drawbar-rail/drawbar/optimizer/internal/timetable"
	"github.com/drawbar-rail/drawbar/train"
)

// Stage is the run between two calls of a timetable. Its fields are:
//
//   - From, To: the indices of its calls. Passing points whose windows are kept anyway lie within a stage.
//   - Plan: its [Trajectory] in the time that it is given.
//   - Fastest: its least running time, in seconds.
//   - Marginal: the energy that one more second would save, in J/s.
//   - Curve: its least energy, in joules, against the running time.
//   - Pinned: a window fixes the time at its end, so the marginal energies on either side may differ.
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

// CallStates gives the train's state on arriving at each call that some consecutive stages reach or pass.
// time is when the train arrived at the first stage's first call, which is not itself in the result.
func CallStates(body *train.Body, calls []train.Call, stages []Stage, time float64) []train.State {
	return timetable.CallStates(body, calls, stages, time)
}
