package triplog_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

func TestPosts(t *testing.T) {
	for headings, cells := range map[string]func(metres int) string{
		"公里标":        func(m int) string { return fmt.Sprintf("K%d+%03d", m/1000, m%1000) },
		"Kilometer":  func(m int) string { return fmt.Sprintf("%d,%d+%02d", m/1000, m%1000/100, m%100) },
		"Координата": func(m int) string { return fmt.Sprintf("%d км %d пк %d м", m/1000+1, m%1000/100+1, m%100) },
		"km;m":       func(m int) string { return fmt.Sprintf("%d;%d", m/1000, m%1000) },
		"Milepost":   func(m int) string { return fmt.Sprintf("MP %.4f", float64(m)/train.Mile) },
		"Miles;Chains": func(m int) string {
			return fmt.Sprintf("%d;%.2f", int(float64(m)/train.Mile), math.Mod(float64(m), train.Mile)/20.1168)
		},
		"position_m":  func(m int) string { return fmt.Sprintf("%d.%03d", m/1000, m%1000) },
		"position_km": func(m int) string { return fmt.Sprintf("%d,%03d", m/1000, m%1000) },
	} {
		t.Run(headings, func(t *testing.T) {
			trip := only(t, mustRead(t, csvOf("time;"+headings+";speed_kmh", run(), func(s sample) []any {
				return []any{s.stamp(), cells(int(s.metres)), s.kmh}
			})))
			for i, s := range run() {
				Near(t, "position", trip.Position[i], s.metres, 1.2)
			}
		})
	}
}

func TestUnitsAreInferredOrAskedFor(t *testing.T) {
	scaled := func(headings string, length, speed float64) string {
		return csvOf(headings, run(), func(s sample) []any {
			return []any{s.stamp(), s.metres / length,
				s.kmh * train.KMH / speed}
		})
	}
	for _, text := range []string{
		scaled("time;distance;speed", 1, train.KMH), scaled("time;distance;speed", 1,
			1), scaled("time;distance;speed", 0.3048, train.MPH),
		scaled("time;miles;speed", train.Mile, train.MPH), scaled("Zeit;Weg;Geschwindigkeit", 1e3, train.KMH),
	} {
		log := mustRead(t, text)
		checkIsTheRun(t, only(t, log), 1e-6)
		if speed := log.Tables[0].Columns[2]; !speed.Inferred {
			t.Errorf("%+v is not marked as inferred", speed)
		}
	}
	for says, text := range map[string]string{
		"km and km/h, or in mi and mph":                   scaled("time;distance;speed", 1e3, train.KMH),
		`would agree with --column "speed_mph=speed_kmh"`: scaled(ownHeadings, 1, train.MPH),
		"disagree in every usual unit":                    scaled("time;distance;speed", 30, 1),
		"nothing to check one against":                    scaled("time;other;speed", 1, 1),
	} {
		_, err := read(text, triplog.Options{})
		Refused(t, err, says)
	}
}

func TestDistancesAreRepaired(t *testing.T) {
	const odometer, gnss = "time;odometer_m;speed_kmh", "time;lat;lon;speed_kmh"
	random := rand.New(rand.NewPCG(3, 4))
	frozen := changed(func(s *sample) {
		if s.between(201, 260) {
			s.metres, s.kmh = 3500, 0
		}
	})
	var fiveASecond []sample
	for _, s := range run() {
		for fifth := range 5 {
			fiveASecond = append(fiveASecond,
				sample{s.at, s.second, s.metres + s.kmh*train.KMH*float64(fifth)/5, s.kmh})
		}
	}
	for name, c := range map[string]struct{ text, says string }{
		"since the row before": {csvOf("time;distance_m;speed_kmh", run(), func(s sample) []any {
			return []any{s.stamp(), s.metres - run()[max(s.second-1, 0)].metres, s.kmh}
		}), ""},
		"counting down":      {csvOf(odometer, changed(func(s *sample) { s.metres = 9e6 - s.metres }), inMetres), ""},
		"five rows a second": {csvOf("time;odometer;speed", fiveASecond, inMetres), ""},
		"whole kilometres": {csvOf(odometer, changed(func(s *sample) { s.metres -= math.Mod(s.metres, 1e3) }),
			inMetres), "were bridged"},
		"rolling over": {csvOf(odometer,
			changed(func(s *sample) {
				s.metres = math.Mod(62000+s.metres,
					65536)
			}), inMetres), "what the speed says: 1"},
		"a jump of 400 m": {csvOf(odometer, changed(func(s *sample) { s.metres += 400 * float64(s.second/250) }),
			inMetres), "what the speed says: 1"},
		"wheel slip": {csvOf(odometer, changed(func(s *sample) {
			if s.metres += 12 * float64(min(max(s.second-209, 0), 6)); s.between(210, 216) {
				s.kmh += 12 / train.KMH
			}
		}), inMetres), "slipping wheel, were replaced from those around them: 6"},
		"false fixes": {csvOf(gnss, changed(func(s *sample) {
			if s.second%100 == 50 {
				s.metres += 2e6
			}
		}), inDegrees), "what the speed says: 8"},
		"a frozen receiver": {csvOf(gnss, frozen, inDegrees), "were bridged: 59"},
		"frozen, with no speed": {csvOf("time;lat;lon", frozen, func(s sample) []any { return inDegrees(s)[:3] }),
			"were bridged: 59"},
		"a dropout": {csvOf(gnss, slices.Delete(run(), 150, 230), inDegrees), ""},
		"a fix every fifth row": {csvOf(gnss, changed(func(s *sample) { s.metres = run()[s.second/5*5].metres }),
			inDegrees), "were bridged"},
		"no fix at first or last": {csvOf(gnss,
			changed(func(s *sample) {
				s.metres += map[bool]float64{false: 1e9}[s.between(100,
					300)]
			}), inDegrees), "were bridged: 201"},
		"scatter of 3 m": {csvOf(gnss, run(), func(s sample) []any {
			return []any{s.stamp(), s.latitude() + 3e-5*random.NormFloat64(), 75.5 + 3e-5*random.NormFloat64(), s.kmh}
		}), ""},
		"degrees and minutes": {csvOf("time;lat;lon", run(), func(s sample) []any {
			return []any{s.stamp(), fmt.Sprintf("%.4fN", 2100+60*(s.latitude()-21)), "07530.0000E"}
		}), ""},
		"speed only on change": {csvOf(ownHeadings, run(), func(s sample) []any {
			return []any{s.stamp(), s.metres, map[bool]any{true: s.kmh, false: ""}[s.second%4 == 0]}
		}), "many rows have no speed"},
	} {
		t.Run(name, func(t *testing.T) {
			log := mustRead(t, c.text)
			checkIsTheRun(t, only(t, log), 0.01)
			Says(t, log.Warnings, c.says)
		})
	}
}

func TestFalseSpeedsDoNotScaleTheTrueOnes(t *testing.T) {
	trip := only(t, mustRead(t, csvOf(ownHeadings, changed(func(s *sample) {
		if s.second%41 == 7 {
			s.kmh = 255
		}
	}), inMetres)))
	Within(t, "top speed", Must(replay.OutlineTrip(&trip.Trip, nil))(t).MaxSpeed, 72*train.KMH, 1e-3)
}

const line = `
end_m: 30000
gradients: [{from_m: 0, permille: 0}]
speed_limits: [{from_m: 0, kmh: 100}]
stations: [{name: Alder, at_m: 1500}, {name: Birch, at_m: 7000}, {name: Cedar, at_m: 12500}, {name: Dean, at_m: 28000}]
line: [[0, 21, 75.5], [30000, 21.270961, 75.5]]`

func placed(t *testing.T, text string, anchor triplog.Anchor) (triplog.Trip, []string) {
	t.Helper()
	trips, warnings, err := only(t, mustRead(t, text)).Place(Route(t, line), anchor)
	if err != nil || len(trips) != 1 || trips[0].Basis != triplog.OnRoute {
		t.Fatalf("%d trips, error %v", len(trips), err)
	}
	return trips[0], warnings
}

func TestAnOdometerIsPlacedByItsStart(t *testing.T) {
	text := csvOf("time;odometer_m;speed_kmh", run(), inMetres)
	for anchor, end := range map[triplog.Anchor]float64{
		{At: "alder"}: 7000, {At: "Dean"}: 22500, {At: "K20+000", Direction: train.Falling}: 14500, {At: "20.5",
			Direction: train.Rising}: 26000,
		{At: "MP 10", Direction: train.Rising}: 10*train.Mile +
			runMetres, {At: "7m 40ch", Direction: train.Rising}: 7.5*train.Mile + runMetres,
	} {
		trip, _ := placed(t, text, anchor)
		Near(t, "the end from "+anchor.At, trip.Position[runSeconds], end, 1e-6)
	}
	for says, anchor := range map[string]triplog.Anchor{
		"--start-at": {}, "could run either way": {At: "15"}, `did you mean "Cedar"`: {At: "Ceder"}, "is not on the route": {At: "31"},
	} {
		_, _, err := only(t, mustRead(t, text)).Place(Route(t, line), anchor)
		Refused(t, err, says)
	}
}

func TestOdometerDriftIsCorrectedAtStations(t *testing.T) {
	const wear = 1.03
	onward := changed(func(s *sample) { s.at, s.metres = s.at.Add(1000*time.Second), s.metres+runMetres })
	onward[runSeconds].kmh = 0
	trip, warnings := placed(t, csvOf("time;odometer_m;speed_kmh", slices.Concat(run(), onward), func(s sample) []any {
		return []any{s.stamp(), wear * s.metres, wear * s.kmh}
	}), triplog.Anchor{At: "Alder"})
	for i, s := range slices.Concat(run(), onward) {
		Near(t, "position", trip.Position[i], s.metres, 1)
	}
	Says(t, warnings, "+3.0 %", "2 stations")
}

func TestCoordinatesAreMatchedToTheLine(t *testing.T) {
	trip, warnings := placed(t, csvOf("time;lat;lon", run(), func(s sample) []any {
		return []any{s.stamp(), s.latitude(), map[bool]float64{true: 75.51, false: 75.5001}[s.second == 77]}
	}), triplog.Anchor{})
	Says(t, warnings, "were set aside: 1")
	for i, s := range run() {
		if s.second != 77 {
			Near(t, "position", trip.Position[i], s.metres, 0.5)
		}
	}
	swapped := strings.Replace(csvOf("time;lat;lon;speed_kmh", run(), inDegrees), "lat;lon", "lon;lat", 1)
	Refused(t, func() error {
		log, err := read(swapped, triplog.Options{Columns: map[string]string{"speed": ""}})
		if err == nil {
			_, _, err = log.Trips[0].Place(Route(t, line), triplog.Anchor{})
		}
		return err
	}(), "swapped")
}
