package analytics

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/analytics/handling"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/replay"
)

// Lesson is one thing worth changing.
type Lesson struct {
	// Topic is "smoothness", "handling" or "energy".
	Topic string `json:"topic"`
	// Advice says what to do, and Evidence what was seen.
	Advice   string `json:"advice"`
	Evidence string `json:"evidence"`
	// Places are where it mattered most, three at most.
	Places []Place `json:"places"`
}

// Place is somewhere on a line, with the trip that shows the matter best. KM is as the posts read.
type Place struct {
	Line      string  `json:"line"`
	Direction string  `json:"direction"`
	KM        float64 `json:"km"`
	Times     int     `json:"times"`
	TripID    string  `json:"trip_id"`
}

// The topics. Safety comes before money.
const smoothness, rules, energy = "smoothness", "handling", "energy"

// habit gathers the occasions for one lesson. Weights compare only within a topic.
type habit struct {
	topic, advice string
	weight        float64
	occasions     []occasion
	cost          report.Cost
}

type occasion struct {
	Place
	badness float64
	words   string
}

// teacher finds habits in trips.
type teacher struct {
	settings Settings
	reviews  reviews
	habits   map[string]*habit
}

func (t *teacher) note(d *digest, key, topic, advice string, weight, position float64, o occasion) *habit {
	h := cmp.Or(t.habits[key], &habit{topic: topic, advice: advice})
	o.Place = Place{d.Trip.Route, d.Direction, d.kilometre(position), 1, d.Trip.ID}
	t.habits[key], h.weight, h.occasions = h, h.weight+weight, append(h.occasions, o)
	return h
}

func (t *teacher) forgiven(d *digest, kind replay.Kind, time float64) bool {
	verdict := t.reviews.of(findingID(d.Trip.ID, kind, time)).Verdict
	return verdict == Excused || verdict == Dismissed
}

// observe takes in a trip, and counts its breaches of the rules.
func (t *teacher) observe(d *digest) (breaches int) {
	sure := d.Quality.Energy != report.Low
	for _, f := range d.Findings {
		t.noteForce(d, f)
	}
	thresholds := t.settings.ThresholdsOf(d.Trip.Depot)
	for rule, episodes := range d.Handling {
		for _, e := range episodes {
			if thresholds.Broken(rule, e) && (rule != handling.Overspeed || sure && !t.forgiven(d, replay.Overspeed, e.TimeS)) {
				t.note(d, "rule "+string(rule), rules, thresholds.Asks(rule)+".", weightOf(rule, e), e.PositionM, occasion{badness: rule.Badness(e.Size), words: rule.Describe(e)})
				breaches++
			}
		}
	}
	for _, a := range d.Advice {
		if sure {
			t.noteCoast(d, a)
		}
	}
	return breaches
}

// weightOf lets an overspeed weigh its km/h, so that a bad one outweighs many a hasty hand.
func weightOf(rule handling.Rule, e handling.Episode) float64 {
	switch rule {
	case handling.Overspeed:
		return e.Size
	case handling.NotchJump:
		return 1
	default:
		return 4
	}
}

// noteForce passes over what a driver could not have done otherwise, and gives less weight to a cause that was not recorded.
func (t *teacher) noteForce(d *digest, f report.Finding) {
	unteachable := []replay.Cause{"", replay.EmergencyBrake, replay.Rebound, replay.EmptiesAheadOfLoads}
	if f.Confidence == report.Low || slices.Contains(unteachable, f.Cause) || t.forgiven(d, f.Kind, f.TimeS) {
		return
	}
	weight, words := math.Pow(3, float64(slices.Index(severities, f.Severity))), fmt.Sprintf("%s kN (%s), set off by %s", phrase.Number(f.ForceKN), f.Kind, f.CauseInWords())
	if f.CauseInferred(d.Quality) {
		weight, words = weight/4, words+", as inferred from the motion"
	}
	t.note(d, string(f.Cause), smoothness, f.Remedy, weight, f.PositionM, occasion{badness: f.ForceKN, words: words})
}

// noteCoast joins the coasts that start within about the same 2 km.
func (t *teacher) noteCoast(d *digest, a report.Advice) {
	cost := weightsOf(t.settings.Prices).Of(a.DrawnKWh, d.Litres(a.DrawnKWh))
	advice := fmt.Sprintf("Coast from km %.1f, at about %.0f km/h, to km %.1f.", d.kilometre(a.FromM), a.SpeedKMH, d.kilometre(a.ToM))
	h := t.note(d, fmt.Sprint("coast ", d.Trip.Route, d.Direction, math.Round(a.FromM/2000)), energy, advice, cost.Money, a.FromM, occasion{badness: cost.Money})
	h.cost.ElectricKWh, h.cost.FuelL = h.cost.ElectricKWh+cost.ElectricKWh, h.cost.FuelL+cost.FuelL
}

// lessons takes the weightiest habit of each topic, then the next of each.
func (t *teacher) lessons() []Lesson {
	const most = 3
	keys := slices.SortedFunc(maps.Keys(t.habits), func(a, b string) int {
		return cmp.Or(cmp.Compare(t.habits[b].weight, t.habits[a].weight), cmp.Compare(a, b))
	})
	lessons := []Lesson{}
	for turn := 0; len(keys) > 0 && len(lessons) < most; turn++ {
		topic := []string{smoothness, rules, energy}[turn%3]
		if i := slices.IndexFunc(keys, func(key string) bool { return t.habits[key].topic == topic }); i >= 0 {
			lessons, keys = append(lessons, t.habits[keys[i]].lesson()), slices.Delete(keys, i, i+1)
		}
	}
	return lessons
}

func (h *habit) lesson() Lesson {
	const mostPlaces, samePlace = 3, 1.0 // km
	l := Lesson{Topic: h.topic, Advice: h.advice}
	times := map[int]string{1: "once", 2: "twice"}[len(h.occasions)]
	times = cmp.Or(times, fmt.Sprint(len(h.occasions), " times"))
	if h.topic == energy {
		var drawn []string
		if h.cost.ElectricKWh > 0 {
			drawn = append(drawn, phrase.Number(h.cost.ElectricKWh)+" kWh")
		}
		if h.cost.FuelL > 0 {
			drawn = append(drawn, phrase.Number(h.cost.FuelL)+" litres")
		}
		l.Evidence = fmt.Sprintf("The train was under power there %s, and drew %s, where the plan coasts and keeps the same time.", times, strings.Join(drawn, " and "))
		l.Places = []Place{h.occasions[0].Place} // the one that the advice is from
		l.Places[0].Times = len(h.occasions)
		return l
	}
	slices.SortStableFunc(h.occasions, func(a, b occasion) int { return cmp.Compare(b.badness, a.badness) })
	l.Evidence = fmt.Sprintf("Seen %s. The worst: %s.", times, h.occasions[0].words)
	if len(h.occasions) == 1 {
		l.Evidence = "Seen once: " + h.occasions[0].words + "."
	}
	for _, o := range h.occasions {
		if i := slices.IndexFunc(l.Places, func(p Place) bool {
			return p.Line == o.Line && p.Direction == o.Direction && math.Abs(p.KM-o.KM) <= samePlace
		}); i >= 0 {
			l.Places[i].Times++
		} else {
			l.Places = append(l.Places, o.Place)
		}
	}
	slices.SortStableFunc(l.Places, func(a, b Place) int { return cmp.Compare(b.Times, a.Times) })
	l.Places = l.Places[:min(len(l.Places), mostPlaces)]
	return l
}
