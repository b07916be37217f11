package trainfile_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/drawbar-rail/drawbar/examples"
	"github.com/drawbar-rail/drawbar/ingest/internal/resave"
	"github.com/drawbar-rail/drawbar/ingest/trainfile"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/refdata"
	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/train"
)

func TestMain(m *testing.M) {
	Seed()
	os.Exit(m.Run())
}

func read(file, locomotives string) (*trainfile.Train, error) {
	return trainfile.Read("list.csv", strings.NewReader(file), trainfile.Options{Locomotives: locomotives})
}

func readFile(t *testing.T, path string) *trainfile.Train {
	t.Helper()
	return Must(read(string(Must(os.ReadFile(path))(t)), ""))(t)
}

// makeUp gives each vehicle's type and tonnes.
func makeUp(consist *train.Consist) string {
	var vehicles []string
	for _, v := range consist.Vehicles {
		vehicles = append(vehicles, fmt.Sprintf("%s %.1f", v.Type, v.Mass/train.Tonne))
	}
	return strings.Join(vehicles, ", ")
}

func TestWagonLists(t *testing.T) {
	for name, c := range map[string]struct{ file, locomotives, want, says string }{
		"counts": {"type,count,mass_t\nvl10,1,\nhopper,2,88\n", "", "vl10 184.0, hopper 88.0, hopper 88.0", ""},
		"tare and load": {
			"Натурный лист\n№ п/п;Номер вагона;Род вагона;Тара, т;Масса груза, т\n1;61234567;ПВ;23,5;69\n2;51234567;ЦС;25;пор.\nИтого;;;48,5;69\n",
			"вл10", "vl10 184.0, gondola 92.5, tank 25.0", "",
		},
		"kilograms": {
			"Gattung;LüP [m];Gesamtgewicht [kg];Bremsgewicht [t]\nEanos-x 056;15,74;84.000;58\nZacns;15;23.500;24\n", "traxx", "traxx 85.0, gondola 84.0, tank 23.5", "",
		},
		"short tons": {"Car Type,Tons,Length (ft)\nES44DC,210,73\nC114,143,58\n", "",
			"es44dc 190.5, gondola 129.7", "short tons"},
		"from the tail": {"Seq,Type,Weight\n3,hopper,30\n2,hopper,80\n1,vl10,184\n", "",
			"vl10 184.0, hopper 80.0, hopper 30.0", `order of column "Seq"`},
		"an unmarked total": {"Type,Weight\nvl10,184\nhopper,80\n,264\n", "", "vl10 184.0, hopper 80.0", ""},
		"a commodity": {"Wagon,Load,Weight (t)\n1,coal,80\n", "2xvl10",
			"vl10 184.0, vl10 184.0, gondola 80.0", ""},
		"an unknown type": {"type,mass_t\nvl10,\nXq,80\n", "", "vl10 184.0, gondola 80.0",
			`unpowered wagons: ["Xq"]`},
		"only tares":    {"Wagon,Tare\n1,24\n", "vl10", "vl10 184.0, gondola 24.0", "taken as empty"},
		"no locomotive": {"type,mass_t\nhopper,80\n", "", "sd70ace 195.0, hopper 80.0", "was assumed"},
		"an unnamed one": {"type,mass_t\nlocomotive,130\nwagon,80\n", "", "sd70ace 130.0, gondola 80.0",
			"were assumed"},
		"named by the option": {"type,mass_t\nlocomotive,130\nwagon,80\n", "traxx", "traxx 85.0, gondola 80.0", ""},
	} {
		t.Run(name, func(t *testing.T) {
			got := Must(read(c.file, c.locomotives))(t)
			if makeUp(got.Consist) != c.want || c.says == "" && got.Warnings != nil {
				t.Errorf("%s, with warnings %q; want %s", makeUp(got.Consist), got.Warnings, c.want)
			}
			Says(t, got.Warnings, c.says)
		})
	}
}

func TestAmbiguousListsAreRefused(t *testing.T) {
	for says, file := range map[string]string{
		"line 3: the wagon has no weight":    "Wagon,Gross (t)\n1,84\n2,\n3,24\n",
		`"8O" is not a number`:               "type,mass_t\nhopper,8O\n",
		"440 t is not the weight of one":     "type,count,mass_t\nhopper,5,440\n",
		"over 1000 vehicles":                 "type,count,mass_t\nhopper,600,80\nhopper,600,80\n",
		"leave --locomotives out":            "type,mass_t\nvl10,184\nhopper,80\n",
		"Name the column with --train-colum": "a,b\n1,2\n",
		"it is a whole train":                Freight,
	} {
		_, err := read(file, "vl10")
		Refused(t, err, says)
	}
}

func TestTheExampleListIsTheExampleTrain(t *testing.T) {
	if got, want := makeUp(readFile(t, "../../examples/wagons.csv").Consist), makeUp(Train(t,
		string(examples.Train))); got != want {
		t.Errorf("%s\nwant %s", got, want)
	}
}

func TestAssumedMakeUp(t *testing.T) {
	for _, totals := range []trainfile.Totals{{Wagons: 2}, {Axles: 16}, {}} {
		totals.Locomotives, totals.Mass = "vl10", 334e3
		got := Must(trainfile.Assume(totals))(t)
		if want := "vl10 184.0, gondola 75.0, gondola 75.0"; makeUp(got.Consist) != want {
			t.Errorf("%+v gives %s", totals, makeUp(got.Consist))
		}
		Says(t, got.Warnings, "the make-up was assumed")
	}
	for says, totals := range map[string]trainfile.Totals{
		"cannot be 50 wagons": {Mass: 300e3, Wagons: 50}, `did you mean "vl10"`: {Mass: 3e6,
			Locomotives: "2xvl1"}, "--mass-t": {Wagons: 3},
	} {
		_, err := trainfile.Assume(totals)
		Refused(t, err, says)
	}
}

const (
	ttobench = `{"metadata": {"id": "unit"}, "mass": {"unit": "kg", "value": 400000}, "rho": {"unit": "%", "value": 5},
"max traction force": {"unit": "kN", "value": 200}, "max traction power": {"unit": "MW", "value": 2},
"rolling resistance r0": {"unit": "kN", "value": 6}, "rolling resistance r1": {"unit": "kN/(km/h)", "value": 0.02},
"rolling resistance r2": {"unit": "N/(m/s)^2", "value": 12}, "max acceleration": {"unit": "m/s^2", "value": 1}}`
	railtoolkit = `trains: [{name: Ore, formation: [shunter, ore, ore]}]
vehicles:
- {id: shunter, vehicle_type: traction unit, length: 14, mass: 80, base_resistance: 2, tractive_effort: [[0, 180000], [80, 30000]]}
- {id: ore, vehicle_type: freight, length: 19, mass: 25, load_limit: 59, base_resistance: 1, speed_limit: 90}`
)

func totalsOf(consist *train.Consist) (totals [5]float64) {
	for _, v := range consist.Vehicles {
		for i, value := range []float64{v.Mass, v.Length, v.Resistance.A, v.Resistance.B, v.Resistance.C} {
			totals[i] += value
		}
	}
	return totals
}

func hasTotals(t *testing.T, consist *train.Consist, want [5]float64) {
	t.Helper()
	for i, what := range []string{"mass", "length", "constant resistance", "linear resistance", "air resistance"} {
		Within(t, consist.Name+": "+what, totalsOf(consist)[i], want[i], 1e-5)
	}
}

func TestTTOBenchAndRailtoolkitFormats(t *testing.T) {
	unit := Must(read(ttobench, ""))(t)
	hasTotals(t, unit.Consist, [5]float64{400e3, 0, 6000, 72, 12})
	Says(t, unit.Warnings, `"max acceleration" is not modelled`)
	hasTotals(t, Must(read(railtoolkit, ""))(t).Consist, [5]float64{248e3, 52, 9.80665 * (2*80 + 2*84), 0, 0})
}

// The railtoolkit totals are those that TrainRuns.jl's formulas give.
func TestPublishedTTOBenchAndRailtoolkitTrains(t *testing.T) {
	for name, want := range map[string][5]float64{
		"railtoolkit/freight.yaml":      {920000, 204.72, 13435.11, 84.7295, 51.80359},
		"railtoolkit/local.yaml":        {88000, 41.7, 1703.41, 28.0878, 3.37054},
		"railtoolkit/longdistance.yaml": {443000, 153.37, 9505.54, 282.3983, 23.04370},
		"ttobench/original/trains/NL_Intercity_VIRM6.json": totalsOf(refdata.Train(t,
			"ttobench/train-regenerating.json")),
	} {
		hasTotals(t, readFile(t, refdata.Path(t, name)).Consist, want)
	}
}

func TestAnyWayOfSavingTheFileGivesTheSameTrain(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		headings := rapid.SampledFrom([][]any{
			{"type", "tare_t", "load_t"}, {"Gattung", "Eigengewicht", "Ladung"}, {"Род вагона", "Тара, т",
				"Масса груза, т"}, {"车种", "自重", "载重"},
		}).Draw(t, "headings")
		rows, want := [][]any{headings, {"vl10", 184.0, 0.0}}, []float64{184}
		for range rapid.IntRange(1, 40).Draw(t, "wagons") {
			tare, load := float64(rapid.IntRange(18e3, 30e3).Draw(t, "tare"))/1e3, float64(rapid.IntRange(0,
				75e3).Draw(t, "load"))/1e3
			rows, want = append(rows, []any{rapid.SampledFrom([]string{"hopper", "tank"}).Draw(t, "type"), tare,
				load}), append(want, tare+load)
		}
		got, err := trainfile.Read("list", bytes.NewReader(resave.Table(t, rows)), trainfile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if !slices.EqualFunc(got.Consist.Vehicles, want,
			func(v train.Vehicle, tonnes float64) bool { return math.Abs(v.Mass/train.Tonne-tonnes) < 1e-6 }) {
			t.Errorf("%s, want %v", makeUp(got.Consist), want)
		}
	})
}

func FuzzRead(f *testing.F) {
	for _, file := range []string{Freight, Unit, ttobench, railtoolkit,
		"Seq;Type;Count;Tare;Load;Length;Axles\n2;hopper;3;24;60,5;14;4\n1;loco;1;;;;\n"} {
		f.Add(file, "")
	}
	f.Add("Wagon,Tons\n1,80\n", "2xvl10+traxx")
	f.Fuzz(func(t *testing.T, file, locomotives string) {
		got, err := read(file, locomotives)
		if err != nil {
			return
		}
		if again := Must(schemas.ParseTrain(got.File))(t); makeUp(again) != makeUp(got.Consist) {
			t.Errorf("the file says %s, and the train is %s", makeUp(again), makeUp(got.Consist))
		}
	})
}

func TestACodePageIsNamed(t *testing.T) {
	const coal = "\x90\xce\x92\x59\x97\xf1\x8e\xd4" // 石炭列車
	own := Must(read("name: "+coal+"\nvehicles: [{type: vl10}]\n", ""))(t)
	if own.Consist.Name != "石炭列車" {
		t.Errorf("the name is %q", own.Consist.Name)
	}
	Says(t, own.Warnings, "taken as Shift_JIS")
	Says(t, Must(read("type,mass_t\n"+coal+",80\n", "vl10"))(t).Warnings, "石炭列車", "taken as Shift_JIS")
	_, err := read("type,"+coal+"\nhopper,80\n", "vl10")
	Refused(t, err, "taken as Shift_JIS")
}
