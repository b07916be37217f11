package phrase

import "testing"

func TestFiguresInWords(t *testing.T) {
	for _, c := range [][2]string{
		{Number(-0.04), "0.0"}, {Number(99.94), "99.9"}, {Number(99.96), "100"}, {Number(-1234567.8), "-1,234,568"},
		{Whole(-0.3), "0"}, {Whole(-12.6), "-13"}, {Whole(99.7), "100"}, {Whole(1200), "1,200"},
		{Percent(nil), "–"}, {Percent(new(12.34)), "12.3 %"},
		{Clock(3599.6), "1:00:00"},
		{Count(0, "trip"), "0 trips"}, {Count(1, "trip"), "1 trip"},
		{Capital("run-in"), "Run-in"}, {Capital("überholung"), "Überholung"}, {Capital(""), ""},
	} {
		if got, want := c[0], c[1]; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
