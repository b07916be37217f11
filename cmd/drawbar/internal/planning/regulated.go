package planning

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

// Regulated is a plan as the speed regulator follows it, beside the same regulator holding one speed.
type Regulated struct {
	Planned
	Amount
	RunTimeS         float64      `json:"run_time_s"`
	MaxSpeedErrorKMH float64      `json:"max_speed_error_kmh"`
	ConstantSpeed    *Alternative `json:"constant_speed,omitempty"`
}

// Regulate follows the plan for a request. One that starts and ends at one speed is by default given the time
// that holding that speed takes, and is then compared with holding it.
func Regulate(
	ctx context.Context, body *train.Body, request optimizer.Request, prices report.Prices,
) (*Regulated, error) {
	steady := request.EntrySpeed > 0 && request.EntrySpeed == request.ExitSpeed && request.Time == 0
	if steady {
		request.Time = (request.To - request.From) / request.EntrySpeed
	}
	plan, err := optimizer.PlanContext(ctx, body, request)
	if err != nil {
		return nil, err
	}
	run, err := optimizer.RegulateContext(ctx, body, plan.States())
	if err != nil {
		return nil, err
	}
	end, energy := run[len(run)-1], drawnOver(body, run)
	if end.Along < request.To-5 {
		return nil, errors.New("under the regulator the train comes to a stand at km " + postText(body, end.Along))
	}
	r := &Regulated{Planned: newPlanned("Speed regulator", body, prices), RunTimeS: rounded.To(end.Time, 1)}
	r.Amount = r.amount(energy)
	for _, state := range run {
		r.MaxSpeedErrorKMH = max(r.MaxSpeedErrorKMH, rounded.KMH(math.Abs(state.Speed-plan.At(state.Along).Speed)))
	}
	r.Sheet.Verdict = fmt.Sprintf("In simulation the regulator follows the plan within %.1f km/h, arrives %s, and takes %s.",
		r.MaxSpeedErrorKMH, lateness(end.Time-plan.Time()), r.inFull(r.Amount))
	curves := []report.PlotCurve{speedCurve("Regulated", body, run)}
	if steady {
		held, err := optimizer.RegulateContext(ctx, body, []train.State{plan[0].State, plan[len(plan)-1].State})
		if err != nil {
			return nil, err
		}
		r.ConstantSpeed, curves = r.alternative("constant speed", drawnOver(body, held), energy), append(curves, speedCurve("Constant", body, held))
		if late := held[len(held)-1].Time - request.Time; late > 1 || overspeed(body, held) > 0.5 {
			r.Warnings = append(r.Warnings, "the train cannot hold that speed throughout, for want of power or within the limits, so the comparison is not like with like")
		}
	}
	plotSpeeds(r.Sheet, body, run, curves...)
	return r, nil
}
