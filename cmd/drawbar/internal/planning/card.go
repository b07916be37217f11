package planning

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// RegimeCard is the result of `drawbar card`: a plan as instructions to a driver.
type RegimeCard struct {
	Base
	Amount
	RunTimeS float64 `json:"run_time_s"`
	// LateS is the running time less the time asked for, and so is negative if the card arrives early.
	LateS float64 `json:"late_s"`
	// PlanEnergyKWh is the energy of the best plan for the same running time. Unlike the card, that plan is not held to
	// notches, and may change its force at any moment.
	PlanEnergyKWh float64 `json:"plan_energy_kwh"`
	// TopSpeedKMH is a speed limit that the card adds if the train would arrive early however much it coasted, as on
	// a long descent. Otherwise it is zero.
	TopSpeedKMH  float64           `json:"top_speed_kmh,omitempty"`
	Instructions []CardInstruction `json:"instructions"`
	Motors       *Motors           `json:"motors,omitempty"`
	Simulated    *SimulatedRun     `json:"simulated,omitempty"`
	Trajectory   []PlanPoint       `json:"trajectory"`

	planned *optimizer.Card // the optimizer's card, in SI units
}

// CardInstruction is a notch to take up at a place, and to hold until the next instruction.
type CardInstruction struct {
	PositionM float64 `json:"position_m"`
	PostKM    float64 `json:"post_km"`
	TimeS     float64 `json:"time_s"`
	HoldS     float64 `json:"hold_s"`
	SpeedKMH  float64 `json:"speed_kmh"`
	Notch     int     `json:"notch"`
	// Controller is the notch's name, and Text the whole instruction, with any braking.
	Controller string `json:"controller"`
	Text       string `json:"text"`
}

// CardOptions are what a card needs beside its request.
type CardOptions struct {
	// LeastHold is the shortest time in one notch, in seconds.
	LeastHold float64
	// Delay, in seconds, is taken off the request's time. If it cannot be made up, the card is for the fastest run.
	Delay  float64
	Prices report.Prices
}

// cardTimeTolerance is how early or late a card may arrive without a warning, in seconds. It is a judgement, not a
// measured value.
const cardTimeTolerance = 5

// WriteCard plans a regime card.
func WriteCard(
	ctx context.Context, body *train.Body, request optimizer.Request, options CardOptions,
) (*RegimeCard, error) {
	hasTime := request.Time > 0
	due := request.Time - options.Delay
	if hasTime {
		request.Time = max(due, 1) // a time of zero would ask for the fastest run
	}
	plan, err := optimizer.PlanContext(ctx, body, request)
	if errors.As(err, new(*optimizer.TimeError)) && options.Delay != 0 {
		// The delay cannot be made up, so ask for the fastest run.
		request.Time = 0
		plan, err = optimizer.PlanContext(ctx, body, request)
	}
	if err != nil {
		return nil, err
	}
	card, err := optimizer.PlanCardContext(ctx, body, request, options.LeastHold)
	if err != nil {
		return nil, err
	}

	c := &RegimeCard{
		Base:          newBase("Regime card", body, options.Prices),
		RunTimeS:      rounded.To(card.Run.Time(), 1),
		PlanEnergyKWh: rounded.KWh(plan.Energy(body)),
		TopSpeedKMH:   rounded.KMH(card.TopSpeed),
		Trajectory:    planPoints(body, card.Run),
		planned:       card,
	}
	states := card.Run.States()
	c.Amount = c.amount(energyDrawn(body, states))
	if hasTime {
		c.LateS = rounded.To(card.Run.Time()-due, 1)
	}
	if math.Abs(c.LateS) > cardTimeTolerance {
		c.warnf("no card was found that keeps the time: this one arrives %s", latenessText(c.LateS))
	}
	// Warn if the speed at the end is more than 1 km/h below the one asked for. train.KMH is that 1 km/h, in m/s.
	if exit := states[len(states)-1].Speed; exit < request.ExitSpeed-train.KMH {
		c.warnf("the card ends at %.0f km/h, below the speed asked for", exit/train.KMH)
	}

	c.Sheet.Verdict = c.headline(body, request, hasTime)
	c.Sheet.AddFact("Energy", "%s; with stepless control, %s",
		c.costText(c.Amount), c.energyText(c.amount(plan.Energy(body))))
	addSpeedPlots(c.Sheet, body, states,
		speedCurve("Card", body, states), speedCurve("Stepless plan", body, plan.States()))
	c.Motors = addMotors(c.Sheet, body, card.Run, request.MotorRise)
	c.addInstructions(body)
	return c, nil
}

// headline is the first sentence of the sheet, which is the result as people read it. hasTime says that a running time
// was asked for.
func (c *RegimeCard) headline(body *train.Body, request optimizer.Request, hasTime bool) string {
	text := fmt.Sprintf("From km %s to km %s in %s",
		postText(body, request.From), postText(body, request.To), phrase.Clock(c.RunTimeS))
	if hasTime {
		text += ", " + latenessText(c.LateS)
	}
	text += "."
	if c.TopSpeedKMH > 0 {
		text += fmt.Sprintf(" Keep to %.0f km/h or less throughout.", c.TopSpeedKMH)
	}
	return text
}

// addInstructions puts the card's instructions into words, in the result and on its sheet.
func (c *RegimeCard) addInstructions(body *train.Body) {
	run, instructions := c.planned.Run, c.planned.Instructions
	list := report.Listing{
		Title:    "Instructions",
		Headings: []string{"From km", "After", "At km/h", "Controller", "Then"},
	}
	for k, instruction := range instructions {
		// last is the index of the point at which this instruction ends.
		last := len(run) - 1
		if k+1 < len(instructions) {
			last = instructions[k+1].Point
		}
		start := run[instruction.Point]
		notchName := "off"
		if instruction.Notch > 0 {
			notchName = leadDrive(body.Consist).PositionName(instruction.Notch)
		}
		notes := drivingNotes(body, run[instruction.Point:last+1])
		c.Instructions = append(c.Instructions, CardInstruction{
			PositionM:  positionM(body, start.Along),
			PostKM:     rounded.To(postKM(body, start.Along), 3),
			TimeS:      rounded.To(start.Time, 1),
			HoldS:      rounded.To(run[last].Time-start.Time, 1),
			SpeedKMH:   rounded.To(start.Speed/train.KMH, 1),
			Notch:      instruction.Notch,
			Controller: notchName,
			Text:       strings.Join(append([]string{"controller " + notchName}, notes...), "; "),
		})
		list.AddRow(postText(body, start.Along), phrase.Clock(start.Time), fmt.Sprintf("%.0f", start.Speed/train.KMH),
			notchName, strings.Join(notes, "; "))
	}
	c.Sheet.Listings = []report.Listing{list}
}

// drivingNotes says where, in a part of a card's run, there is a neutral section, a speed to keep to, or braking.
func drivingNotes(body *train.Body, run optimizer.Trajectory) (notes []string) {
	const minOverlap = 1 // m; a neutral section that only touches this part belongs to another
	// Dead lists the stretches in which the train has no power, because of a neutral section.
	for _, neutral := range body.Dead {
		if neutral.To > run[0].Along+minOverlap && neutral.From < run[len(run)-1].Along-minOverlap {
			notes = append(notes, fmt.Sprintf("neutral section from km %s to %s",
				postText(body, neutral.From), postText(body, neutral.To)))
		}
	}
	// Go through the run by stretches of one regime: power, holding speed, coasting or braking. A stretch starts at
	// run[first], and ends at run[i] when the regime changes there or the run ends.
	first := 0
	for i := 1; i < len(run); i++ {
		from, to := run[first], run[i]
		if to.Regime == from.Regime && i+1 < len(run) {
			continue
		}
		first = i
		fromKM, toKM, kmh := postText(body, from.Along), postText(body, to.Along), to.Speed/train.KMH
		switch {
		case from.Regime == optimizer.Brake && to.Speed == 0:
			notes = append(notes, fmt.Sprintf("brake from km %s to stop at km %s", fromKM, toKM))
		case from.Regime == optimizer.Brake:
			notes = append(notes, fmt.Sprintf("brake from km %s to %.0f km/h by km %s", fromKM, kmh, toKM))
		case from.Regime == optimizer.Hold:
			notes = append(notes, fmt.Sprintf("keep to %.0f km/h from km %s to %s", kmh, fromKM, toKM))
		}
	}
	return notes
}

// Simulate drives the coupler model by the card, and adds how that went.
// It fails when the context ends or the model diverges. Any other trouble is a warning.
func (c *RegimeCard) Simulate(ctx context.Context, body *train.Body) error {
	result, err := c.planned.ReplayContext(ctx, body)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if errors.Is(err, replay.ErrDiverged) {
		return err
	}
	if err != nil {
		c.warnf("the card could not be simulated: %v", err)
		return nil
	}
	run := c.simulatedRun(result)
	c.Simulated = &run
	c.Sheet.AddFact("Simulated", "%s with couplers and air brake, %s; forces up to %s kN draft and %s kN buff",
		phrase.Clock(run.RunTimeS), c.energyText(run.Amount),
		phrase.Number(run.MaxDraftKN), phrase.Number(run.MaxBuffKN))
	if len(run.Breaches) > 0 {
		c.warnf("in simulation a force limit is broken at km %.2f; see drawbar safe", run.Breaches[0].Kilometre())
	}
	return nil
}
