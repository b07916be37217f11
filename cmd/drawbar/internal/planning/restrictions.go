package planning

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

// RestrictionStudy ranks a line's speed restrictions by what each costs one train.
type RestrictionStudy struct {
	Planned
	RunTimeS     float64           `json:"run_time_s"`
	Restrictions []RestrictionCost `json:"restrictions"`
}

// RestrictionCost is what lifting one restriction, alone, would save: time from the fastest run, or energy at the same running time.
type RestrictionCost struct {
	// Kind is "permanent" or "temporary".
	Kind     string  `json:"kind"`
	FromM    float64 `json:"from_m"`
	ToM      float64 `json:"to_m"`
	LimitKMH float64 `json:"limit_kmh"`
	TimeS    float64 `json:"time_s"`
	Amount

	lifted *train.Route
}

// usualMargin is the running time over the fastest that a study takes where none is given.
const usualMargin = 1.1

// StudyRestrictions takes the route with its restrictions not yet laid in. Those that are in force at departure count;
// with no departure, all do.
func StudyRestrictions(
	ctx context.Context, consist *train.Consist, track *train.Track, departure time.Time,
	request optimizer.Request, prices report.Prices,
) (*RestrictionStudy, error) {
	route := *track.Route
	if route.Restrictions = slices.Clone(route.Restrictions); departure.IsZero() {
		for i := range route.Restrictions {
			route.Restrictions[i].Since, route.Restrictions[i].Until = time.Time{}, time.Time{}
		}
	}
	duration := time.Duration(request.Time) * time.Second
	run := func(r *train.Route) (body *train.Body, fastest, energy float64, err error) {
		body = train.NewBody(consist, train.NewTrack(r.During(departure, duration), track.Direction))
		flatOut := request
		flatOut.Time = 0
		plan, err := optimizer.PlanContext(ctx, body, flatOut)
		if err != nil {
			return nil, 0, 0, err
		}
		fastest, request.Time = plan.Time(), cmp.Or(request.Time, usualMargin*plan.Time())
		if plan, err = optimizer.PlanContext(ctx, body, request); err != nil {
			return nil, 0, 0, err
		}
		return body, fastest, plan.Energy(body), nil
	}
	body, fastest, energy, err := run(&route)
	if err != nil {
		return nil, err
	}
	s := &RestrictionStudy{newPlanned("Cost of speed restrictions", body, prices), rounded.To(request.Time, 1), []RestrictionCost{}}
	for _, x := range slices.Concat(permanentRestrictions(&route, track.Direction), temporaryRestrictions(&route, track.Direction, departure, duration)) {
		if a, b := track.Along(x.FromM), track.Along(x.ToM); max(a, b)+consist.Length() <= request.From || min(a, b) >= request.To {
			continue
		}
		_, sooner, less, err := run(x.lifted)
		if err != nil {
			return nil, err
		}
		x.TimeS, x.Amount = rounded.To(fastest-sooner, 1), s.amount(energy-less)
		s.Restrictions = append(s.Restrictions, x)
	}
	slices.SortStableFunc(s.Restrictions, func(a, b RestrictionCost) int {
		return cmp.Or(cmp.Compare(b.EnergyKWh, a.EnergyKWh), cmp.Compare(b.TimeS, a.TimeS))
	})
	s.fillSheet()
	return s, nil
}

func (s *RestrictionStudy) fillSheet() {
	list := report.Listing{Title: "From the dearest", Headings: []string{"Restriction", "Kind", "Time lost", "Or, in the same time"}}
	bars := report.Plot{Title: "Cost to each train", X: s.Currency}
	for _, x := range s.Restrictions {
		name := fmt.Sprintf("%.0f km/h, km %.1f to %.1f", x.LimitKMH, x.FromM/train.Kilometre, x.ToM/train.Kilometre)
		list.AddRow(name, x.Kind, fmt.Sprintf("%.0f s", x.TimeS), s.inFull(x.Amount))
		bars.Bars = append(bars.Bars, report.PlotBar{Name: name, Amount: x.Money})
	}
	if s.Sheet.Verdict = "This run meets no speed restriction."; len(list.Rows) > 0 {
		s.Sheet.Verdict = fmt.Sprintf("At a running time of %s the dearest is %s.", phrase.Clock(s.RunTimeS), list.Rows[0][0])
		s.Sheet.Listings, s.Sheet.Plots = []report.Listing{list}, []report.Plot{bars}
	}
}

// permanentRestrictions finds the limits that are lower than those on both sides. Lifting one raises it to the lower of the two.
func permanentRestrictions(route *train.Route, direction train.Direction) (found []RestrictionCost) {
	point := train.NewBody(&train.Consist{}, train.NewTrack(route, direction))
	edges := point.LimitChanges(min(point.Track.Along(route.Start()), point.Track.Along(route.End)), point.Track.End())
	for i := range edges {
		edges[i] = point.Track.Position(edges[i])
	}
	slices.Sort(edges)
	edges = slices.Concat([]float64{route.Start()}, edges, []float64{route.End})
	var limits []train.SpeedLimit
	for i, from := range edges[:len(edges)-1] {
		limits = append(limits, train.SpeedLimit{From: from, Speed: point.Limit(point.Track.Along((from + edges[i+1]) / 2))})
	}
	for i, l := range limits {
		var beside []float64
		for _, k := range []int{i - 1, i + 1} {
			if k >= 0 && k < len(limits) {
				beside = append(beside, limits[k].Speed)
			}
		}
		if len(beside) > 0 && l.Speed < slices.Min(beside) {
			lifted := *route
			lifted.SpeedLimits = slices.Clone(limits)
			lifted.SpeedLimits[i].Speed = slices.Min(beside)
			found = append(found, RestrictionCost{Kind: "permanent", FromM: l.From, ToM: edges[i+1], LimitKMH: rounded.KMH(l.Speed), lifted: &lifted})
		}
	}
	return found
}

func temporaryRestrictions(route *train.Route, direction train.Direction, departure time.Time, duration time.Duration) (found []RestrictionCost) {
	for i, x := range route.Restrictions {
		if x.Direction != -direction && x.InForce(departure, duration) {
			lifted := *route
			lifted.Restrictions = slices.Delete(slices.Clone(route.Restrictions), i, i+1)
			found = append(found, RestrictionCost{Kind: "temporary", FromM: x.From, ToM: x.To, LimitKMH: rounded.KMH(x.Speed), lifted: &lifted})
		}
	}
	return found
}
