package replay

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// WhatIf is a change to an incident. The zero value changes nothing.
type WhatIf struct {
	// Controls is a table as for [TableDriver], with times from the trip's start. From its first row on
	// it replaces the recorded notches, the recorded brakes or both, as it has columns for them.
	Controls *train.Samples
	// Consist is another make-up. It starts the window in equilibrium.
	Consist *train.Consist
	// Eased makes the same moves by the book: a notch every 3 s, 10 s in idle between power and dynamic brake,
	// and 20 s at a first reduction of 50 kPa. An emergency application is left alone.
	Eased bool
}

// Try runs the window again with a change. The train runs free from the window's start, so its speed may come out otherwise.
func (in *Incident) Try(w WhatIf) (*Window, error) { return in.TryContext(context.Background(), w) }

// TryContext is [Incident.Try], but stops with the context's error when that ends.
func (in *Incident) TryContext(ctx context.Context, w WhatIf) (*Window, error) {
	body := in.Recorded.Body
	if w.Consist != nil {
		if err := w.Consist.Validate(); err != nil {
			return nil, err
		}
		if len(w.Consist.Vehicles) < 2 {
			return nil, errOneBody
		}
		body = train.NewBody(w.Consist, body.Track)
	}
	amend, err := in.amendment(w, body.Consist)
	if err != nil {
		return nil, err
	}
	c, err := chain.New(body.Consist, body.Track, in.options.LongestStep)
	if err != nil {
		return nil, err
	}
	first := &in.Recorded.Frames[0]
	switch {
	case w.Consist == nil:
		c.Resume(&in.start)
	case first.Speed < 0.05:
		c.Air.Settle(in.tape[0][0].Air)
		c.PlaceAtRest(first.Along)
	default:
		c.Air.Settle(in.tape[0][0].Air)
		c.PlaceMoving(first.Along-first.Speed*chain.Beat, first.Speed, in.tape[0][0])
	}
	take, g := &Window{Body: body}, newGauge(c, body, 0, 0, in.options)
	var points []Point
	for n, commands := range in.tape {
		end := in.Recorded.Frames[n].Time
		for tick := range commands {
			amend(&commands[tick], train.State{Time: end - chain.Beat + (float64(tick)+0.5)*chain.Tick, Along: c.Along, Speed: max(c.HeadSpeed(), 0)})
		}
		if in.Recorded.Frames[n].Speed > 0.1 && c.Speed() <= 0 { // it has stopped sooner
			commands[0].Correction = holdingCorrection(c, body)
		}
		if err := c.Run(ctx, &commands); err != nil {
			return nil, err
		}
		take.shoot(c, end, &commands[0])
		g.read(end, &commands)
		points = append(points, Point{State: take.Frames[n].State, Controls: take.Frames[n].Controls})
	}
	r := Result{Body: body, Runs: [][]Point{points}, Quality: in.Trip.Quality}
	if err := take.checkForces(); err != nil {
		return nil, err
	}
	if err := g.report(ctx, &r, g.spells()); err != nil {
		return nil, err
	}
	take.Findings = r.Findings
	return take, nil
}

// amendment gives what changes each tick's command, in the order of time.
func (in *Incident) amendment(w WhatIf, consist *train.Consist) (func(*chain.Command, train.State), error) {
	byTable := func(*chain.Command, train.State) {}
	if table := w.Controls; table != nil {
		driver, err := TableDriver(table, consist)
		if err != nil {
			return nil, err
		}
		if frames := in.Recorded.Frames; table.Time[0] >= frames[len(frames)-1].Time {
			return nil, fmt.Errorf("the controls start at %g s, after the window has ended at %.0f s; count their times from the trip's start",
				table.Time[0], frames[len(frames)-1].Time)
		}
		byTable = tableAmendment(table, driver, consist)
	}
	easer := newEaser(&in.tape[0][0], len(consist.Groups()))
	return func(c *chain.Command, now train.State) {
		if byTable(c, now); w.Eased {
			easer.ease(c, now.Time)
		}
	}, nil
}

func tableAmendment(table *train.Samples, driver Driver, consist *train.Consist) func(*chain.Command, train.State) {
	lead, brakes := table.Has(train.Notch) || table.Has(train.Effort), table.Has(train.BrakePipe) || table.Has(train.BrakeCylinder)
	locomotiveBrake := 0.0
	return func(c *chain.Command, now train.State) {
		if now.Time < table.Time[0] {
			return
		}
		h := driver(now)
		if lead {
			c.Notch = h.Notch
		}
		if lead || h.Remotes != nil {
			c.Remotes = h.Remotes
		}
		if locomotiveBrake = followHandle(locomotiveBrake, h.LocomotiveBrake); brakes {
			c.Air, c.AirSurplus, c.Brake = h.command(consist, locomotiveBrake).Air, 0, 0
		}
	}
}

// easer follows the driver's handles no faster than the book allows.
type easer struct {
	notches, movedAt []float64 // by group
	appliedAt        float64
}

func newEaser(first *chain.Command, groups int) *easer {
	e := &easer{movedAt: slices.Repeat([]float64{math.Inf(-1)}, groups), appliedAt: math.Inf(-1)}
	for group := range groups {
		e.notches = append(e.notches, first.NotchOf(group))
	}
	return e
}

func (e *easer) ease(c *chain.Command, time float64) {
	const betweenNotches, firstReduction, firstHeld = 3.0, 50 * train.Kilopascal, 20.0
	for group, notch := range e.notches {
		wanted, pause := c.NotchOf(group), betweenNotches
		if notch == 0 {
			pause = idlePause
		}
		switch {
		case c.Air.Emergency:
			e.notches[group] = wanted
		case math.Abs(wanted-notch) >= 0.5 && time-e.movedAt[group] >= pause:
			e.notches[group], e.movedAt[group] = math.Round(notch)+float64(cmp.Compare(wanted, notch)), time
		}
	}
	c.Notch, c.Remotes = e.notches[0], slices.Clone(e.notches[1:])
	if c.Air.Reduction < firstReduction/2 {
		e.appliedAt = time
	} else if time-e.appliedAt < firstHeld {
		c.Air.Reduction = min(c.Air.Reduction, firstReduction)
	}
}
