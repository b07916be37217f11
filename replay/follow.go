package replay

import (
	"context"
	"math"

	"github.com/drawbar-rail/drawbar/replay/internal/chain"
)

// beat is the commands of one [chain.Beat].
type beat = [chain.TicksPerBeat]chain.Command

// follower drives a chain through the scripts of a trip.
type follower struct {
	record
	chain *chain.Chain
	// watch is called after each beat, with the time at which it ended.
	watch func(time float64, commands *beat)
	// placed, if not nil, is called before each stretch. Where the chain is fresh it was placed anew, and no slack has closed.
	placed func(s stretch, fresh bool)
	// standing says that the chain came to a logged stop, so that its slack is known at the next start.
	standing bool
	remotes  [chain.TicksPerBeat][]float64

	correctionSquares, beats float64
}

// stretch is the part of a script between two of its points, with no hole in it.
type stretch struct {
	*script
	from, to int
}

func (s stretch) start() float64 { return s.points[s.from].Time }
func (s stretch) end() float64   { return s.points[s.to].Time }

// stretches leaves the holes out, since nothing says how the train was handled in them.
func (s *script) stretches() (found []stretch) {
	for from, to := 0, 0; from < len(s.points)-1; from = max(to, from+1) {
		for to = from; to+1 < len(s.points) && s.points[to+1].Hole == 0; {
			to++
		}
		if to > from {
			found = append(found, stretch{s, from, to})
		}
	}
	return found
}

// trackingTime is how slowly the chain is pulled back to the estimated speed and place, in seconds.
const trackingTime = 5.0

// follow computes the forces of a run.
func (f *follower) follow(ctx context.Context, s *script, first bool) error {
	stood := f.standing
	f.standing = false
	for _, part := range s.stretches() {
		f.place(part, first && part.from == 0, stood && part.from == 0)
		if err := f.drive(ctx, part, part.start(), math.Inf(1)); err != nil {
			return err
		}
	}
	return nil
}

// place starts from rest only where the controls say how the start was made. Any other start is in equilibrium.
func (f *follower) place(s stretch, first, stood bool) {
	p := s.points[s.from]
	f.brakes.prime(f.chain.Air, p.Time)
	fromRest := p.Speed == 0 && f.controls != nil
	switch {
	case fromRest && stood:
		f.chain.Along = p.Along
	case fromRest && first:
		f.chain.PlaceAtRest(p.Along)
	default:
		var command chain.Command
		f.setCommand(&command, s, s.from+1, p.Time)
		f.chain.PlaceMoving(p.Along, p.Speed, command)
	}
	f.placed(s, !fromRest || !stood)
}

// drive runs the chain from one time to another, or to the end of the stretch and through the stop that may be there.
func (f *follower) drive(ctx context.Context, s stretch, start, until float64) error {
	var commands beat
	step := s.stepAt(start)
	for n := range int((min(until, s.end())-start)/chain.Beat + 0.5) {
		time := start + float64(n)*chain.Beat
		for step < s.to && s.points[step].Time <= time+1e-9 {
			step++
		}
		a, b := &s.points[step-1], &s.points[step]
		share := (time - a.Time) / (b.Time - a.Time)
		speed, along := a.Speed+share*(b.Speed-a.Speed), a.Along+share*(b.Along-a.Along)
		if s.ahead != nil {
			speed += s.ahead[step-1] + share*(s.ahead[step]-s.ahead[step-1])
		}
		f.setCommand(&commands[0], s, step, time+chain.Tick/2)
		held := s.recorded[step] && f.controls.holdsUntil(time+chain.Beat-chain.Tick/2)
		for tick := 1; tick < len(commands); tick++ {
			if held {
				commands[tick].Notch, commands[tick].Remotes = commands[0].Notch, commands[0].Remotes
			} else {
				f.setNotches(&commands[tick], s, step, time+(float64(tick)+0.5)*chain.Tick, tick)
			}
		}
		commands[0].Correction += (speed - f.chain.Speed()) * (1 / trackingTime)
		// A jump in the positions is worked off gradually, or the gradient would jump under the train.
		most := speed * (chain.Beat / 3)
		f.chain.Along += min(max((along-f.chain.Along)*(chain.Beat/trackingTime), -most), most)

		if err := f.chain.Run(ctx, &commands); err != nil {
			return err
		}
		f.watch(time+chain.Beat, &commands)
		f.correctionSquares += commands[0].Correction * commands[0].Correction
		f.beats++
	}
	if until > s.end() && s.to == len(s.points)-1 && s.points[s.to].Speed == 0 && f.controls != nil {
		return f.settle(ctx, s.end(), commands[0])
	}
	return nil
}

// stepAt gives the step of the stretch that holds a time, or the nearest.
func (s stretch) stepAt(time float64) int {
	dt := s.points[1].Time - s.points[0].Time
	return min(max(int((time-s.points[0].Time)/dt)+1, s.from+1), s.to)
}

// neighbour gives the command that is blended into a step's at a time, and its share, so that no command acts as a jolt.
func (s stretch) neighbour(step int, time float64) (other *chain.Command, share float64) {
	a, b := &s.points[step-1], &s.points[step]
	off := (time-a.Time)/(b.Time-a.Time) - 0.5
	if off < 0 {
		return &s.commands[max(step-1, s.from+1)], min(-off, 1)
	}
	return &s.commands[min(step+1, s.to)], min(off, 1)
}

// setNotches is all that the later ticks of a beat need.
func (f *follower) setNotches(c *chain.Command, s stretch, step int, time float64, tick int) {
	if s.recorded[step] {
		c.Notch, f.remotes[tick] = f.controls.at(time, f.remotes[tick])
		c.Remotes = f.remotes[tick]
		return
	}
	own := &s.commands[step]
	other, share := s.neighbour(step, time)
	c.Notch, c.Remotes = own.Notch+share*(other.Notch-own.Notch), own.Remotes
}

func (f *follower) setCommand(c *chain.Command, s stretch, step int, time float64) {
	*c = s.commands[step]
	f.setNotches(c, s, step, time, 0)
	other, share := s.neighbour(step, time)
	c.Brake += share * (other.Brake - c.Brake)
	c.Correction += share * (other.Correction - c.Correction)
	if f.brakes.hasPipe() {
		c.Air = f.brakes.at(time + chain.Beat/2)
	} else {
		c.AirSurplus += share * (other.AirSurplus - c.AirSurplus)
	}
}

// settle holds the train on the brake, with the locomotives idle, until the slack has stopped moving.
func (f *follower) settle(ctx context.Context, time float64, last chain.Command) error {
	const longest, leastHeld, holding = 30.0, 10.0, 0.3 // s, s, share of the brake
	commands := beat{{Air: last.Air, AirSurplus: last.AirSurplus, Brake: holding}}
	for waited := 0.0; waited < leastHeld || waited < longest && !f.chain.AtRest(); waited += chain.Beat {
		if err := f.chain.Run(ctx, &commands); err != nil {
			return err
		}
		f.watch(time+waited+chain.Beat, &commands)
	}
	f.standing = f.chain.AtRest()
	return nil
}

func (f *follower) correction() float64 { return math.Sqrt(f.correctionSquares / max(f.beats, 1)) }
