package planning

import (
	"fmt"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/train"
)

// post is what the kilometre posts read at a distance along the track.
func post(body *train.Body, along float64) float64 {
	return body.Track.Route.Post(body.Track.Position(along)) / train.Kilometre
}

func postText(body *train.Body, along float64) string { return fmt.Sprintf("%.2f", post(body, along)) }

func metres(body *train.Body, along float64) float64 {
	return rounded.To(body.Track.Position(along), 1)
}

// byKilometre draws a figure of each state of a run against its position.
func byKilometre(name string, body *train.Body, run []train.State, figure func(i int) float64) report.PlotCurve {
	curve := report.PlotCurve{Name: name}
	for i, state := range run {
		curve.Points = append(curve.Points, train.Point{X: body.Track.Position(state.Along) / train.Kilometre, Y: figure(i)})
	}
	return curve
}

func speedCurve(name string, body *train.Body, run []train.State) report.PlotCurve {
	return byKilometre(name, body, run, func(i int) float64 { return run[i].Speed / train.KMH })
}

// plotSpeeds adds some curves of speed with the limit, and under them the line's profile, over the extent of a run.
func plotSpeeds(s *report.Sheet, body *train.Body, run []train.State, curves ...report.PlotCurve) {
	const samples = 800
	from, to := run[0].Along, run[len(run)-1].Along
	places := make([]train.State, samples+1)
	for i := range places {
		places[i].Along = from + (to-from)*float64(i)/samples
	}
	limit := byKilometre("Limit", body, places, func(i int) float64 { return body.Limit(places[i].Along) / train.KMH })
	height := byKilometre("Rail", body, places, func(i int) float64 { return body.Track.Height(places[i].Along) })
	limit.Guide = true
	s.Plots = append(s.Plots, report.Plot{Title: "Speed", X: "km", Y: "km/h", Curves: append(curves, limit)}, report.Plot{Title: "Profile", X: "km", Y: "m", Curves: []report.PlotCurve{height}})
}
