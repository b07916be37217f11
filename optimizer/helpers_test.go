package optimizer_test

import (
	"fmt"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

func TestMain(m *testing.M) {
	Seed()
	m.Run()
}

// Train files for the tests. freightRules is the part that they share.
const (
	freightRules = `max_speed_kmh: 80, max_deceleration_m_s2: 0.2, air_brake: "1520"`
	vl8          = `{` + freightRules + `, vehicles: [{type: vl8}, {type: gondola, count: 50, mass_t: 65}]}`
	diesel       = `{` + freightRules + `,
		vehicles: [{type: 2te116-positions}, {type: gondola, count: 40, mass_t: 80}]}`
)

// withMargin makes a request whose time is a share over that of the fastest run.
func withMargin(t testing.TB, body *train.Body, from, to, margin float64) optimizer.Request {
	request := optimizer.Request{From: from, To: to}
	request.Time = Must(optimizer.Plan(body, request))(t).Time() * (1 + margin)
	return request
}

// climb is a route file with 4 km of level line, a climb of some kilometres, and 6 km of level line.
func climb(permille, km float64) string {
	return fmt.Sprintf(`{end_m: %g, speed_limits: [{from_m: 0, kmh: 80}],
		gradients: [{from_m: 0, permille: 0}, {from_m: 4000, permille: %g}, {from_m: %g, permille: 0}]}`,
		km*1000+10000, permille, km*1000+4000)
}

// between checks that a value lies in a range. The tests' ranges are those of docs/investigator/validation.md,
// widened by the rounding of the last digit there, or by a little more.
func between(t *testing.T, what string, got, low, high float64) {
	t.Helper()
	if !(got >= low && got <= high) {
		t.Errorf("%s = %.6g, want from %g to %g", what, got, low, high)
	}
}
