package optimizer

import (
	"context"

	"github.com/drawbar-rail/drawbar/optimizer/internal/card"
	"github.com/drawbar-rail/drawbar/train"
)

// Card is a regime card: a plan written as a short list of notches for a driver to use. Whatever the notch, the driver
// eases off or brakes to stay under the highest safe speed, which is called the ceiling. Its fields are:
//
//   - Instructions: the notches in order; see [Instruction].
//   - Run: the [Trajectory] that driving by the card gives. Its regime is Hold or Brake at the ceiling.
//   - Ceiling: the highest speed at each point of the run, from the speed limits and the braking curves.
//   - TopSpeed: a speed limit in m/s that the card adds if the train would otherwise be early. It is zero for none.
//   - Heat: the [Heat] of the run.
//
// Its methods Replay(body) and ReplayContext(ctx, body) drive the coupler model by the card, with the lags of the
// locomotives and the air brake.
type Card = card.Card

// Instruction is a Notch to hold until the next instruction. It starts at Point, which is an index into the card's Run.
type Instruction = card.Instruction

// PlanCard finds the card of least energy that keeps the request's time, or the fastest card if no time is given.
// Each notch is held for leastHold seconds or more, except where a neutral section or the end cuts it short.
// Notches are coarse steps, so the card may miss the requested time. Its Run.Time() is the time that it really takes.
func PlanCard(body *train.Body, request Request, leastHold float64) (*Card, error) {
	return PlanCardContext(context.Background(), body, request, leastHold)
}

// PlanCardContext is [PlanCard], but stops with the context's error when that ends.
func PlanCardContext(ctx context.Context, body *train.Body, request Request, leastHold float64) (*Card, error) {
	return card.Plan(ctx, body, request, leastHold)
}
