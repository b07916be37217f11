package replay

import (
	"math"

	"github.com/drawbar-rail/drawbar/replay/internal/chain"
)

// follower drives a chain through the scripts of a trip.
type follower struct {
	chain    *chain.Chain
	gauge    *gauge
	controls *controls // nil where the scripts hold the notches
	// standing says that the chain came to a logged stop, so that its slack is known at the next start.
	standing bool

	correctionSquares, beats float64
}

// trackingTime is how slowly the chain is pulled back to the estimated speed and place, in seconds.
const trackingTime = 5.0

// follow computes the forces of a run. Holes are skipped, since nothing says how the train was handled in them.
func (f *follower) follow(s script, first bool) {
	for from := 0; from < len(s.points)-1; {
		to := from
		for to+1 < len(s.points) && s.points[to+1].Hole == 0 {
			to++
		}
		if to == from {
			from, f.standing = from+1, false
			continue
		}
		f.place(s, from, first && from == 0)
		f.drive(s, from, to)
		from = to
	}
	if last := s.points[len(s.points)-1]; last.Speed == 0 && last.Hole == 0 && f.controls != nil {
		f.settle(last.Time)
	}
}

// place starts from rest only where the controls say how the start was made. Any other start is in equilibrium.
func (f *follower) place(s script, from int, first bool) {
	p := s.points[from]
	switch fromRest := p.Speed == 0 && f.controls != nil; {
	case fromRest && f.standing:
		f.chain.Along = p.Along
	case fromRest && first:
		f.chain.PlaceAtRest(p.Along)
	default:
		f.chain.PlaceMoving(p.Along, p.Speed, f.commandAt(s, from+1, from+1, from+1, p.Time))
		f.gauge.forget()
	}
	f.standing = false
}

func (f *follower) drive(s script, from, to int) {
	var commands [chain.TicksPerBeat]chain.Command
	start, step := s.points[from].Time, from+1
	for beat := range int((s.points[to].Time-start)/chain.Beat + 0.5) {
		time := start + float64(beat)*chain.Beat
		for step < to && s.points[step].Time <= time+1e-9 {
			step++
		}
		a, b := &s.points[step-1], &s.points[step]
		share := (time - a.Time) / (b.Time - a.Time)
		speed, along := a.Speed+share*(b.Speed-a.Speed), a.Along+share*(b.Along-a.Along)
		for tick := range commands {
			commands[tick] = f.commandAt(s, step, from+1, to, time+(float64(tick)+0.5)*chain.Tick)
		}
		commands[0].Correction += (speed - f.chain.Speed()) / trackingTime
		// A jump in the positions is worked off gradually, or the gradient would jump under the train.
		most := speed / 3 * chain.Beat
		f.chain.Along += min(max((along-f.chain.Along)*chain.Beat/trackingTime, -most), most)

		f.chain.Run(&commands)
		f.gauge.read(time+chain.Beat, commands[0])
		f.correctionSquares += commands[0].Correction * commands[0].Correction
		f.beats++
	}
}

// commandAt blends the commands of neighbouring steps, among those from first to last, so that none acts as a jolt.
func (f *follower) commandAt(s script, step, first, last int, time float64) chain.Command {
	a, b := &s.points[step-1], &s.points[step]
	off := (time-a.Time)/(b.Time-a.Time) - 0.5
	c, other := s.commands[step], &s.commands[min(step+1, last)]
	if off < 0 {
		other = &s.commands[max(step-1, first)]
	}
	share := min(math.Abs(off), 1)
	c.Brake += share * (other.Brake - c.Brake)
	c.Correction += share * (other.Correction - c.Correction)
	c.Notch += share * (other.Notch - c.Notch)
	c.RemoteNotch = c.Notch
	if s.recorded[step] {
		c.Notch, c.RemoteNotch = f.controls.at(time)
	}
	return c
}

// settle holds the train on the brake, with the locomotives idle, until the slack has stopped moving.
func (f *follower) settle(time float64) {
	const longest, leastHeld, holding = 30.0, 10.0, 0.3 // s, s, share of the brake
	var commands [chain.TicksPerBeat]chain.Command
	commands[0].Brake = holding
	for waited := 0.0; waited < leastHeld || waited < longest && !f.chain.AtRest(); waited += chain.Beat {
		f.chain.Run(&commands)
		f.gauge.read(time+waited+chain.Beat, commands[0])
	}
	f.standing = f.chain.AtRest()
}

func (f *follower) correction() float64 { return math.Sqrt(f.correctionSquares / max(f.beats, 1)) }
