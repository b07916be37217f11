package replay

// Running the window of an incident again, with other controls or another make-up.
// The window is the few minutes that were examined.
// It has a frame for each 0.2 s cycle of the coupler model, and each cycle has a command for each of its four ticks.

import (
	"context"
	"fmt"

	"github.com/drawbar-rail/drawbar/replay/internal/detect"
	"github.com/drawbar-rail/drawbar/replay/internal/model/chain"
	"github.com/drawbar-rail/drawbar/replay/internal/simulate"
	"github.com/drawbar-rail/drawbar/train"
)

// WhatIf is a change to an incident. The zero value changes nothing.
type WhatIf struct {
	// Controls is a table as for [TableDriver], with times from the trip's start. From its first row on
	// it replaces the recorded notches, the recorded brakes or both, whichever it has columns for.
	Controls *train.Samples
	// Consist is another make-up. That train starts the window in equilibrium, with steady coupler forces.
	Consist *train.Consist
	// Eased makes the same moves by the handling rules: a notch every 3 s, 10 s in idle between power and dynamic
	// brake, and 20 s at a first reduction of 50 kPa. An emergency application is left alone.
	Eased bool
}

// The speeds that tell whether the recorded train stands or moves in a frame.
// The figures are judgements, not measured values.
const (
	restingSpeed = 0.05 // m/s below which it stands
	movingSpeed  = 0.1  // m/s above which it is still moving
)

// Try runs the window again with a change. Nothing holds the train to the recorded motion, so its speed may come out
// otherwise.
func (in *Incident) Try(w WhatIf) (*Window, error) { return in.TryContext(context.Background(), w) }

// TryContext is [Incident.Try], but stops with the context's error when that ends.
func (in *Incident) TryContext(ctx context.Context, w WhatIf) (*Window, error) {
	body, err := in.bodyFor(w)
	if err != nil {
		return nil, err
	}
	changes, err := in.changesFor(w, body.Consist)
	if err != nil {
		return nil, err
	}
	model, err := chain.New(body.Consist, body.Track, in.options.LongestStep)
	if err != nil {
		return nil, err
	}
	if w.Consist == nil {
		model.Restore(&in.start)
	} else {
		in.placeOtherTrain(model)
	}

	window := &Window{Body: body}
	// The span, the stretch of track that the detector maps forces on, is empty because a window keeps no such map.
	detector := detect.New(model, body, detect.Span{}, in.options.impactThreshold())
	for n, commands := range in.commands {
		recorded := &in.Recorded.Frames[n]
		for tick := range commands {
			midTick := recorded.Time - chain.Cycle + (float64(tick)+0.5)*chain.Tick
			now := simulate.HeadState(model, midTick)
			for _, change := range changes {
				change(&commands[tick], now)
			}
		}
		if recorded.Speed > movingSpeed && model.Speed() <= 0 { // it stopped sooner than recorded: do not roll back
			commands[0].Correction = simulate.HoldingCorrection(model, body)
		}
		if err := model.RunCycle(ctx, &commands); err != nil {
			return nil, err
		}
		window.addFrame(model, recorded.Time, &commands[0])
		detector.Read(recorded.Time, &commands)
	}
	if err := window.checkForces(); err != nil {
		return nil, err
	}
	if err := window.addFindings(ctx, detector, in.Trip.Quality); err != nil {
		return nil, err
	}
	return window, nil
}

// bodyFor gives the train of a what-if, on the incident's track.
func (in *Incident) bodyFor(w WhatIf) (*train.Body, error) {
	if w.Consist == nil {
		return in.Recorded.Body, nil
	}
	if err := w.Consist.Validate(); err != nil {
		return nil, err
	}
	if len(w.Consist.Vehicles) < 2 {
		return nil, errNoCouplers
	}
	return train.NewBody(w.Consist, in.Recorded.Body.Track), nil
}

// changesFor lists what a what-if does to each recorded command, in order.
func (in *Incident) changesFor(w WhatIf, consist *train.Consist) (changes []simulate.Change, err error) {
	if w.Controls != nil {
		byTable, err := simulate.ChangeByTable(w.Controls, consist)
		if err != nil {
			return nil, err
		}
		if start, end := w.Controls.Time[0], in.Recorded.end(); start >= end {
			return nil, fmt.Errorf("the controls start at %g s, after the window has ended at %.0f s; "+
				"count their times from the trip's start", start, end)
		}
		changes = append(changes, byTable)
	}
	if w.Eased {
		changes = append(changes, simulate.ChangeToRules(&in.commands[0][0], len(consist.Groups())))
	}
	return changes, nil
}

// placeOtherTrain starts another make-up where the recorded one was, in equilibrium under the first command.
func (in *Incident) placeOtherTrain(model *chain.Chain) {
	first, command := &in.Recorded.Frames[0], in.commands[0][0]
	model.Air.Settle(command.Air)
	if first.Speed < restingSpeed {
		model.PlaceAtRest(first.Along)
		return
	}
	// A frame is the end of its cycle, so the window starts one cycle's running before it.
	model.PlaceMoving(first.Along-first.Speed*chain.Cycle, first.Speed, command)
}

// addFindings diagnoses what a detector found in the window, as if its frames were a trip's points.
// The quality is that of the recorded trip.
func (w *Window) addFindings(ctx context.Context, detector *detect.Detector, quality Quality) error {
	points := make([]Point, len(w.Frames))
	for i, frame := range w.Frames {
		points[i] = Point{State: frame.State, Controls: frame.Controls}
	}
	result := Result{Body: w.Body, Runs: [][]Point{points}, Quality: quality}
	if err := result.addFindings(ctx, detector, detector.Detections()); err != nil {
		return err
	}
	w.Findings = result.Findings
	return nil
}
