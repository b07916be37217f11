package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

func (s *summary) forces(f *report.Forces) {
	s.line("Distance\t%s km in %s, at up to %.0f km/h", phrase.Number(f.DistanceKM), phrase.Clock(f.DurationS), f.MaxSpeedKMH)
	s.line("Energy\t%s kWh from the source, %s kWh at the wheels", phrase.Number(f.EnergyKWh), phrase.Number(f.WheelEnergyKWh))
	if len(f.Couplers) > 0 {
		draft := slices.MaxFunc(f.Couplers, func(a, b report.Coupler) int { return cmp.Compare(a.MaxDraftKN, b.MaxDraftKN) })
		buff := slices.MaxFunc(f.Couplers, func(a, b report.Coupler) int { return cmp.Compare(a.MaxBuffKN, b.MaxBuffKN) })
		s.line("Greatest draft\t%s kN at coupler %d", phrase.Number(draft.MaxDraftKN), draft.Number)
		s.line("Greatest buff\t%s kN at coupler %d", phrase.Number(buff.MaxBuffKN), buff.Number)
	}
	if q := f.Quality; q.Samples > 0 {
		s.line("Confidence\tforces %s, energy %s: %s", q.Forces, q.Energy, q.Basis())
	}
	s.findings(f.Findings)
}

func (s *summary) findings(findings []report.Finding) {
	const most = 10
	if len(findings) == 0 {
		s.line("Findings\tnone")
		return
	}
	shown := slices.Clone(findings)
	slices.SortStableFunc(shown, func(a, b report.Finding) int { return report.ByGravity(b, a) })
	shown = shown[:min(len(shown), most)]
	slices.SortStableFunc(shown, func(a, b report.Finding) int { return cmp.Compare(a.TimeS, b.TimeS) })
	if len(findings) > most {
		s.line("\nThe %d gravest of %d findings (--json has all):", most, len(findings))
	} else {
		s.line("\nFindings:")
	}
	for _, f := range shown {
		s.line("  %s\tkm %.2f\t%s\t%s\t%s", f.Kind, f.Kilometre(), phrase.Clock(f.TimeS), f.Severity, strings.TrimSuffix(f.Detail()+": "+f.CauseInWords(), ": "))
	}
	if f := report.GravestForce(findings); f != nil {
		s.line("\nThe gravest force, at %s, reached %s; confidence %s.\n%s\n%s", phrase.Clock(f.TimeS), f.Limit, f.Confidence, f.Explanation, f.Remedy)
	}
}
