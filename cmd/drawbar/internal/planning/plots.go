package planning

// This file plots runs against distance, and turns a distance along the track into what people read. A distance along
// the track grows in the direction of travel, whichever way the route's positions run.

import (
	"fmt"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/train"
)

// postKM is what the kilometre posts read at a distance along the track.
func postKM(body *train.Body, along float64) float64 {
	return body.Track.Route.Post(body.Track.Position(along)) / train.Kilometre
}

// postText writes postKM with two decimals.
func postText(body *train.Body, along float64) string {
	return fmt.Sprintf("%.2f", postKM(body, along))
}

// positionM is the position on the route, to a tenth of a metre, at a distance along the track.
func positionM(body *train.Body, along float64) float64 {
	return rounded.To(body.Track.Position(along), 1)
}

// curveByKilometre plots a value against the position in kilometres. The function value gives it for state i of the
// run.
func curveByKilometre(name string, body *train.Body, run []train.State, value func(i int) float64) report.PlotCurve {
	curve := report.PlotCurve{Name: name}
	for i, state := range run {
		km := body.Track.Position(state.Along) / train.Kilometre
		curve.Points = append(curve.Points, train.Point{X: km, Y: value(i)})
	}
	return curve
}

func speedCurve(name string, body *train.Body, run []train.State) report.PlotCurve {
	return curveByKilometre(name, body, run, func(i int) float64 { return run[i].Speed / train.KMH })
}

// addSpeedPlots adds two plots over the extent of a run. One has the given speeds and the speed limit, and the other
// has the height of the track.
func addSpeedPlots(sheet *report.Sheet, body *train.Body, run []train.State, speeds ...report.PlotCurve) {
	const samples = 800 // about one for each pixel of a plot's width
	from, to := run[0].Along, run[len(run)-1].Along
	places := make([]train.State, samples+1)
	for i := range places {
		places[i].Along = from + (to-from)*float64(i)/samples
	}
	limit := curveByKilometre("Limit", body, places, func(i int) float64 {
		return body.Limit(places[i].Along) / train.KMH
	})
	limit.Guide = true // drawn faintly
	height := curveByKilometre("Rail", body, places, func(i int) float64 { return body.Track.Height(places[i].Along) })
	sheet.Plots = append(sheet.Plots,
		report.Plot{Title: "Speed", X: "km", Y: "km/h", Curves: append(speeds, limit)},
		report.Plot{Title: "Profile", X: "km", Y: "m", Curves: []report.PlotCurve{height}},
	)
}
