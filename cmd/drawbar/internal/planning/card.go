package planning

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// RegimeCard is a plan as instructions to a driver.
type RegimeCard struct {
	Planned
	Amount
	RunTimeS float64 `json:"run_time_s"`
	// LateS is against the time asked for, and negative if early.
	LateS float64 `json:"late_s"`
	// PlanEnergyKWh is that of the plan for the same time, which may use any force at any moment.
	PlanEnergyKWh float64           `json:"plan_energy_kwh"`
	TopSpeedKMH   float64           `json:"top_speed_kmh,omitempty"`
	Instructions  []CardInstruction `json:"instructions"`
	Motors        *Motors           `json:"motors,omitempty"`
	Simulated     *Driven           `json:"simulated,omitempty"`
	Trajectory    []PlanPoint       `json:"trajectory"`

	card *optimizer.Card
}

// CardInstruction holds until the next.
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
	// LeastHold is in seconds. Delay is taken off the request's time; if that cannot be made up, the card is the fastest.
	LeastHold, Delay float64
	Prices           report.Prices
}

// WriteCard plans a regime card.
func WriteCard(
	ctx context.Context, body *train.Body, request optimizer.Request, options CardOptions,
) (*RegimeCard, error) {
	timed, due := request.Time > 0, request.Time-options.Delay
	if timed {
		request.Time = max(due, 1)
	}
	plan, err := optimizer.PlanContext(ctx, body, request)
	if errors.As(err, new(*optimizer.TimeError)) && options.Delay != 0 {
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
		Planned: newPlanned("Regime card", body, options.Prices), RunTimeS: rounded.To(card.Run.Time(), 1), PlanEnergyKWh: rounded.KWh(plan.Energy(body)),
		TopSpeedKMH: rounded.KMH(card.TopSpeed), Trajectory: pointsOf(body, card.Run), card: card,
	}
	c.Amount = c.amount(drawnOver(body, card.Run.States()))
	s := c.Sheet
	s.Verdict = fmt.Sprintf("From km %s to km %s in %s", postText(body, request.From), postText(body, request.To), phrase.Clock(c.RunTimeS))
	if timed {
		c.LateS = rounded.To(card.Run.Time()-due, 1)
		s.Verdict += ", " + lateness(c.LateS)
	}
	if s.Verdict += "."; c.TopSpeedKMH > 0 {
		s.Verdict += fmt.Sprintf(" Keep to %.0f km/h or less throughout.", c.TopSpeedKMH)
	}
	if c.LateS > 5 || c.LateS < -5 {
		c.Warnings = append(c.Warnings, "no card was found that keeps the time: this one arrives "+lateness(c.LateS))
	}
	if exit := card.Run[len(card.Run)-1].Speed; exit < request.ExitSpeed-train.KMH {
		c.Warnings = append(c.Warnings, fmt.Sprintf("the card ends at %.0f km/h, below the speed asked for", exit/train.KMH))
	}
	s.AddFact("Energy", "%s; with stepless control, %s", c.inFull(c.Amount), c.quantity(c.amount(plan.Energy(body))))
	plotSpeeds(s, body, card.Run.States(), speedCurve("Card", body, card.Run.States()), speedCurve("Stepless plan", body, plan.States()))
	c.Motors = plotMotors(s, body, card.Run, request.MotorRise)
	c.listInstructions(body)
	return c, nil
}

func (c *RegimeCard) listInstructions(body *train.Body) {
	run, list := c.card.Run, report.Listing{Title: "Instructions", Headings: []string{"From km", "After", "At km/h", "Controller", "Then"}}
	for k, in := range c.card.Instructions {
		end := len(run) - 1
		if k+1 < len(c.card.Instructions) {
			end = c.card.Instructions[k+1].Point
		}
		p, name, then := run[in.Point], "off", restraints(body, run[in.Point:end+1])
		if in.Notch > 0 {
			name = leadDrive(body.Consist).PositionName(in.Notch)
		}
		c.Instructions = append(c.Instructions, CardInstruction{
			metres(body, p.Along), rounded.To(post(body, p.Along), 3), rounded.To(p.Time, 1), rounded.To(run[end].Time-p.Time, 1), rounded.To(p.Speed/train.KMH, 1),
			in.Notch, name, strings.Join(append([]string{"controller " + name}, then...), "; "),
		})
		list.AddRow(postText(body, p.Along), phrase.Clock(p.Time), fmt.Sprintf("%.0f", p.Speed/train.KMH), name, strings.Join(then, "; "))
	}
	c.Sheet.Listings = []report.Listing{list}
}

// restraints puts into words where part of a card's run is held by a limit, or has no supply.
func restraints(body *train.Body, run optimizer.Trajectory) (words []string) {
	for _, dead := range body.Dead {
		if dead.To > run[0].Along+1 && dead.From < run[len(run)-1].Along-1 {
			words = append(words, fmt.Sprintf("neutral section from km %s to %s", postText(body, dead.From), postText(body, dead.To)))
		}
	}
	for first, i := 0, 1; i < len(run); i++ {
		from, to := run[first], run[i]
		if to.Regime == from.Regime && i+1 < len(run) {
			continue
		}
		switch first = i; {
		case from.Regime == optimizer.Brake && to.Speed == 0:
			words = append(words, fmt.Sprintf("brake from km %s to stop at km %s", postText(body, from.Along), postText(body, to.Along)))
		case from.Regime == optimizer.Brake:
			words = append(words, fmt.Sprintf("brake from km %s to %.0f km/h by km %s", postText(body, from.Along), to.Speed/train.KMH, postText(body, to.Along)))
		case from.Regime == optimizer.Hold:
			words = append(words, fmt.Sprintf("keep to %.0f km/h from km %s to %s", to.Speed/train.KMH, postText(body, from.Along), postText(body, to.Along)))
		}
	}
	return words
}

// Simulate drives the coupler model by the card, and adds how that went.
// It fails when the context ends or the model diverges. Any other trouble is a warning.
func (c *RegimeCard) Simulate(ctx context.Context, body *train.Body) error {
	result, err := c.card.ReplayContext(ctx, body)
	if ctx.Err() != nil || errors.Is(err, replay.ErrDiverged) {
		return cmp.Or(ctx.Err(), err)
	}
	if err != nil {
		c.Warnings = append(c.Warnings, "the card could not be simulated: "+err.Error())
		return nil //nolint:nilerr // the card holds without its simulation
	}
	c.Simulated = new(c.driven(result))
	c.Sheet.AddFact("Simulated", "%s with couplers and air brake, %s; forces up to %s kN draft and %s kN buff",
		phrase.Clock(c.Simulated.RunTimeS), c.quantity(c.Simulated.Amount), phrase.Number(c.Simulated.MaxDraftKN), phrase.Number(c.Simulated.MaxBuffKN))
	if n := len(c.Simulated.Breaches); n > 0 {
		c.Warnings = append(c.Warnings, fmt.Sprintf("in simulation a force limit is broken at km %.2f; see drawbar safe", c.Simulated.Breaches[0].Kilometre()))
	}
	return nil
}
