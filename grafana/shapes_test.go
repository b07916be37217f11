package grafana

// This file reads Grafana's data frames, and checks that a frame has the shape which its panel needs.

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/grafana/grafana-plugin-sdk-go/data"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

// field finds a field by its name, and fails the test if there is none.
func field(t *testing.T, frame *data.Frame, name string) *data.Field {
	t.Helper()
	f, _ := frame.FieldByName(name)
	if f == nil {
		t.Fatalf("the frame %s has no field %s", frame.Name, name)
	}
	return f
}

// texts gives the values of a field, which must be text.
func texts(t *testing.T, frame *data.Frame, name string) (values []string) {
	t.Helper()
	f := field(t, frame, name)
	if f.Type() != data.FieldTypeString {
		t.Fatalf("%s is %s, and not text", name, f.Type())
	}
	for i := range f.Len() {
		values = append(values, f.At(i).(string))
	}
	return values
}

// numbers gives a field's values: a time as milliseconds since 1970, and a null as NaN.
func numbers(t *testing.T, f *data.Field) (values []float64) {
	t.Helper()
	for i := range f.Len() {
		if at, isTime := f.At(i).(time.Time); isTime {
			values = append(values, float64(at.UnixMilli()))
		} else {
			values = append(values, Must(f.FloatAt(i))(t))
		}
	}
	return values
}

// checkFrameFitsPanel checks a frame against what Grafana's panel of that type needs, and against the fields that its
// options name.
func checkFrameFitsPanel(t *testing.T, p panel, frame *data.Frame) {
	t.Helper()
	for _, o := range p.FieldConfig.Overrides {
		field(t, frame, o.Matcher.Options) // fails unless the frame has this field
	}
	for _, by := range p.Options.SortBy {
		if !slices.ContainsFunc(frame.Fields,
			func(f *data.Field) bool { return f.Config.DisplayNameFromDS == by.DisplayName }) {
			t.Errorf("there is no %s to sort by", by.DisplayName)
		}
	}
	for _, f := range frame.Fields {
		if f.Type().Numeric() && (f.Config.Unit == "" || strings.Contains(f.Config.Unit, "currency")) {
			t.Errorf("%s has the unit %q", f.Name, f.Config.Unit)
		}
		for i := range f.Len() {
			if x, _ := f.At(i).(*float64); x != nil && (math.IsNaN(*x) || math.IsInf(*x, 0)) {
				t.Errorf("%s holds %v, where a missing figure is null", f.Name, *x)
			}
		}
	}
	x, rest := frame.Fields[0], frame.Fields[1:]
	allNumbers := !slices.ContainsFunc(rest, func(f *data.Field) bool { return !f.Type().Numeric() })
	shapes := map[string]func() bool{
		"table": func() bool { return len(rest) > 0 },
		"stat":  func() bool { return x.Type().Numeric() && allNumbers && frame.Rows() <= 1 },
		"timeseries": func() bool {
			return frame.TimeSeriesSchema().Type == data.TimeSeriesTypeWide && strictlyRising(numbers(t, x))
		},
		"trend": func() bool {
			return x.Name == p.Options.XField && x.Type().Numeric() && allNumbers && strictlyRising(numbers(t, x))
		},
		"heatmap": func() bool {
			return frame.Meta.Type == "heatmap-cells" && x.Name == "x" && x.Type().Time() && len(rest) == 2 &&
				rest[0].Name == "y" && allNumbers &&
				isFullGrid(numbers(t, x), numbers(t, rest[0]))
		},
	}
	if shape := shapes[p.Type]; shape == nil || !shape() {
		t.Errorf("a %s panel cannot show this:\n%s", p.Type, Must(frame.StringTable(8, 8))(t))
	}
}

func strictlyRising(values []float64) bool {
	return slices.IsSorted(values) && len(slices.Compact(slices.Clone(values))) == len(values) &&
		!slices.ContainsFunc(values, math.IsNaN)
}

// isFullGrid reports whether cells are evenly spaced, with none missing, and with y varying fastest.
func isFullGrid(x, y []float64) bool {
	if len(x) == 0 {
		return true
	}
	height := slices.IndexFunc(x, func(at float64) bool { return at != x[0] })
	if height < 2 || len(x)%height != 0 {
		return false
	}
	for i := range x {
		if x[i] != x[0]+float64(i/height)*(x[height]-x[0]) || y[i] != y[0]+float64(i%height)*(y[1]-y[0]) {
			return false
		}
	}
	return x[height] > x[0] && y[1] > y[0]
}
