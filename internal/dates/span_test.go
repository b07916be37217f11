package dates

import "testing"

func TestASpanIsAllUsableOnlyIfItAvoidsEveryUnusableDate(t *testing.T) {
	for name, c := range map[string]struct {
		span Span
		want bool
	}{
		"an ordinary year":        {span: Span{From: day(2026, 1, 1), To: day(2027, 1, 1)}, want: true},
		"up to the last day":      {span: Span{From: January2000.To, To: Plausible.To}, want: true},
		"the 1990s":               {span: Span{From: Plausible.From, To: January2000.From}, want: true},
		"with no start":           {span: Span{To: day(1995, 1, 1)}},
		"across January 2000":     {span: Span{From: day(1995, 1, 1), To: day(2026, 1, 1)}},
		"within January 2000":     {span: Span{From: day(2000, 1, 5), To: day(2000, 1, 6)}},
		"past the last plausible": {span: Span{From: day(2026, 1, 1), To: day(2300, 1, 1)}},
	} {
		if got := c.span.AllUsable(); got != c.want {
			t.Errorf("%s: all usable is %v", name, got)
		}
	}
}
