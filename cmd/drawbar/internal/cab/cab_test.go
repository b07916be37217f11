package cab

import (
	"strings"
	"testing"
	"unicode/utf8"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

func pressed(t *testing.T, keys string) *Cab {
	consist := Train(t, `vehicles: [{type: es44dc}, {type: hopper, count: 90, mass_t: 60}, {type: es44dc}]`)
	c := Must(New(train.NewTrack(Route(t, Level), train.Rising), consist, 3000, replay.Options{StartSpeed: 10}))(t)
	for _, key := range []byte(keys) {
		c.Press(key)
	}
	return c
}

func TestKeysMoveTheHandles(t *testing.T) {
	for keys, shown := range map[string]string{
		"www":                    "[1: power 3] [2: power 3]",
		"\x1b[A\x1b[A\x1b[1;5B":  "[1: power 1] [2: power 1]",
		"\x1b[C\x1b[2~9":         "[1: idle] [2: idle]",
		"ww2sss":                 "1: power 2  [2: dynamic brake 1]",
		"ww2s0w":                 "[1: power 3] [2: power 3]",
		strings.Repeat("s", 20):  "dynamic brake 8",
		"bb":                     "−75 kPa",
		"bbn":                    "released",
		"eo....................": "EMERGENCY   cylinders: head 0, middle 41",
		"llll....":               "released   cylinders: head 350, middle 0",
		"++ +":                   "paused",
	} {
		Says(t, pressed(t, keys).Screen(80), shown)
	}
}

func TestTimeRunsAtItsPace(t *testing.T) {
	for keys, want := range map[string]float64{"": 0.2, "+++-": 0.8, " ": 0, " ..": 2, "q.": 0} {
		c := pressed(t, keys)
		c.Tick()
		Near(t, "time after "+keys, c.State().Time, want, 1e-9)
	}
}

func TestTheScreenShowsTheLeadPullingAndTheRearPushing(t *testing.T) {
	lines := pressed(t, "wwwwwwww..........").Screen(80)
	above, below := []rune(lines[7])[labelWidth:], []rune(lines[9])[labelWidth:]
	if above[0] != '█' || above[len(above)-1] != ' ' || below[0] != ' ' || below[len(below)-1] != '█' {
		t.Errorf("\n%s", strings.Join(lines, "\n"))
	}
	for _, line := range append(lines, strings.Split(Keys, "\n")...) {
		if utf8.RuneCountInString(line) > 80 {
			t.Errorf("too wide: %s", line)
		}
	}
}
