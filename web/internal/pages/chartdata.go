package pages

import (
	"cmp"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// chartData is read by client/src/data.ts, which describes it.
type chartData struct {
	Direction   float64        `json:"direction"`
	KM          []float64      `json:"km"`
	Height      []float64      `json:"height"`
	Limit       []float64      `json:"limit"`
	Recorded    []float64      `json:"recorded"`
	Recommended []*float64     `json:"recommended"`
	Regime      []string       `json:"regime"`
	Excess      []float64      `json:"excess"`
	Stations    []chartStation `json:"stations"`
	Impacts     []chartImpact  `json:"impacts"`
	Forces      chartForces    `json:"forces"`
}

type chartStation struct {
	Name string  `json:"name"`
	KM   float64 `json:"km"`
}

type chartImpact struct {
	RunIn   bool    `json:"runIn"`
	At      float64 `json:"at"`
	Coupler int     `json:"coupler"`
}

type chartForces struct {
	From     float64 `json:"from"`
	Cell     float64 `json:"cell"`
	Couplers int     `json:"couplers"`
	LevelKN  float64 `json:"levelKn"`
	Levels   []byte  `json:"levels"`
}

func chartDataOf(trip *report.Trip) chartData {
	m := trip.ForceMap
	d := chartData{Direction: math.Copysign(1, m.CellM), Stations: []chartStation{}}
	along := func(position float64) float64 { return math.Round(d.Direction*position) / train.Kilometre }
	d.Forces = chartForces{along(m.FromM), along(m.CellM), m.Couplers, m.LevelKN, m.Levels}
	for _, p := range trip.Grid {
		km := along(p.PositionM)
		if n := len(d.KM); n > 0 && km < d.KM[n-1] {
			continue // the chart cannot run backward
		}
		var recommended *float64
		if p.Regime != "" {
			recommended = &p.Recommended.SpeedKMH
		}
		d.KM, d.Height, d.Limit = append(d.KM, km), append(d.Height, p.HeightM), append(d.Limit, p.LimitKMH)
		d.Recorded, d.Recommended, d.Regime = append(d.Recorded, p.Recorded.SpeedKMH), append(d.Recommended, recommended), append(d.Regime, p.Regime)
		d.Excess = append(d.Excess, math.Round(100*(p.Recorded.EnergyKWh-p.Recommended.EnergyKWh))/100)
	}
	for _, s := range trip.Stations {
		d.Stations = append(d.Stations, chartStation{s.Name, along(s.PositionM)})
	}
	slices.SortFunc(d.Stations, func(a, b chartStation) int { return cmp.Compare(a.KM, b.KM) })
	d.Impacts = impactsOf(trip.Analysis.Findings, func(f report.Finding) float64 { return along(f.PositionM) })
	return d
}

// impactsOf places the run-ins and run-outs on a chart's axis.
func impactsOf(findings []report.Finding, at func(report.Finding) float64) []chartImpact {
	impacts := []chartImpact{}
	for _, f := range findings {
		if f.Kind == replay.RunIn || f.Kind == replay.RunOut {
			impacts = append(impacts, chartImpact{f.Kind == replay.RunIn, at(f), f.Coupler})
		}
	}
	return impacts
}
