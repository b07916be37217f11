package schemas_test

import (
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/schemas"
)

func TestTimetables(t *testing.T) {
	route := Route(t, Level)
	night := Must(schemas.ParseTimetable([]byte(`
calls:
  - {at_m: 9000, depart: "23:50"}
  - {at_m: 5000, arrive: "23:59", depart: "00:02"}
  - {at_m: 0, arrive: 00:10:30}`), route))(t)
	Near(t, "dwell over midnight", night.Calls[1].Dwell, 180, 0)
	Near(t, "arrival", night.Calls[2].Arrival, 1230, 0)
	for middle, says := range map[string]string{
		`{station: Nowhere}`:                           "no station",
		`{at_m: 9500}`:                                 "order of travel",
		`{at_m: 10, arrive: noon}`:                     "not a time",
		`{at_m: 10, pass: true, dwell_s: 5}`:           "passed",
		`{at_m: 10, earliest: "8:09", latest: "8:05"}`: "window",
		`{at_m: 10, arrive: "9:30"}`:                   "no later",
	} {
		file := `calls: [{at_m: 0, depart: "8:00"}, ` + middle + `, {at_m: 9000, arrive: "9:00"}]`
		_, err := schemas.ParseTimetable([]byte(file), route)
		Refused(t, err, says)
	}
}
