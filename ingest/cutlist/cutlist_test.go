package cutlist_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"

	"github.com/drawbar-rail/drawbar/ingest/cutlist"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

func TestEveryFormOfAListGivesTheSameCuts(t *testing.T) {
	loaded := train.CutWagon{Mass: 80250, Resistance: 0.0015}
	empty := train.CutWagon{Mass: 24000, Resistance: 0.004}
	want := []train.Cut{
		{Name: "1", Track: 5, Wagons: []train.CutWagon{loaded, loaded}},
		{Name: "2", Track: 21, Wagons: []train.CutWagon{empty}},
	}
	book := excelize.NewFile()
	for firstCell, row := range map[string][]any{
		"A1": {"Train 2101"},
		"A3": {"Track", "Cars", "Weight (t)", "Resistance"},
		"A4": {5, 2, 160.5, 1.5},
		"A5": {21, 1, 24, 4},
	} {
		Check(t, book.SetSheetRow("Sheet1", firstCell, &row))
	}
	for name, file := range map[string]string{
		"plain":    "wagons,mass_t,resistance_kgf_t,track\n2,160.5,1.5,5\n1,24,4,21\n",
		"workbook": Must(book.WriteToBuffer())(t).String(),
		"russian": Must(charmap.Windows1251.NewEncoder().String(
			"№ отцепа;Число вагонов;Вес отцепа, т;Удельное сопротивление, " +
				"кгс/т;Путь\n1;2;160,5;1,5;5\n2;1;24;4;21\nИтого;3;184,5;;\n"))(t),
		"german": "Wagenzahl\tGewicht [kg]\tLaufwiderstand [N/t]\tGleis\n" +
			"2\t160500\t14,715\t5\n1\t24000\t39,24\t21\n",
		"wagon by wagon": "wagon,mass_t,resistance_kgf_t,track\n" +
			"52001122,80.25,1.5,5\n52001130,80.25,1.5,5\n61234567,24,4,21\n",
		"wagons with cuts": "Cut no,Wagon no,Wagon mass (t),Resistance (N/kN),Track no\n" +
			"1,52001122,80.25,1.5,5\n1,52001130,80.25,1.5,5\n2,61234567,24,4,21\n",
		"groups with cuts": "cut,wagons,mass_t,resistance_kgf_t,track\n1,1,80.25,1.5,5\n1,1,80.25,1.5,5\n2,1,24,4,21\n",
	} {
		got, warnings, err := cutlist.Read(strings.NewReader(file), nil)
		diff := cmp.Diff(want, got, cmpopts.IgnoreFields(train.Cut{}, "Line"), cmpopts.EquateApprox(1e-9, 0))
		if err != nil || diff != "" || warnings != nil {
			t.Errorf("%s: %v, %q\n%s", name, err, warnings, diff)
		}
	}
}

func TestRowsForOneTrackStayApartIfTheyAreCuts(t *testing.T) {
	for _, file := range []string{"wagons,mass_t,track\n1,80,5\n1,80,5\n", "cut,mass_t,track\na,80,5\nb,80,5\n"} {
		cuts, warnings, err := cutlist.Read(strings.NewReader(file), nil)
		if err != nil || len(cuts) != 2 {
			t.Errorf("%q gives %v, %v", file, cuts, err)
		}
		Says(t, warnings, "no resistance")
	}
}

func TestAColumnCanBeNamed(t *testing.T) {
	const file = "Zahl,mass_t,resistance,Ziel\n2,160,2,5\n"
	_, warnings, _ := cutlist.Read(strings.NewReader(file), map[string]string{"track": "Ziel"})
	Says(t, warnings, `"Zahl"`, "--column wagons=")
	cuts, _, err := cutlist.Read(strings.NewReader(file), map[string]string{"track": "Ziel", "wagons": "Zahl"})
	if err != nil || len(cuts[0].Wagons) != 2 || cuts[0].Track != 5 {
		t.Errorf("got %v, %v", cuts, err)
	}
}

func TestFaultsAreNamed(t *testing.T) {
	const headings = "wagons,mass_t,resistance_kgf_t,track\n"
	for file, message := range map[string][]string{
		headings:                                  {"no rows"},
		"wagons,mass_t\n1,80\n":                   {"no column of tracks", "--column track="},
		headings + "1,80,2,5\n0,80,2,5\n":         {"line 3", "wagons", "whole number"},
		headings + "1,80,2,5\n1,80,2,north\n":     {"line 3", `"north"`},
		headings + "1,80,2,5.5\n":                 {"line 2", `the track is "5.5"`},
		headings + "1,80,2,\n":                    {"line 2", `the track is ""`},
		headings + "1,,2,5\n":                     {"line 2", "mass is missing"},
		headings + "1,80000,2,5\n":                {"line 2", "8e+04 t a wagon", "unit"},
		headings + "1,80,-2,5\n":                  {"line 2", "resistance"},
		"cut,mass_t,track\n7,80,5\n7,80,6\n":      {"line 3", "cut 7 is for track 6 here, and for track 5 on line 2"},
		headings + "3000,9e4,2,5\n3000,9e4,2,6\n": {"line 3", "over 5000 wagons"},
	} {
		_, _, err := cutlist.Read(strings.NewReader(file), nil)
		Refused(t, err, message...)
	}
}

func TestANameThatMayBeGarbledIsWarnedOf(t *testing.T) {
	for name, c := range map[string]struct{ written, message string }{
		"Süd":          {written: "S\xfcd", message: "taken as Windows-1252"},
		"Sü\uFFFDüüüü": {written: "Sü\xfcüüüü", message: "line 2: the name has a character that is not UTF-8"},
	} {
		cuts, warnings, err := cutlist.Read(strings.NewReader("cut,mass_t,track\n"+c.written+",80,5\n"), nil)
		if Must(cuts, err)(t)[0].Name != name {
			t.Errorf("%q is read as %q", name, cuts[0].Name)
		}
		Says(t, warnings, c.message)
	}
}
