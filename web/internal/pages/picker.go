package pages

import (
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

// picker is a list to choose from.
type picker struct {
	Name, Title, Chosen, Blank string
	Choices                    []analytics.Choice
}

// pickers queues the reading of the lists that narrow a scope.
func (s *Site) pickers(v *view, queries *errgroup.Group) []picker {
	pickers := []picker{{Name: "depot", Title: "Depot"}, {Name: "line", Title: "Line"}, {Name: "locomotive", Title: "Locomotive"}, {Name: "driver", Title: "Driver"}}
	for i := range pickers {
		p := &pickers[i]
		p.Chosen, p.Blank = v.Get(p.Name), "All"
		queries.Go(func() (err error) {
			p.Choices, err = s.Store.Choices(v.Context(), analytics.Scope{}, analytics.Dimension(p.Name))
			if p.Chosen != "" && !slices.ContainsFunc(p.Choices, func(c analytics.Choice) bool { return c.Value == p.Chosen }) {
				p.Choices = append(p.Choices, analytics.Choice{Value: p.Chosen, Label: p.Chosen})
			}
			return err
		})
	}
	return pickers
}

// fixedPicker offers words of drawbar's own.
func fixedPicker(v *view, name, blank string, values ...string) picker {
	return picker{name, phrase.Capital(name), v.Get(name), blank, lists.Map(values, func(value string) analytics.Choice { return analytics.Choice{Value: value, Label: value} })}
}
