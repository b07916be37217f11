package optimizer

import (
	"context"

	"github.com/drawbar-rail/drawbar/optimizer/internal/card"
	"github.com/drawbar-rail/drawbar/train"
)

// Card is a regime card: a run as a few settings of the controller. Whatever the setting, the driver eases off or
// brakes to stay under the highest safe speed, which is called the ceiling. Its fields are:
//
//   - Instructions: the settings in order; see [Instruction].
//   - Run: the [Trajectory] that driving by the card gives. Its regime is Hold or Brake at the ceiling.
//   - Ceiling: the highest speed at each point of the run, from the speed limits and the braking curves.
//   - TopSpeed: not zero where there is so much time that the card sets a speed limit of its own, in m/s.
//   - Heat: the [Heat] of the run.
//
// Its methods Replay(body) and ReplayContext(ctx, body) drive the coupler model by the card, with the lags of the
// locomotives and the air brake.
type Card = card.Card

// Instruction is a Notch to hold from a Point of the card's run, given by its index, until the next instruction.
type Instruction = card.Instruction

// PlanCard finds the card of least energy that keeps the request's time, or the fastest card if no time is given.
// Each notch is held for leastHold seconds or more, except where a neutral section or the end cuts it short.
// Notches are coarse steps, so the caller should look at the time that the card really takes.
func PlanCard(body *train.Body, request Request, leastHold float64) (*Card, error) {
	return PlanCardContext(context.Background(), body, request, leastHold)
}

// PlanCardContext is [PlanCard], but stops with the context's error when that ends.
func PlanCardContext(ctx context.Context, body *train.Body, request Request, leastHold float64) (*Card, error) {
	return card.Plan(ctx, body, request, leastHold)
}
