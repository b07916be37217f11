package planning

import (
	"slices"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

// Motors gives the peaks of a run, for an electric train that describes its motors.
type Motors struct {
	MaxRiseK         float64 `json:"max_rise_k"`
	LimitK           float64 `json:"limit_k"`
	PositionM        float64 `json:"position_m"`
	MaxMotorCurrentA float64 `json:"max_motor_current_a"`
	// MaxLineCurrentA is the power that is drawn over the line's voltage.
	MaxLineCurrentA float64 `json:"max_line_current_a,omitempty"`
}

func leadDrive(c *train.Consist) *train.Drive {
	for i := range c.Vehicles {
		if d := c.Vehicles[i].Traction; d != nil {
			return d
		}
	}
	return nil
}

// plotMotors adds the heat of a run to a sheet. It gives nil for a train that does not describe their heating.
func plotMotors(s *report.Sheet, body *train.Body, run optimizer.Trajectory, start float64) *Motors {
	heat := optimizer.HeatOf(body, run, start)
	if heat.Limit == 0 {
		return nil
	}
	m := &Motors{MaxRiseK: rounded.To(heat.Peak, 1), LimitK: heat.Limit, PositionM: metres(body, heat.Along), MaxMotorCurrentA: rounded.To(slices.Max(heat.Current), 0)}
	for i, voltage := 1, leadDrive(body.Consist).Voltage; i < len(run) && voltage > 0; i++ {
		dt := run[i].Time - run[i-1].Time
		m.MaxLineCurrentA = max(m.MaxLineCurrentA, rounded.To(body.SourceEnergy(body.Work(run[i-1].State, run[i].State), dt)/dt/voltage, 0))
	}
	s.AddFact("Motors", "%.0f K above the air at km %s, of %.0f K allowed; up to %.0f A", heat.Peak, postText(body, heat.Along), heat.Limit, m.MaxMotorCurrentA)
	limit := byKilometre("Limit", body, run.States(), func(int) float64 { return heat.Limit })
	limit.Guide = true
	s.Plots = append(s.Plots, report.Plot{Title: "Motor temperature rise", X: "km", Y: "K",
		Curves: []report.PlotCurve{byKilometre("Rise", body, run.States(), func(i int) float64 { return heat.Rise[i] }), limit}})
	return m
}
