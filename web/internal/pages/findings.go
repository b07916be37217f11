package pages

import (
	"net/url"
	"strconv"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/web/internal/params"
)

// queueOf reads the findings that a page's parameters choose. Unless they say otherwise, those are the open ones.
func (s *Site) queueOf(v *view, limit int) (analytics.Queue, error) {
	scope, selection, err := params.Findings(v.query)
	if err != nil {
		return analytics.Queue{}, err
	}
	if selection.Limit = limit; v.Get("verdict") == "" {
		selection.Verdicts = []analytics.Verdict{analytics.Unreviewed}
	}
	return s.Store.Queue(v.Context(), scope, selection)
}

func findingLink(v *view, id string) string {
	return link("/findings/"+url.PathEscape(id), v.query, "offset", "")
}

type queuePage struct {
	frame
	Pickers        []picker
	Queue          analytics.Queue
	Table          *table
	Severities     []replay.Severity
	Previous, Next string
}

func (s *Site) queuePage(v *view) (any, error) {
	p := &queuePage{frame: v.frame("Findings", "findings"), Severities: []replay.Severity{replay.Severe, replay.Major, replay.Moderate, replay.Minor}}
	limit, queries := mostRows, fewAtOnce()
	if v.query.Has("table") {
		limit = 5000
	}
	queries.Go(func() (err error) { p.Queue, err = s.queueOf(v, limit); return err })
	p.Pickers = s.pickers(v, queries)
	if err := queries.Wait(); err != nil {
		return nil, err
	}
	p.Pickers = append(p.Pickers, fixedPicker(v, "kind", "All", "run-in", "run-out", "over-limit", "overspeed"),
		fixedPicker(v, "severity", "All", "severe", "major", "moderate", "minor"), fixedPicker(v, "verdict", "open", "confirmed", "excused", "dismissed", "any"))
	offset, _ := strconv.Atoi(v.Get("offset")) // queueOf has checked it
	if offset > 0 {
		p.Previous = v.With("offset", strconv.Itoa(max(offset-mostRows, 0)))
	}
	if offset+mostRows < p.Queue.Count {
		p.Next = v.With("offset", strconv.Itoa(offset+mostRows))
	}
	type finding = analytics.Finding
	p.Table = tabulate(v, "findings", p.Queue.Findings, limit,
		words("Severity", func(f finding) cell { return cell{Text: string(f.Severity), Tag: string(f.Severity)} }),
		words("Finding", func(f finding) cell {
			return cell{Text: phrase.Capital(string(f.Kind)) + ": " + v.units.say(f.Detail()), Link: findingLink(v, f.ID), Note: f.CauseInWords()}
		}),
		words("Cause", func(f finding) cell { return cell{Text: f.CauseInWords()} }).exported(),
		measured(v.units, "Force", "kN", func(f finding) *float64 { return nonZero(f.ForceKN) }).exported(),
		measured(v.units, "Of limit", "%", func(f finding) *float64 { return nonZero(f.LimitPercent) }),
		words("Confidence", func(f finding) cell { return cell{Text: string(f.Confidence)} }),
		words("Time", func(f finding) cell { return startCell(f.Time, "", f.Trip.Simulated) }),
		words("Line", func(f finding) cell { return cell{Text: f.Trip.Route} }),
		measured(v.units, "At", "km", func(f finding) *float64 { return new(f.Kilometre()) }),
		words("Driver", func(f finding) cell { return cell{Text: f.DriverName} }),
		words("Verdict", func(f finding) cell { return cell{Text: string(f.Review.Verdict), Note: f.Review.Note} }),
		words("Note", func(f finding) cell { return cell{Text: f.Review.Note} }).exported(),
		words("Reviewer", func(f finding) cell { return cell{Text: f.Review.Reviewer} }).exported(),
		words("Id", func(f finding) cell { return cell{Text: f.ID} }).exported())
	return p, nil
}
