package optimizer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/train"
)

// Card is a run as a few settings of the controller. Whatever the setting, the driver eases off or brakes to stay under Ceiling.
type Card struct {
	Instructions []Instruction
	// Run is what driving by the card gives. Its regime is Hold or Brake where the Ceiling binds.
	Run     Trajectory
	Ceiling []train.State
	// TopSpeed is not zero where there is so much time that the card sets a limit of its own.
	TopSpeed float64
	Heat     Heat
}

// Instruction holds from a point of the card's run, by its index, until the next.
type Instruction struct{ Point, Notch int }

// PlanCard finds the card of least energy that keeps the request's time, or the fastest. A notch is held for
// leastHold seconds or more, but where a neutral section or the end cuts it short.
// Steps of the controller are coarse, so the caller should look at the time that the card really takes.
func PlanCard(body *train.Body, request Request, leastHold float64) (*Card, error) {
	return PlanCardContext(context.Background(), body, request, leastHold)
}

// PlanCardContext is [PlanCard], but stops with the context's error when that ends.
func PlanCardContext(ctx context.Context, body *train.Body, request Request, leastHold float64) (*Card, error) {
	if !finite(leastHold) {
		return nil, errors.New("the least time in one position must be a finite number")
	}
	plan, err := PlanContext(ctx, body, request)
	if err != nil {
		return nil, err
	}
	if _, top := body.Consist.Notches(); top == 0 {
		return nil, errors.New("the train has no locomotive, so there is no controller to write a card for")
	}
	w, err := newCardWriter(ctx, body, request, leastHold)
	if err != nil {
		return nil, err
	}
	if request.Time > 0 && body.Regeneration > 0 {
		w.brakeAs(ctx, plan)
	}
	// Heat is given a price, which is raised until the motors stay within their limit.
	var coolest Heat
	for _, w.heatPrice = range []float64{0, 0.03, 0.1, 0.3, 1, 3, 10, 30} {
		card, err := w.write(ctx, request.Time, plan.Time())
		if err != nil || card.Heat.Share() <= 1 {
			return interrupt.Outcome(ctx, card, err)
		}
		if coolest.Limit == 0 || card.Heat.Share() < coolest.Share() {
			coolest = card.Heat
		}
	}
	return nil, coolest.fault(body)
}

// brakeAs lowers the ceiling to the plan wherever that brakes, since it does so early and gently in order to regenerate.
func (w *cardWriter) brakeAs(ctx context.Context, plan Trajectory) {
	const braking, room = -0.01, 1.01 // m/s²; a share of e
	run, ceiling := w.resample(plan.States()), slices.Clone(w.ceiling)
	for i := range len(w.sections) - 1 {
		if w.effort(i, run[i], run[i+1]) < braking {
			ceiling[i+1] = min(ceiling[i+1], room*run[i+1])
		}
	}
	if curves, err := w.brakingCurves(ctx, ceiling); err == nil {
		w.curves = curves
	}
}

// write searches for the lowest price of time at which the card is not late, then spends what time is left.
func (w *cardWriter) write(ctx context.Context, time, planned float64) (*Card, error) {
	const rounds, punctual = 11, 0.5
	w.top = math.Inf(1)
	// The prices that matter lie around the power that the train needs on the level.
	speed := (w.nodes[len(w.nodes)-1] - w.nodes[0]) / planned
	usual := (w.body.Resistance.At(speed) + 0.01*w.body.Inertia) * speed / w.body.Efficiency
	low, high := usual/100, usual*300
	best, err := w.choose(ctx, high, usual)
	if err != nil {
		return nil, err
	}
	for round := 0; round < rounds && time > 0; round++ {
		price := math.Sqrt(low * high)
		notches, err := w.choose(ctx, price, usual)
		if err != nil {
			return nil, err
		}
		if run := w.drive(notches); run.stalled < 0 && run.time() <= time+punctual {
			best, high = notches, price
		} else {
			low = price
		}
	}
	if at := w.drive(best).stalled; at >= 0 {
		return nil, fmt.Errorf("no card was found that gets the train past km %.3f with each position held for %g s; try a shorter hold", w.kilometre(at), w.leastHold)
	}
	if time > 0 {
		if err := w.shiftChanges(ctx, best, time); err != nil {
			return nil, err
		}
		w.lowerTopSpeed(best, time)
	}
	return w.card(best), nil
}

// shiftChanges moves changes of notch, a step at a time, while that brings the arrival nearer to the time.
func (w *cardWriter) shiftChanges(ctx context.Context, notches []int, time float64) error {
	const sweeps, punctual = 60, 0.3
	run := w.drive(notches)
	brief := w.briefHolds(notches, run)
	for sweep, moved := 0, true; moved && sweep < sweeps; sweep++ {
		moved = false
		for i := len(notches) - 1; i > 0 && math.Abs(run.time()-time) > punctual; i-- {
			if notches[i] == notches[i-1] {
				continue
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			changed, like := i-1, i
			if (notches[i] < notches[i-1]) != (run.time() < time) {
				changed, like = i, i-1
			}
			was := notches[changed]
			if notches[changed] = notches[like]; w.live[changed] && w.live[like] {
				if next := w.drive(notches); next.stalled < 0 && math.Abs(next.time()-time) < math.Abs(run.time()-time)-0.01 &&
					w.briefHolds(notches, next) <= brief && next.exit() >= min(run.exit(), w.curves[len(notches)]) {
					run, moved = next, true
					i--
					continue
				}
			}
			notches[changed] = was
		}
	}
	return nil
}

// briefHolds counts the settings that last less than they should.
func (w *cardWriter) briefHolds(notches []int, run cardRun) (n int) {
	since := 0
	for i := 1; i < len(notches); i++ {
		if notches[i] != notches[i-1] {
			if run.clock[i]-run.clock[since] < w.leastHold {
				n++
			}
			since = i
		}
	}
	return n
}

// lowerTopSpeed spends time that coasting cannot, as on a long descent.
func (w *cardWriter) lowerTopSpeed(notches []int, time float64) {
	const punctual = 2.0 // s
	run := w.drive(notches)
	if run.time() > time-punctual {
		return
	}
	low, high := max(w.curves[0], w.curves[len(notches)], crawl), slices.Max(run.energy)
	for range 30 {
		w.top = (low + high) / 2
		if run = w.drive(notches); run.stalled >= 0 || run.time() > time {
			low = w.top
		} else {
			high = w.top
		}
	}
	w.top = max(low, high)
}

func (w *cardWriter) card(notches []int) *Card {
	run := w.drive(notches)
	card := &Card{Run: w.trajectory(run.energy)}
	if w.top < slices.Max(w.curves) {
		card.TopSpeed = speedOf(w.top)
	}
	for i, along := range w.nodes {
		card.Ceiling = append(card.Ceiling, train.State{Along: along, Speed: speedOf(min(w.curves[i], w.top))})
	}
	card.Ceiling[0].Speed = max(card.Ceiling[0].Speed, card.Ceiling[1].Speed)
	for i, notch := range notches {
		if i == 0 || notch != notches[i-1] {
			card.Instructions = append(card.Instructions, Instruction{i, notch})
		}
		switch p := &card.Run[i]; {
		case run.energy[i+1] < min(w.curves[i+1], w.top) || w.effort(i, run.energy[i], run.energy[i+1]) > 0 && run.energy[i+1] != run.energy[i]:
			if p.Regime = Power; notch == 0 {
				p.Regime = Coast
			}
		case run.energy[i+1] < run.energy[i]-0.005*w.sections[i].length:
			p.Regime = Brake
		default:
			p.Regime = Hold
		}
	}
	card.Heat = HeatOf(w.body, card.Run, w.motorRise)
	return card
}

// notchAt is the setting that holds at a place.
func (c *Card) notchAt(along float64) int {
	next, _ := slices.BinarySearchFunc(c.Instructions, along, func(i Instruction, x float64) int { return cmp.Compare(c.Run[i.Point].Along, x) })
	return c.Instructions[max(next-1, 0)].Notch
}
