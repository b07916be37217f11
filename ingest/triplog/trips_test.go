// This file tests how a log is cut into trips, and then channels, tables of controls and saved mappings.

package triplog_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

// runOnward is a second run that starts where the simulated run ends, at a given time after the first departure.
func runOnward(after time.Duration) []sample {
	return runWith(func(s *sample) {
		s.at = s.at.Add(after)
		s.metres += runMetres
	})
}

func TestFilesOfTwoTrips(t *testing.T) {
	later := func(s sample) bool { return s.at.After(departure.Add(runSeconds * time.Second)) }
	// labelled adds a cell, which has one value in the first run and another in the second.
	labelled := func(first, second any) func(sample) []any {
		return func(s sample) []any { return append(inMetres(s), choose(later(s), second, first)) }
	}
	outAndBack := slices.Concat(simulatedRun(), runBack())
	onward := slices.Concat(simulatedRun(), runOnward(1000*time.Second))
	var mixed []sample // the rows of two locomotives, 50 km apart
	for _, s := range simulatedRun() {
		other := s
		other.metres += 50e3
		mixed = append(mixed, s, other)
	}
	for name, text := range map[string]string{
		"posts that turn back":       csvOf(ownHeadings, outAndBack, inMetres),
		"coordinates that turn back": csvOf("time;lat;lon;speed_kmh", outAndBack, inDegrees),
		"a reverser":                 csvOf("time;odometer_m;speed_kmh;reverser", onward, labelled("F", "R")),
		"a train number":             csvOf(ownHeadings+";train_number", onward, labelled(2101, 2103)),
		"a trip number":              csvOf(ownHeadings+";Trip ID", onward, labelled(1, 2)),
		"the same run the next day": csvOf(ownHeadings,
			slices.Concat(simulatedRun(), runWith(func(s *sample) { s.at = s.at.AddDate(0, 0, 1) })), inMetres),
		"seconds that start again": csvWithTimes(slices.Concat(simulatedRun(), simulatedRun()),
			func(s sample) any { return s.second }),
		"two locomotives by turns": csvOf("time;position;speed;Device Id", mixed, func(s sample) []any {
			return append(inMetres(s), s.metres > 50e3)
		}),
	} {
		t.Run(name, func(t *testing.T) {
			log := mustRead(t, text)
			if len(log.Trips) != 2 {
				t.Fatalf("%d trips, with warnings %q", len(log.Trips), log.Warnings)
			}
			checkIsTheRun(t, log.Trips[0], 1e-3)
			checkIsTheRun(t, log.Trips[1], 1e-3)
		})
	}
}

func TestWhatDoesNotEndATrip(t *testing.T) {
	dayLater := csvOf(ownHeadings, slices.Concat(simulatedRun(), runOnward(25*time.Hour)), inMetres)
	const setBack = 174 // m; how far the first 60 rows of runBack go
	afterShunting := runWith(func(s *sample) {
		s.at = s.at.Add(time.Hour)
		s.metres = s.metres + runMetres - setBack
	})
	shunted := slices.Concat(simulatedRun(), runBack()[:60], afterShunting)
	for name, text := range map[string]string{
		"a long stop":  dayLater,
		"setting back": csvOf(ownHeadings, shunted, inMetres),
		"a stray number": csvOf(ownHeadings+";train", simulatedRun(),
			func(s sample) []any { return append(inMetres(s), s.second == 100) }),
		"a change of crews": csvOf(ownHeadings+";driver", simulatedRun(),
			func(s sample) []any { return append(inMetres(s), s.second < 100) }),
	} {
		t.Run(name, func(t *testing.T) {
			if rows := len(onlyTrip(t, mustRead(t, text)).Time); rows != strings.Count(text, "\n")-1 {
				t.Errorf("the trip has only %d rows", rows)
			}
		})
	}
	if trips := Must(read(dayLater, triplog.Options{SplitAfter: 2 * time.Hour}))(t).Trips; len(trips) != 2 {
		t.Errorf("%d trips when asked to split", len(trips))
	}
}

func TestOtherSheetsDoNotStopALog(t *testing.T) {
	book := Must(excelize.OpenFile("testdata/metres-per-row.xlsx"))(t)
	for name, rows := range map[string][][]any{
		"Summary": {{"Date", "Distance (km)"}, {"2025-02-19", 5.5}},
		"Spare":   {{"Time", "Speed"}},
	} {
		Must(book.NewSheet(name))(t)
		for i, row := range rows {
			Check(t, book.SetSheetRow(name, fmt.Sprint("A", i+1), &row))
		}
	}
	log := mustRead(t, Must(book.WriteToBuffer())(t).String())
	checkIsTheRun(t, onlyTrip(t, log), 0.01)
	Refused(t, errors.Join(log.Faults...), "Spare: there are headings, but no rows")
	Says(t, log.Warnings, "in which no train moves: 1")
}

// everyChannel is a log with every kind of column, most of them in units other than SI.
const everyChannel = `time,position_mi,speed_mph,notch,remote_notch,effort_klbf,brake_pipe_psi,` +
	`brake_cylinder_bar,line_current_ka,motor_current_a,` +
	`line_voltage_kv,energy_mwh,fuel_gal,signal,latitude,longitude,driver,locomotive,train_number,weight,axles
2025-02-19T08:00:00+01:00,1,36,T5,IDLE,10,90,1.5,0.2,600,25,2,100,green,50.1,4.1,=1+1,4711,2101,3000,120
2025-02-19T08:00:10+01:00,1.1,36,D,DB3,10,90,1.5,0.2,600,25,2,100,,50.1,4.102,,4711,2101,3000,120
`

func TestEveryChannel(t *testing.T) {
	trip := onlyTrip(t, mustRead(t, everyChannel))
	for channel, want := range map[train.Channel][2]float64{
		train.Notch:         {5, train.SomeDynamicBrake},
		train.RemoteNotch:   {0, -3},
		train.Effort:        {44482, 44482},
		train.BrakePipe:     {620528, 620528},
		train.BrakeCylinder: {150e3, 150e3},
		train.LineCurrent:   {200, 200},
		train.MotorCurrent:  {600, 600},
		train.LineVoltage:   {25e3, 25e3},
		train.MeterEnergy:   {7.2e9, 7.2e9},
		train.Fuel:          {0.37854, 0.37854},
		train.Latitude:      {50.1, 50.1},
		train.Longitude:     {4.1, 4.102},
	} {
		got := append(slices.Clone(trip.Channels[channel]), math.NaN(), math.NaN()) // a missing channel fails, and does not panic
		for row, value := range want {
			Within(t, string(channel), got[row], value, 1e-5)
		}
	}
	got := []any{trip.Signal, trip.Driver, trip.Locomotive, trip.TrainNumber, trip.Mass, trip.Axles}
	if diff := cmp.Diff([]any{[]string{"green", "green"}, "=1+1", "4711", "2101", 3e6, 120}, got); diff != "" {
		t.Error(diff)
	}
}

func TestWrittenTextIsNoFormula(t *testing.T) {
	var written bytes.Buffer
	if err := triplog.Write(&written, onlyTrip(t, mustRead(t, everyChannel))); err != nil {
		t.Fatal(err)
	}
	Says(t, []string{written.String()}, ",'=1+1,", ",D,")
	if driver := onlyTrip(t, mustRead(t, written.String())).Driver; driver != "=1+1" {
		t.Errorf("the driver comes back as %q", driver)
	}
}

func TestControls(t *testing.T) {
	const table = "time_s;Fahrstufe;notsh\n10;T2;1\n20,5;IDLE;1\n"
	controls, warnings, err := triplog.ReadControls(strings.NewReader(table), triplog.Options{})
	if err != nil || !slices.Equal(controls.Time, []float64{10, 20.5}) ||
		!slices.Equal(controls.Channels[train.Notch], []float64{2, 0}) {
		t.Fatalf("%+v, error %v", controls, err)
	}
	Says(t, warnings, `"notsh"`)
	for _, bad := range []string{"2O,3", "20,full"} {
		_, _, err := triplog.ReadControls(strings.NewReader("time_s,notch\n0,1\n10,2\n"+bad+"\n30,4\n"),
			triplog.Options{})
		Refused(t, err, "on line 4")
	}
}

func TestMappingsAreSavedAndOverlaid(t *testing.T) {
	name := filepath.Join(t.TempDir(), "depot.yaml")
	Must(triplog.Mapping{Columns: map[string]string{"speed_mph": "V", "time": "Data"}, DateOrder: "dmy"}.Save(name))(t)
	got := Must(triplog.Mapping{Columns: map[string]string{"speed_kmh": "W"}, Timezone: "UTC"}.Over(name))(t)
	want := triplog.Mapping{Columns: map[string]string{"speed_kmh": "W", "time": "Data"}, DateOrder: "dmy",
		Timezone: "UTC"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	_, err := want.Save("../up")
	Refused(t, err, "will not do as a mapping's name")
}
