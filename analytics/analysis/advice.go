package analysis

// This file finds a trip's advice: the stretches on which the plan coasts and the train was under power. The plan is
// the optimizer's least-energy run over a leg, which is the part of a trip between two stops.

import (
	"cmp"
	"slices"
	"sort"

	"github.com/drawbar-rail/drawbar/analytics/internal/result"
	"github.com/drawbar-rail/drawbar/analytics/internal/savings"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

// These limits keep the advice to what is worth a driver's attention. All are judgements, not measured values.
const (
	// mostAdvice is the number of stretches that one trip lists.
	mostAdvice = 5
	// leastLegSaving is what a leg's plan must save for the leg to get any advice.
	leastLegSaving = 0.02 // share of the trip's traction
	// leastCoastTraction is the least traction that the train must have used on a stretch for it to get advice.
	leastCoastTraction = 0.005 // share of the trip's traction
	// shortestCoast is the least length of a stretch of coasting.
	shortestCoast = 200 // m
	// longestInterruption is the longest break in coasting that still counts as part of one stretch.
	longestInterruption = 200 // m
)

// addAdvice picks, from the stretches on which the train should have coasted, those on which it drew the most energy.
// It lists them in the order of travel.
func addAdvice(a *result.Analysis, body *train.Body, legs []savings.Leg) {
	advice := allAdvice(body, legs)
	slices.SortFunc(advice, func(x, y result.Advice) int { return cmp.Compare(y.DrawnKWh, x.DrawnKWh) })
	advice = advice[:min(len(advice), mostAdvice)]
	slices.SortFunc(advice, func(x, y result.Advice) int {
		return cmp.Compare(body.Track.Along(x.FromM), body.Track.Along(y.FromM))
	})
	for i := range advice {
		advice[i].Text = a.Sentences.Keep(adviceSentence(body.Track.Route, advice[i]))
	}
	a.Advice = advice
}

// allAdvice lists every stretch that is worth advice, as yet with no text.
func allAdvice(body *train.Body, legs []savings.Leg) []result.Advice {
	tripTraction := 0.0
	for _, leg := range legs {
		tripTraction += savings.TotalWork(leg.Recorded).Traction
	}
	advice := []result.Advice{}
	for _, leg := range legs {
		saved := savings.TotalWork(leg.Recorded).Traction - savings.TotalWork(leg.Recommended).Traction
		if leg.Recommended == nil || saved <= leastLegSaving*tripTraction {
			continue
		}
		for _, c := range coasts(leg.Recommended) {
			traction := tractionBetween(leg.Recorded, c.from.Along, c.to.Along)
			if traction > leastCoastTraction*tripTraction {
				advice = append(advice, result.Advice{
					FromM:    rounded.To(body.Track.Position(c.from.Along), 0),
					ToM:      rounded.To(body.Track.Position(c.to.Along), 0),
					SpeedKMH: rounded.KMH(c.from.Speed),
					DrawnKWh: rounded.KWh(traction / body.Efficiency),
				})
			}
		}
	}
	return advice
}

// coast is a stretch on which a plan coasts.
type coast struct{ from, to train.State }

// coasts lists a plan's stretches of coasting. It joins them across short breaks, and leaves out the short ones.
func coasts(plan []savings.Step) []coast {
	var found []coast
	for k := 1; k < len(plan); k++ {
		if plan[k].Regime != optimizer.Coast {
			continue
		}
		if len(found) == 0 || plan[k-1].Along-found[len(found)-1].to.Along > longestInterruption {
			found = append(found, coast{from: plan[k-1].State})
		}
		found[len(found)-1].to = plan[k].State
	}
	return slices.DeleteFunc(found, func(c coast) bool { return c.to.Along-c.from.Along < shortestCoast })
}

// tractionBetween is the work at the wheels, in J, of the steps that end between two distances.
func tractionBetween(steps []savings.Step, from, to float64) float64 {
	firstBeyond := func(along float64) int {
		return sort.Search(len(steps), func(k int) bool { return steps[k].Along > along })
	}
	return savings.TotalWork(steps[firstBeyond(from):firstBeyond(to)]).Traction
}

func adviceSentence(route *train.Route, advice result.Advice) phrase.Sentence {
	post := func(position float64) phrase.Quantity {
		return phrase.Post.Fixed(route.Post(position)/train.Kilometre, 1)
	}
	return phrase.Format("Coast from %s, at about %s, to %s. The train drew %s kWh there.",
		post(advice.FromM), phrase.KMH.Fixed(advice.SpeedKMH, 0), post(advice.ToM), phrase.Number(advice.DrawnKWh))
}
