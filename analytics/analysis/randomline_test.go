package analysis_test

// This file makes the random lines and trains that mirror_test.go runs in both directions.

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/train"
)

// line describes a railway by stretches, each with both of its ends,
// so that mirroring it shares no code with the model's own mirroring.
type line struct {
	start, end   float64
	slopes       []slopeStretch
	limits       []limitStretch
	curves       []train.Curve
	neutral      []train.NeutralSection
	restrictions []train.Restriction
}

type slopeStretch struct{ from, to, slope float64 }

type limitStretch struct{ from, to, rising, falling float64 }

func between(random *rand.Rand, low, high float64) float64 { return low + random.Float64()*(high-low) }

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// randomLine is 5 to 25 km long, and starts at zero, below it, or up to 19,000 km from it.
// Most have round posts, which are the ones that fall on the edges of an index.
func randomLine(random *rand.Rand) line {
	unit := oneOf(random, 0.001, 1, 1, 32, 50, 100)
	round := func(x float64) float64 { return math.Round(x/unit) * unit }
	var l line
	l.start = round(oneOf(random, 0, -2e4, 1e5, -1e6, 9e6, -1.9e7, 1.9e7) * between(random, 0.5, 1))
	l.end = l.start + round(between(random, 5e3, 25e3))
	cut := func(longest float64, add func(from, to float64)) {
		for from := l.start; from < l.end; {
			to := min(round(from+between(random, 100, longest)), l.end)
			add(from, to)
			from = to
		}
	}
	cut(2000, func(from, to float64) {
		l.slopes = append(l.slopes, slopeStretch{from: from, to: to, slope: between(random, -9, 9) * train.Permille})
	})
	limit := func() float64 { return float64(30+10*random.IntN(10)) * train.KMH }
	cut(1500, func(from, to float64) {
		rising := limit()
		falling := oneOf(random, rising, rising, limit())
		l.limits = append(l.limits, limitStretch{from: from, to: to, rising: rising, falling: falling})
	})
	cut(900, func(from, to float64) {
		switch random.IntN(40) {
		case 0:
			l.neutral = append(l.neutral, train.NeutralSection{From: from, To: min(from+50, to)})
		case 1, 2:
			direction := oneOf(random, 0, train.Rising, train.Falling)
			restriction := train.Restriction{From: from, To: to, Speed: 25 * train.KMH, Direction: direction}
			l.restrictions = append(l.restrictions, restriction)
		}
		if random.IntN(2) == 0 {
			radius := oneOf(random, -1.0, 1) * between(random, 250, 3000)
			transition := oneOf(random, 0, 40, 125, 300.0)
			l.curves = append(l.curves, train.Curve{From: from, To: to, Radius: radius, Transition: transition})
		}
	})
	return l
}

// mirrored gives the same ground with each position x at pivot − x.
func (l line) mirrored(pivot float64) line {
	m := line{start: pivot - l.end, end: pivot - l.start}
	for _, s := range slices.Backward(l.slopes) {
		m.slopes = append(m.slopes, slopeStretch{from: pivot - s.to, to: pivot - s.from, slope: -s.slope})
	}
	for _, s := range slices.Backward(l.limits) {
		limit := limitStretch{from: pivot - s.to, to: pivot - s.from, rising: s.falling, falling: s.rising}
		m.limits = append(m.limits, limit)
	}
	for _, c := range slices.Backward(l.curves) {
		curve := train.Curve{From: pivot - c.To, To: pivot - c.From, Radius: -c.Radius, Transition: c.Transition}
		m.curves = append(m.curves, curve)
	}
	for _, n := range slices.Backward(l.neutral) {
		m.neutral = append(m.neutral, train.NeutralSection{From: pivot - n.To, To: pivot - n.From})
	}
	for _, x := range slices.Backward(l.restrictions) {
		x.From, x.To, x.Direction = pivot-x.To, pivot-x.From, -x.Direction
		m.restrictions = append(m.restrictions, x)
	}
	return m
}

func (l line) route() *train.Route {
	route := &train.Route{End: l.end, Curves: l.curves, NeutralSections: l.neutral, Restrictions: l.restrictions}
	for _, s := range l.slopes {
		route.Gradients = append(route.Gradients, train.Gradient{From: s.from, Slope: s.slope})
	}
	for _, s := range l.limits {
		route.SpeedLimits = append(route.SpeedLimits, train.SpeedLimit{From: s.from, Speed: s.rising})
		if s.falling != s.rising {
			falling := train.SpeedLimit{From: s.from, Speed: s.falling, Direction: train.Falling}
			route.SpeedLimits = append(route.SpeedLimits, falling)
		}
	}
	return route
}

// randomTrainFile gives a multiple unit, or up to 45 wagons in blocks from empty to full.
// Some trains have a remote locomotive.
func randomTrainFile(random *rand.Rand) string {
	if random.IntN(6) == 0 {
		return `vehicles: [{type: ed4}]`
	}
	locomotive := oneOf(random, "es44dc", "sd70ace", "vl10", "traxx")
	rows := []string{fmt.Sprintf("{type: %s, count: 2}", locomotive)}
	for range 1 + random.IntN(3) {
		count, mass := 2+random.IntN(14), oneOf(random, 24, 60, 90)
		rows = append(rows, fmt.Sprintf("{type: gondola, count: %d, mass_t: %d}", count, mass))
	}
	if random.IntN(4) == 0 {
		rows = append(rows, fmt.Sprintf("{type: %s, remote_delay_s: 2}", locomotive))
	}
	gear := oneOf(random, "mt-2", "tf-880", "sh-2-v", "cushion-10", "uic-buffer")
	return fmt.Sprintf("{coupler: {gear: %s}, vehicles: [%s]}", gear, strings.Join(rows, ", "))
}
