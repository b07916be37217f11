package replay

import (
	"context"
	"math"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// recordedEffort is what the locomotives gave over each step of a run, going by the controls, their delays and their lags.
type recordedEffort struct{ teams []recordedTeam }

type recordedTeam struct {
	chain.Team
	vehicle *train.Vehicle
	notch   []float64 // the mean over each step
}

func newRecordedEffort(
	ctx context.Context, c *controls, consist *train.Consist, start, dt float64, steps int,
) (*recordedEffort, error) {
	effort := &recordedEffort{}
	for _, team := range chain.Teams(consist) {
		t := recordedTeam{Team: team, vehicle: &consist.Vehicles[team.First], notch: make([]float64, steps)}
		if err := t.follow(ctx, c, start, dt); err != nil {
			return nil, err
		}
		effort.teams = append(effort.teams, t)
	}
	return effort, nil
}

func (t *recordedTeam) follow(ctx context.Context, c *controls, start, dt float64) error {
	const longestPart = 0.5 // s
	asked := func(time float64) float64 { return c.notch(t.Group, time-t.vehicle.RemoteDelay) }
	parts := math.Ceil(dt / longestPart)
	part := dt / parts
	notch := t.vehicle.Respond(0, asked(start), math.Inf(1))
	half := t.vehicle.Response(part / 2)
	for step := range t.notch {
		if err := interrupt.Poll(ctx, step); err != nil {
			return err
		}
		for k := 0.5; k < parts; k++ {
			now := asked(start + float64(step)*dt + k*part)
			notch = half.Follow(notch, now)
			t.notch[step] += notch / parts
			notch = half.Follow(notch, now)
		}
	}
	return nil
}

// split gives the traction and the dynamic braking of a step, both positive. Lead and remotes may do one each.
func (e *recordedEffort) split(step int, speed float64) (traction, brake float64) {
	for i := range e.teams {
		t := &e.teams[i]
		effort := float64(t.Count) * t.vehicle.Effort(t.notch[step], speed)
		traction, brake = traction+max(effort, 0), brake+max(-effort, 0)
	}
	return traction, brake
}

func (e *recordedEffort) net(step int, speed float64) float64 {
	traction, brake := e.split(step, speed)
	return traction - brake
}
