package result

import (
	"cmp"
	"fmt"
	"slices"
	"sort"

	"github.com/drawbar-rail/drawbar/analytics/internal/savings"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

// Advice is a stretch on which the plan coasts and the train was under power.
type Advice struct {
	FromM float64 `json:"from_m"`
	ToM   float64 `json:"to_m"`
	// SpeedKMH is the plan's speed where it starts to coast.
	SpeedKMH float64 `json:"speed_kmh"`
	// DrawnKWh is what the train drew there. It is not all saving: the plan may make up time elsewhere.
	DrawnKWh float64 `json:"drawn_kwh"`
	Text     string  `json:"text"`
}

// adviceOf lists the stretches that drew most, in the order in which the train meets them.
func adviceOf(body *train.Body, legs []savings.Leg) []Advice {
	const most, worthSaying = 5, 0.01 // share of the trip's traction
	advice, traction := []Advice{}, 0.0
	for _, leg := range legs {
		traction += savings.Total(leg.Recorded).Traction
	}
	for _, leg := range legs {
		if leg.Recommended == nil || savings.Total(leg.Recorded).Traction-savings.Total(leg.Recommended).Traction <= 2*worthSaying*traction {
			continue
		}
		for _, c := range coasts(leg.Recommended) {
			drawn := 0.0
			for _, step := range leg.Recorded[firstBeyond(leg.Recorded, c.from.Along):firstBeyond(leg.Recorded, c.to.Along)] {
				drawn += step.Work.Traction
			}
			if drawn > worthSaying/2*traction {
				advice = append(advice, c.advice(body, drawn/body.Efficiency))
			}
		}
	}
	slices.SortFunc(advice, func(a, b Advice) int { return cmp.Compare(b.DrawnKWh, a.DrawnKWh) })
	advice = advice[:min(len(advice), most)]
	slices.SortFunc(advice, func(a, b Advice) int { return cmp.Compare(body.Track.Along(a.FromM), body.Track.Along(b.FromM)) })
	return advice
}

func firstBeyond(steps []savings.Step, along float64) int {
	return sort.Search(len(steps), func(k int) bool { return steps[k].Along > along })
}

type coast struct{ from, to train.State }

func coasts(plan []savings.Step) []coast {
	const shortest = 200 // m, for a coast and for a break in one
	var found []coast
	for k := 1; k < len(plan); k++ {
		if plan[k].Regime != optimizer.Coast {
			continue
		}
		if n := len(found); n == 0 || plan[k-1].Along-found[n-1].to.Along > shortest {
			found = append(found, coast{from: plan[k-1].State})
		}
		found[len(found)-1].to = plan[k].State
	}
	return slices.DeleteFunc(found, func(c coast) bool { return c.to.Along-c.from.Along < shortest })
}

func (c coast) advice(body *train.Body, drawn float64) Advice {
	a := Advice{
		FromM: rounded.To(body.Track.Position(c.from.Along), 0), ToM: rounded.To(body.Track.Position(c.to.Along), 0),
		SpeedKMH: rounded.KMH(c.from.Speed), DrawnKWh: rounded.KWh(drawn),
	}
	post := func(position float64) float64 { return body.Track.Route.Post(position) / train.Kilometre }
	a.Text = fmt.Sprintf("Coast from km %.1f, at about %.0f km/h, to km %.1f. The train drew %s kWh there.",
		post(a.FromM), a.SpeedKMH, post(a.ToM), phrase.Number(a.DrawnKWh))
	return a
}
