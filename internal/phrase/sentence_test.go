package phrase

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

func TestASentenceIsWrittenInBothSystems(t *testing.T) {
	const name = "Siding 5 km, 100%d %s"
	for _, c := range []struct {
		sentence   Sentence
		metric, us string
	}{
		{
			Format("Coast from %s, at about %s, to %s.", Post.Fixed(16.1, 1), KMH.Fixed(80, 0), Post.Fixed(160.93, 2)),
			"Coast from km 16.1, at about 80 km/h, to km 160.93.",
			"Coast from mile 10.0, at about 50 mph, to mile 100.00.",
		},
		{
			Format("%s (up to %s) in a curve of %s",
				KN.Number(1779), KN.Number(2891).WithoutUnit(), Metre.Fixed(305, 0)),
			"1,779 kN (up to 2,891) in a curve of 305 m",
			"400 kips (up to 650) in a curve of 1,001 ft",
		},
		{
			Format("%s burnt %s in %s", Tonne.Number(907), Litre.Number(37.85), Unit("min").Exact(2.25)),
			"907 t burnt 37.9 litres in 2.25 min",
			"1,000 tons burnt 10.0 gal in 2.25 min",
		},
		{
			Format("%s, %s, %s", KMH.Exact(5), KMH.Fixed(6, 0), MetrePerSecond2.Fixed(0.03048, 3)),
			"5 km/h, 6 km/h, 0.030 m/s²",
			"3.1 mph, 3.7 mph, 0.100 ft/s²",
		},
		{
			Format("%s is %3.0f %% of %q", Format("%s", KM.Number(8.05)), 50.0, name).Add(" at %s", Text(name)),
			`8.1 km is  50 % of "` + name + `" at ` + name,
			`5.0 mi is  50 % of "` + name + `" at ` + name,
		},
		{Join([]Sentence{Text("a"), Format("%s", KM.Exact(1.609344))}, ", "), "a, 1.609344 km", "a, 1 mi"},
		{OfError(Errorf("at %s", Post.Fixed(3.219, 3))), "at km 3.219", "at mile 2.000"},
		{OfError(fmt.Errorf("at km %d", 3)), "at km 3", "at km 3"},
		{Format("%s", KN.Fixed(math.Inf(1), 0)), "+Inf kN", "+Inf kN"},
		{nil, "", ""},
	} {
		encoded, err := json.Marshal(c.sentence)
		if err != nil {
			t.Fatal(err)
		}
		var stored Sentence
		if err := json.Unmarshal(encoded, &stored); err != nil {
			t.Fatal(err)
		}
		for _, sentence := range []Sentence{c.sentence, stored} {
			if sentence.String() != c.metric || sentence.In(US) != c.us {
				t.Errorf("got %q and %q, want %q and %q", sentence, sentence.In(US), c.metric, c.us)
			}
		}
	}
}

// Stored sentences must not change, and they were written by these verbs.
func TestMetricFiguresAreThoseOfTheVerbs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		x := random.NormFloat64() * math.Pow10(random.IntN(30)-8)
		got := Format("%s %s %s %s", KN.Fixed(x, 0), Post.Fixed(x, 3), KMH.Exact(x), KMH.Significant(x, 4))
		want := fmt.Sprintf("%.0f kN km %.3f %g km/h %.4g km/h", x, x, x, x)
		if got.String() != want {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
}

func TestOnlyKeptSentencesAreConverted(t *testing.T) {
	var sentences Sentences
	text := sentences.Keep(Format("bridged %s", KM.Fixed(16.1, 1)))
	sentences.Keep(Text("no quantity"))
	if got := sentences.Of(text).In(US); got != "bridged 10.0 mi" || len(sentences) != 1 {
		t.Errorf("%q became %q, and %d sentences were kept", text, got, len(sentences))
	}
	if got := sentences.Of("bridged 5.0 km").In(US); got != "bridged 5.0 km" {
		t.Errorf("a text that was not kept became %q", got)
	}
}

func TestAStoredSentenceStillReads(t *testing.T) {
	const stored = `[
		{"text": "from "},
		{"quantity": {"value": 16.1, "unit": "km post", "notation": "fixed", "digits": 1}},
		{"text": " to "},
		{"quantity": {"value": 32.2, "unit": "km", "notation": "significant", "digits": -1, "bare": true}}
	]`
	var sentence Sentence
	if err := json.Unmarshal([]byte(stored), &sentence); err != nil {
		t.Fatal(err)
	}
	if got := sentence.In(US); got != "from mile 10.0 to 20" {
		t.Errorf("it reads %q", got)
	}
}
