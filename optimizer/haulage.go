package optimizer

import (
	"context"
	"errors"
	"math"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Haulage is the greatest mass behind the locomotives that one rule allows, and the place on the route that sets it.
type Haulage struct {
	Rule           string
	Mass, Position float64
}

// MostHaulage is where the search for the heaviest train ends.
const MostHaulage = 100_000 * train.Tonne

// Heaviest gives the heaviest train of the consist's kind of wagons under each rule. A designSpeed that is not zero
// adds the classic rule: that the train can hold it, steadily, on the ruling gradient.
func Heaviest(body *train.Body, request Request, designSpeed float64) ([]Haulage, error) {
	return HeaviestContext(context.Background(), body, request, designSpeed)
}

// HeaviestContext is [Heaviest], but stops with the context's error when that ends.
func HeaviestContext(ctx context.Context, body *train.Body, request Request, designSpeed float64) ([]Haulage, error) {
	if body.Consist.WagonMass() == 0 {
		return nil, errors.New("the train has no wagons to add more of")
	}
	request.Time = 0
	if err := request.check(); err != nil {
		return nil, err
	}
	steadily := func(speed float64, most func(*train.Body) float64) func(*train.Body) (bool, float64) {
		return func(b *train.Body) (bool, float64) {
			force, along := rulingForce(ctx, b, request)
			return force+b.Resistance.At(speed) <= most(b), b.Track.Position(along)
		}
	}
	traction := func(speed float64) func(*train.Body) float64 {
		return func(b *train.Body) float64 { force, _ := b.MaxTraction(speed); return force }
	}
	var diverged error
	through := func(plan func(context.Context, *train.Body, Request) (Trajectory, error)) func(*train.Body) (bool, float64) {
		return func(b *train.Body) (bool, float64) {
			_, err := plan(ctx, b, request)
			if errors.Is(err, replay.ErrDiverged) {
				diverged = err
			}
			if stall, ok := errors.AsType[*StallError](err); ok {
				return false, stall.Position
			}
			if heat, ok := errors.AsType[*HeatError](err); ok {
				return false, heat.Position
			}
			return err == nil, b.Track.Position(request.From)
		}
	}
	rules := []Haulage{
		heaviestThat(ctx, body, "runs through without stalling", through(planAnyHeat)),
		heaviestThat(ctx, body, "restarts anywhere", steadily(0, traction(0))),
	}
	if heatedDrives(body.Consist) != nil {
		rules = append(rules, heaviestThat(ctx, body, "runs through with its motors within their limit", through(PlanContext)))
	}
	if designSpeed > 0 {
		rules = append(rules, heaviestThat(ctx, body, "holds the design speed", steadily(designSpeed, traction(designSpeed))))
	}
	if groups := body.Consist.Groups(); len(groups) == 1 && groups[0].Last >= 0 && groups[0].Last+1 < len(body.Consist.Vehicles) {
		limit := body.Consist.DraftLimit(groups[0].Last, 0).Force
		rules = append(rules, heaviestThat(ctx, body, "keeps the first coupler within its limit", steadily(0, func(b *train.Body) float64 {
			return limit * b.Consist.Mass() / b.Consist.WagonMass()
		})))
	}
	return interrupt.Outcome(ctx, rules, diverged)
}

func heaviestThat(ctx context.Context, body *train.Body, rule string, allows func(*train.Body) (bool, float64)) Haulage {
	h, high := Haulage{Rule: rule}, MostHaulage
	for high-h.Mass > train.Tonne && ctx.Err() == nil {
		mass := (h.Mass + high) / 2
		if allowed, position := allows(train.NewBody(body.Consist.Hauling(mass), body.Track)); allowed {
			h.Mass = mass
		} else {
			high, h.Position = mass, position
		}
	}
	return h
}

// rulingForce is the greatest force of gradient and curves under the whole train, and where its head is then.
// It stops short when the context ends.
func rulingForce(ctx context.Context, body *train.Body, request Request) (force, along float64) {
	const step = 25.0 // m
	force = math.Inf(-1)
	for x := request.From; x <= request.To && ctx.Err() == nil; x += step {
		if here := body.TrackForce(x, x); here > force+1 {
			force, along = here, x
		}
	}
	return force, along
}
