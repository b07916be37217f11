package document_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/drawbar-rail/drawbar/internal/document"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

func TestALongListComesBackWhole(t *testing.T) {
	var want, got struct {
		Name string       `json:"name"`
		Line [][2]float64 `json:"line"`
		None []int        `json:"none"`
	}
	want.Name, want.None = "-0", []int{}
	for i := range 2500 {
		want.Line = append(want.Line, [2]float64{float64(i) / 4, math.Copysign(0, -1)})
	}
	text := Must(document.Format(want))(t)
	err := document.Decode(text, &got)
	if err != nil || got.Name != want.Name || !slices.Equal(got.Line, want.Line) || got.None == nil {
		t.Errorf("%d rows come back, error %v", len(got.Line), err)
	}
	Says(t, []string{string(text)}, "  - [249.75, 0]\n  - [250, 0]\n")
}

func TestRefusals(t *testing.T) {
	for says, text := range map[string]string{
		"line 2 has a character": "a: éééééé\nb: \xe9 x\n",
		"remove the ```":         "```yaml\na: 1\n```\n",
		"not tabs":               "a:\n\tb: 1\n",
		"is empty":               "# nothing\n",
		"more after the end":     "a: 1\n---\na: 2\n",
		"exceeded max depth":     strings.Repeat("[", 20_000),
		"over 2 million values":  "[" + strings.Repeat("0,", 2_000_001),
		"limit of 16 MB":         strings.Repeat(" ", document.MaxBytes+1),
	} {
		_, err := document.Parse([]byte(text))
		Refused(t, err, says)
	}
}
