package replay

import (
	"context"
	"math"

	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/replay/internal/air"
	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/replay/internal/motion"
)

// loggedBraking is the force of the recorded brake pressures over each step of a run.
type loggedBraking struct {
	// model is what the train's file makes of them, and gain what the motion says of that, one figure an application.
	model, gain []float64
}

// loggedBraking runs the air brake through a run, at the speeds as they were logged.
func (e *estimator) loggedBraking(ctx context.Context, problem motion.Problem) (*loggedBraking, error) {
	const longestPart, creeping = 0.5, 0.3 // s, m/s
	b := &loggedBraking{make([]float64, problem.Steps), make([]float64, problem.Steps)}
	if e.brakes == nil {
		return b, nil
	}
	states, err := motion.Guess(ctx, problem)
	if err != nil {
		return nil, err
	}
	system := air.New(e.body.Consist)
	e.brakes.prime(system, states[0].Time)
	for k := range b.model {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		from, to := states[k], states[k+1]
		parts := 2 * math.Ceil((to.Time-from.Time)/longestPart/2)
		for part := range int(parts) {
			time := from.Time + (float64(part)+0.5)*(to.Time-from.Time)/parts
			c := chain.Command{Air: e.brakes.at(time)}
			if system.Advance(c.Air, (to.Time-from.Time)/parts); part+1 == int(parts)/2 {
				if e.controls != nil {
					c.Notch = e.controls.notch(0, time)
				}
				speed := (from.Speed + to.Speed) / 2
				// At rest a brake gives only what it must.
				b.model[k], b.gain[k] = system.Force(&c.Air, c.Working(), speed)*min(speed/creeping, 1), 1
			}
		}
	}
	return b, nil
}

func (b *loggedBraking) force(step int) float64 { return b.model[step] * b.gain[step] }

// weigh fits each application's gain to the braking that the motion shows, and reports whether any is far from what it was.
// The brake's strength is seldom known well, and a faulty gauge then gets a gain of zero.
func (b *loggedBraking) weigh(
	ctx context.Context, shown func(step int) (force float64, telling bool), inertia, dt float64,
) (changed bool, err error) {
	const doubt, doubtLasts, strongest = 0.02, 10.0, 2.5 // m/s², s
	for first, end := 0, 0; first < len(b.model); first = max(end, first+1) {
		prior := doubt * inertia * doubt * inertia * doubtLasts / dt
		both, square := prior, prior
		for end = first; end < len(b.model) && b.model[end] > 0; end++ {
			if err := interrupt.Poll(ctx, end); err != nil {
				return false, err
			}
			if force, telling := shown(end); telling {
				both, square = both+b.model[end]*force, square+b.model[end]*b.model[end]
			}
		}
		gain := min(max(both/square, 0), strongest)
		for k := first; k < end; k++ {
			changed = changed || math.Abs(gain-b.gain[k]) > 0.15
			b.gain[k] = gain
		}
	}
	return changed, nil
}

// inferApplications puts friction that no pipe pressure was recorded for down to the train's air brake.
//
// The pipe is taken to fall as far as the braking will have risen once the first cylinders are full, three time constants on.
// The cylinders then give the force its shape along the train, the motion gives its size, and whatever
// they cannot yet give acts on all vehicles alike.
func (e *estimator) inferApplications(ctx context.Context, s *script) error {
	consist, dt := e.body.Consist, s.points[1].Time-s.points[0].Time
	system, ahead := air.New(consist), int(math.Ceil(3*consist.AirBrake.Fill/dt))
	deepest := 0.0
	for k := 1; k < len(s.points); k++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		c, p := &s.commands[k], &s.points[k]
		if p.Hole > 0 && system.Awake() {
			system.Settle(air.Application{}) // as the chain's is after a hole
		}
		if c.Brake == 0 || p.Hole > 0 {
			deepest = 0
		} else {
			for j := k; j <= min(k+ahead, len(s.points)-1) && s.commands[j].Brake > 0; j++ {
				deepest = max(deepest, s.commands[j].Brake)
			}
		}
		if deepest == 0 && !system.Awake() {
			continue
		}
		speed := (s.points[k-1].Speed + p.Speed) / 2
		wanted := c.Brake*e.body.BrakeForce + s.logged.force(k-1)
		c.Air.Reduction = deepest * consist.AirBrake.FullReduction
		system.Advance(c.Air, dt/2)
		given := system.Force(&c.Air, c.Working(), speed)
		system.Advance(c.Air, dt/2)
		c.AirSurplus, c.Brake = 0, max(wanted-given, 0)/e.body.BrakeForce
		if given > wanted {
			c.AirSurplus = wanted/given - 1
		}
	}
	return nil
}
