// This file tests the forms that a log may have: its layout, language, encoding and file format.

package triplog_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

func fileText(t testing.TB, path string) string {
	t.Helper()
	return string(Must(os.ReadFile(path))(t))
}

// The files hold the simulated run, a row every 10 s, each in one kind of recorder's layout.
func TestRecordersLayouts(t *testing.T) {
	type columns = map[string]string
	for name, want := range map[string]struct {
		basis triplog.Basis
		// firstValues are some channels' values in the first row, in SI units.
		firstValues map[train.Channel]float64
		// namedColumns must be given for the file to be read. Without them the error contains refusal.
		namedColumns columns
		refusal      string
	}{
		"odometer-and-units-row.xlsx": {basis: triplog.Odometer},
		"metres-per-row.xlsx":         {basis: triplog.Odometer},
		"printout.txt": {basis: triplog.Odometer, firstValues: map[train.Channel]float64{
			train.Notch: 5, train.MotorCurrent: 500, train.BrakePipe: 620528,
		}},
		"gnss.csv": {basis: triplog.Coordinates},
		"bars-and-energy.txt": {basis: triplog.Odometer, firstValues: map[train.Channel]float64{
			train.LineVoltage: 25000, train.LineCurrent: 100, train.MeterEnergy: 3 * train.KWh,
		}},
		"diesel.csv": {basis: triplog.Odometer,
			firstValues: map[train.Channel]float64{train.Notch: 5, train.Effort: 200e3, train.BrakePipe: 496423}},
		"events-gbk.csv":   {basis: triplog.OnRoute, firstValues: map[train.Channel]float64{train.BrakePipe: 600e3}},
		"pickets-1251.csv": {basis: triplog.OnRoute},
		"spaces.txt": {basis: triplog.Odometer, namedColumns: columns{"speed_kmh": "Inst. Speed"},
			refusal: "km and km/h, or in mi and mph"},
		"no-headings.csv": {basis: triplog.OnRoute,
			namedColumns: columns{"time": "3", "position_km": "4", "speed_kmh": "9"}, refusal: "--column time=3"},
		"long-preamble.csv": {basis: triplog.Odometer, namedColumns: columns{"speed_kmh": "Tcu_Velocity"},
			refusal: "speed_kmh=.A.Tcu_Velocity"},
		"numbered-headings.csv": {basis: triplog.Odometer,
			namedColumns: columns{"speed_mph": "Locomotive Speed ABCD 1000"}, refusal: "states no unit"},
	} {
		t.Run(name, func(t *testing.T) {
			text := fileText(t, filepath.Join("testdata", name))
			if want.namedColumns != nil {
				_, err := read(text, triplog.Options{})
				Refused(t, err, want.refusal)
			}
			trip := onlyTrip(t, Must(read(text, triplog.Options{Columns: want.namedColumns}))(t))
			checkIsTheRun(t, trip, 0.01)
			checkStart(t, trip, departure)
			if trip.Basis != want.basis {
				t.Errorf("positions are by %s, want %s", trip.Basis, want.basis)
			}
			if trip.Basis == triplog.OnRoute {
				Near(t, "first position", trip.Position[0], runStart, 0.5)
			}
			for channel, value := range want.firstValues {
				values := append(slices.Clone(trip.Channels[channel]), 0) // a missing channel fails the check, and does not panic
				Within(t, string(channel), values[0], value, 1e-5)
			}
		})
	}
}

func TestHeadingsInEachLanguageAndEncoding(t *testing.T) {
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	for headings, codePage := range map[string]encoding.Encoding{
		"Date & Time;Chainage (km);Train Speed (kph)":                     charmap.Windows1252,
		"timestampUtc;routeKm;speedKmh":                                   charmap.Windows1252,
		"Zeitpunkt;Streckenkilometer;Geschwindigkeit in km/h":             charmap.Windows1252,
		"Date/Heure;Point kilométrique;Vitesse instantanée":               charmap.Macintosh,
		"FECHA Y HORA;KILÓMETRO;VELOCIDAD INSTANTÁNEA (KM/H)":             charmap.Windows1252,
		"Data/Hora;Posição (km);Velocidade":                               charmap.CodePage850,
		"Дата и время;Координата, км;Скорость, км/ч":                      charmap.Windows1251,
		"ВРЕМЯ (МСК);КИЛОМЕТР;СКОРОСТЬ ДВИЖЕНИЯ":                          charmap.KOI8R,
		"Метка времени;Пройденное расстояние (км);Текущая скорость, км/ч": charmap.CodePage866,
		"时间;公里标（公里）;列车速度（公里/小时）":                                          simplifiedchinese.GBK,
	} {
		for _, e := range []encoding.Encoding{unicode.UTF8, unicode.UTF8BOM, utf16, codePage} {
			t.Run(fmt.Sprint(headings, e), func(t *testing.T) {
				log := mustRead(t, Must(e.NewEncoder().String(csvOf(headings, simulatedRun(), inKilometres)))(t))
				checkIsTheRun(t, onlyTrip(t, log), 1e-6)
				if len(columnNames(log)) != 3 || log.Warnings != nil {
					t.Errorf("read %q, with warnings %q", columnNames(log), log.Warnings)
				}
			})
		}
	}
}

func TestUnknownHeadingsAreGuessedOnlyWithAWarning(t *testing.T) {
	log := mustRead(t, csvOf("Tijdstip;Afstand (km);Snelheid (km/h)", simulatedRun(), inKilometres))
	checkIsTheRun(t, onlyTrip(t, log), 1e-6)
	Says(t, log.Warnings, `"Tijdstip" is not a known heading, and was taken as the time`, "as the distance",
		"as the speed")

	log = mustRead(t, csvOf("time;position_m;Speed limit (km/h);Target speed;Altitude (km)", simulatedRun(),
		func(s sample) []any {
			return []any{s.timestamp(), s.metres, 80, s.kmh, 0.2}
		}))
	if names := columnNames(log); !slices.Equal(names, []string{"time", "position"}) {
		t.Errorf("read %q", names)
	}

	log = mustRead(t, csvOf("time;Distance to station (km);speed_kmh", simulatedRun(),
		func(s sample) []any { return []any{s.timestamp(), s.metres / 3e3, s.kmh} }))
	checkIsTheRun(t, onlyTrip(t, log), 1e-6)
	Says(t, log.Warnings, "might be the distance, but was left out")
}

func TestEmptyAndStuckColumnsAreLeftOut(t *testing.T) {
	for name, text := range map[string]string{
		"an empty speed": csvOf("time;Speed (km/h);GPS Speed (km/h)", simulatedRun(),
			func(s sample) []any { return []any{s.timestamp(), "", s.kmh} }),
		"a speed stuck at zero":    csvOf(ownHeadings, runWith(func(s *sample) { s.kmh = 0 }), inMetres),
		"a position stuck at zero": csvOf(ownHeadings, runWith(func(s *sample) { s.metres = 0 }), inMetres),
		"place names": csvOf("time;Location;speed_kmh", simulatedRun(),
			func(s sample) []any { return []any{s.timestamp(), "Alder", s.kmh} }),
		"no fix": csvOf("time;lat;lon;odometer_m", simulatedRun(),
			func(s sample) []any { return []any{s.timestamp(), 0, 0, s.metres} }),
	} {
		t.Run(name, func(t *testing.T) { checkIsTheRun(t, onlyTrip(t, mustRead(t, text)), 1e-6) })
	}
}

func TestFormats(t *testing.T) {
	// rows writes each sample by a format, whose arguments are the time, position, speed, latitude and an event.
	rows := func(format string) string {
		var text strings.Builder
		for _, s := range simulatedRun() {
			event := choose(s.second%50 == 0, "HORN", "")
			fmt.Fprintf(&text, format, s.timestamp(), s.metres, s.kmh, s.latitude(), event)
		}
		return text.String()
	}
	const object = `{"time": %q, "position_m": %.2f, "speed": {"value": %.2[3]f, "unit": "km/h"}}`
	for name, text := range map[string]string{
		"tabs":                "time\tposition_m\tspeed_kmh\n" + rows("%s\t%.2f\t%.2[3]f\n"),
		"framed by bars":      "| time | position_m | speed_kmh |\n|---|---|---|\n" + rows("| %s | %.2f | %.2[3]f |\n"),
		"a comment's heading": "# time position_m speed_kmh\n" + rows("%s %.2f %.2[3]f\n"),
		"blank printed cells": "Time                 Event  Position m  Speed km/h\n" +
			rows("%s  %-5[5]s  %10.2[2]f  %10.2[3]f\n"),
		"lines in quotes":  "\"time,position_m,speed_kmh\"\n" + rows("\"%s,%.2f,%.2[3]f\"\n"),
		"unheaded columns": ownHeadings + "\n" + rows("%s;%.2f;%.2[3]f;0;0\n"),
		"JSON Lines":       rows(object + "\n"),
		"a list in JSON":   `{"unit": 7, "samples": [` + strings.TrimSuffix(rows(object+","), ",") + "]}",
		"GPX": "<gpx><trk><trkseg>" +
			rows(`<trkpt lat="%.7[4]f" lon="75.5"><time>%[1]sZ</time></trkpt>`) + "</trkseg></trk></gpx>",
		"a web page": "<html><table><tr><td colspan=3>Log<br></td></tr>" +
			"<tr><th>time</th><th>position_m</th><th>speed_kmh</th></tr>" +
			rows("<tr><td>%s</td><td>%.2f</td><td>%.2[3]f&nbsp;</td></tr>\n") + "</table></html>",
	} {
		t.Run(name, func(t *testing.T) {
			trip := onlyTrip(t, mustRead(t, text))
			checkIsTheRun(t, trip, 1e-4)
			checkStart(t, trip, departure)
		})
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for message, text := range map[string]string{
		"there is no time column":              "position_m,speed_kmh\n1,2\n",
		"there is no position or speed column": "time_s,notch\n1,2\n",
		"no rows of data":                      ownHeadings + "\n",
		`"soon" on line 2`:                     ownHeadings + "\nsoon;1;2\n",
		`"fast" on line 2`:                     ownHeadings + "\n1;1;fast\n2;5;fast\n",
		"export them with semicolons":          "time_s,position_m,speed_kmh\n0,1,5,2,5\n1,2,5,2,5\n",
		"a quote is opened":                    "time_s,position_m,speed_kmh\n0,\"1,5\n1,2,5\n2,3,5\n",
	} {
		_, err := read(text, triplog.Options{})
		Refused(t, err, message)
	}
	missingHeading := triplog.Options{Columns: map[string]string{"speed_mph": "Vel"}}
	_, err := read(csvOf(ownHeadings, simulatedRun(), inMetres), missingHeading)
	Refused(t, err, `no heading "Vel"`, `"speed_kmh"`)
	_, err = read("", triplog.Options{Columns: map[string]string{"sped_kmh": "Vel"}})
	Refused(t, err, `did you mean "speed_kmh"`)
}

func TestLostRowsAreCounted(t *testing.T) {
	text := strings.Replace(csvOf(ownHeadings, simulatedRun(), inMetres), "23:57:20", "23:5?:20", 1)
	log := mustRead(t, strings.Replace(text, ";1520;", ";#REF!;", 1))
	Says(t, log.Warnings, "rows with no readable time: 1", "on line 12", `"#REF!" on line 22`)

	const secondLineCutShort = `{"time_s": 0, "position_m": 0}
{"time_s": 1, "posi
{"time_s": 2, "position_m": 9}
`
	log = mustRead(t, secondLineCutShort)
	Says(t, log.Warnings, "not valid JSON were left out: 1, the first being line 2")
}

func TestNamesInACodePageComeWithAWarning(t *testing.T) {
	log := mustRead(t, csvOf(ownHeadings+";driver", simulatedRun(),
		func(s sample) []any { return append(inMetres(s), "M\xfcller") }))
	if driver := onlyTrip(t, log).Driver; driver != "Müller" {
		t.Errorf("the driver is %q", driver)
	}
	Says(t, log.Warnings, "Windows-1252", "--encoding")
}

func TestAGuessedCodePageIsNamedInEveryFormat(t *testing.T) {
	const driver = "\xb1\xe8\xc3\xb6\xbc\xf6" // 김철수
	var objects strings.Builder
	for _, s := range simulatedRun() {
		fmt.Fprintf(&objects, `{"time_s": %d, "position_m": %g, "driver": "%s"}`+"\n", s.second, s.metres, driver)
	}
	table := csvOf("time_s;position_m;driver", simulatedRun(), func(s sample) []any {
		return []any{s.second, s.metres, driver}
	})
	for _, text := range []string{objects.String(), table} {
		log := mustRead(t, text)
		if got := onlyTrip(t, log).Driver; got != "김철수" {
			t.Errorf("the driver is %q", got)
		}
		Says(t, log.Warnings, "taken as EUC-KR", "--encoding")
	}
}
