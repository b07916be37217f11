package planning

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

// HaulageStudy gives the heaviest train that a line allows: the least under any rule.
type HaulageStudy struct {
	Planned
	HaulageRule
	Rules []HaulageRule `json:"rules"`
}

// HaulageRule has the mass behind the locomotives, and where the head is when the rule binds. Where it never does, Unlimited is set.
type HaulageRule struct {
	Rule       string  `json:"rule"`
	WagonMassT float64 `json:"wagon_mass_t"`
	PositionM  float64 `json:"position_m"`
	Unlimited  bool    `json:"unlimited,omitempty"`
}

// StudyHaulage finds the heaviest train under each rule of [optimizer.Heaviest].
func StudyHaulage(
	ctx context.Context, body *train.Body, request optimizer.Request, designSpeed float64,
) (*HaulageStudy, error) {
	rules, err := optimizer.HeaviestContext(ctx, body, request, designSpeed)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(rules, func(a, b optimizer.Haulage) int { return cmp.Compare(a.Mass, b.Mass) })
	h := &HaulageStudy{Planned: newPlanned("The heaviest train", body, report.Prices{})}
	list, bars := report.Listing{Title: "Rules", Headings: []string{"The train", "Wagons, t", "Binds at km"}}, report.Plot{Title: "Mass of the wagons", X: "t"}
	for _, r := range rules {
		rule := HaulageRule{r.Rule, math.Floor(r.Mass / train.Tonne), rounded.To(r.Position, 0), r.Mass > optimizer.MostHaulage-2*train.Tonne}
		if h.Rules = append(h.Rules, rule); rule.Unlimited {
			list.AddRow(r.Rule, "no limit found", "")
			continue
		}
		list.AddRow(r.Rule, phrase.Number(rule.WagonMassT), postText(body, body.Track.Along(r.Position)))
		bars.Bars = append(bars.Bars, report.PlotBar{Name: r.Rule, Amount: rule.WagonMassT})
	}
	h.HaulageRule = h.Rules[0]
	h.Sheet.Verdict = fmt.Sprintf("Up to %s t of wagons, so that the train %s.", phrase.Number(h.WagonMassT), h.Rule)
	h.Sheet.Listings, h.Sheet.Plots = []report.Listing{list}, []report.Plot{bars}
	return h, nil
}
