// This file has the tests on random logs, the fuzz test, and the benchmark.

package triplog_test

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/drawbar-rail/drawbar/ingest/internal/resave"
	"github.com/drawbar-rail/drawbar/ingest/triplog"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// drawRun gives a run at 1 Hz, in whole metres and tenths of km/h, on a day that cannot be taken for a month.
func drawRun(t *rapid.T) []sample {
	const (
		secondsPerAcceleration = 20
		minSpeed               = 3  // m/s
		maxSpeed               = 50 // m/s
	)
	month := time.Month(rapid.IntRange(1, 12).Draw(t, "month"))
	day := rapid.IntRange(13, 27).Draw(t, "day")
	secondOfDay := rapid.IntRange(0, 86399).Draw(t, "second")
	at := time.Date(2025, month, day, 0, 0, secondOfDay, 0, time.UTC)
	metres := rapid.Float64Range(10e3, 2e6).Draw(t, "start")
	speed := rapid.Float64Range(5, 30).Draw(t, "speed") // m/s
	direction := rapid.SampledFrom([]float64{1, -1}).Draw(t, "direction")

	var samples []sample
	for _, acceleration := range rapid.SliceOfN(rapid.Float64Range(-0.3, 0.3), 2, 8).Draw(t, "accelerations") {
		for range secondsPerAcceleration {
			kmh := math.Round(speed*36) / 10
			samples = append(samples, sample{at: at, second: len(samples), metres: math.Round(metres), kmh: kmh})
			nextSpeed := min(max(speed+acceleration, minSpeed), maxSpeed)
			at = at.Add(time.Second)
			metres += direction * (speed + nextSpeed) / 2
			speed = nextSpeed
		}
	}
	return samples
}

func TestAnyWayOfSavingTheFileGivesTheSameTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		samples := drawRun(t)
		layout := rapid.SampledFrom([]string{time.DateTime, time.RFC3339, "02.01.2006 15:04:05",
			"1/2/2006 3:04:05 PM", "02-Jan-06 15:04:05"}).Draw(t, "layout")
		form := rapid.SampledFrom([]struct {
			headings      []any
			metresPerUnit float64 // of the position
		}{
			{headings: []any{"time", "position_m", "speed_kmh"}, metresPerUnit: 1},
			{headings: []any{"Zeit", "Kilometer", "Geschwindigkeit"}, metresPerUnit: 1e3},
			{headings: []any{"Время", "Координата, км", "Скорость"}, metresPerUnit: 1e3},
			{headings: []any{"时间", "公里标", "速度"}, metresPerUnit: 1},
			{headings: []any{"Hora", "Posição", "Velocidade"}, metresPerUnit: 1},
		}).Draw(t, "headings")
		rows := [][]any{form.headings}
		for _, s := range samples {
			rows = append(rows, []any{s.at.Format(layout), s.metres / form.metresPerUnit, s.kmh})
		}
		if rapid.Bool().Draw(t, "newest first") {
			slices.Reverse(rows[1:])
		}
		log, err := triplog.Read(bytes.NewReader(resave.Table(t, rows)), triplog.Options{})
		if err != nil || len(log.Trips) != 1 || log.Trips[0].Len() != len(samples) ||
			!log.Trips[0].Start.Equal(samples[0].at) {
			t.Fatalf("%+v, error %v", log, err)
		}
		for i, s := range samples {
			Near(t, "time", log.Trips[0].Time[i], float64(i), 0)
			Near(t, "position", log.Trips[0].Position[i], s.metres, 1e-6)
			Near(t, "speed", log.Trips[0].Speed[i], s.kmh*train.KMH, 1e-9)
		}
	})
}

func TestAnOdometerSurvivesAnyJump(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		samples := drawRun(t)
		want := math.Abs(samples[len(samples)-1].metres - samples[0].metres)
		jump := rapid.Float64Range(100, 1e6).Draw(t, "jump") * rapid.SampledFrom([]float64{1, -1}).Draw(t, "sign")
		from := rapid.IntRange(1, len(samples)-1).Draw(t, "from")
		to := rapid.IntRange(from+1, len(samples)).Draw(t, "to")
		for i := from; i < to; i++ {
			samples[i].metres += jump
		}
		log, err := read(csvOf("time;odometer_m;speed_kmh", samples, inMetres), triplog.Options{})
		if err != nil {
			Refused(t, err, "disagree") // a short log may have too few rows without the jump to confirm its units
			return
		}
		Near(t, "distance", log.Trips[0].Position[len(samples)-1], want, 3)
	})
}

func FuzzRead(f *testing.F) {
	for _, path := range Must(filepath.Glob("testdata/*.*"))(f) {
		f.Add([]byte(fileText(f, path)))
	}
	for _, text := range []string{
		everyChannel,
		csvOf("time;lat;lon;speed", simulatedRun()[100:130], inDegrees),
		"time_s,odometer_m,direction\n0,0,F\n1,9,F\n1,9,R\n0,90,R\n",
		`{"t": 1, "gps": {"lat": 1, "lon": 2}}` + "\n" +
			`{"t": 2, "gps": {"lat": 1.0001, "lon": 2}}`,
		"<table><tr><td>t</td><td>km</td></tr><tr><td>1</td><td>2</td></tr></table>",
		`<gpx><trkpt lat="21" lon="75.5"><time>2025-02-19T08:00:00Z</time></trkpt>` +
			`<trkpt lat="21.001" lon="75.5"><time>2025-02-19T08:00:09Z</time></trkpt></gpx>`,
	} {
		f.Add([]byte(text))
	}
	route := Route(f, fourStations)
	f.Fuzz(func(t *testing.T, file []byte) {
		_, _, _ = triplog.ReadControls(bytes.NewReader(file), triplog.Options{})
		validOrRefused(t, string(file), route)
	})
}

// validOrRefused reads, places and writes a file, as the commands do. It checks that a file which is not refused
// gives trips that are in order and whose figures are possible.
func validOrRefused(t Reporter, file string, route *train.Route) {
	const impossibleSpeed = 750 * train.KMH
	log, err := read(file, triplog.Options{SplitAfter: time.Hour})
	if err != nil {
		return
	}
	if len(log.Trips) == 0 {
		t.Errorf("neither a trip nor an error")
	}
	for _, trip := range log.Trips {
		if !slices.IsSorted(withoutNaN(trip.Time)) || len(trip.Position) != trip.Len() || len(trip.Speed) != trip.Len() {
			t.Errorf("the trip is out of order, or its columns differ in length: %+v", trip.Samples)
		}
		outline, err := replay.OutlineTrip(&trip.Trip, nil)
		if err == nil && !(outline.MaxSpeed <= impossibleSpeed && math.Abs(outline.Distance) < math.Inf(1)) {
			t.Errorf("%g m at up to %g m/s", outline.Distance, outline.MaxSpeed)
		}
		_, _, _ = trip.Place(route, triplog.Anchor{At: "Alder", Direction: train.Rising})
		if err := triplog.Write(io.Discard, trip); err != nil {
			t.Errorf("%v", err)
		}
	}
}

// faultyRecorder returns a property test on a well-formed table whose values go wrong. Such a table reaches the
// repairs, which random bytes seldom do. It is drawn in stretches, in each of which a column may be blank, be stuck,
// or start with a jump.
func faultyRecorder(route *train.Route) func(*rapid.T) {
	const (
		timeColumn     = 0
		speedColumn    = 3
		maxColumnDrawn = 20 // past the last column, so that most stretches have no blank or stuck one
	)
	return func(t *rapid.T) {
		clock := rapid.SampledFrom([]string{"time", "time_s"}).Draw(t, "clock")
		headings := []string{clock, "position_m", "odometer_m", "speed_kmh", "lat", "lon", "train", "reverser"}
		now := [...]float64{1.7e9, 5000, 0, 36, 21.04516, 75.5, 1, 1} // each column's present value
		if clock == "time_s" {
			now[timeColumn] = 0
		}
		for range rapid.IntRange(0, 4).Draw(t, "columns left out") {
			headings[rapid.IntRange(1, len(headings)-1).Draw(t, "column")] = "x"
		}
		text := []byte(strings.Join(headings, ";") + "\n")
		for range rapid.IntRange(1, 12).Draw(t, "stretches") {
			direction := rapid.SampledFrom([]float64{1, 1, 0, -1}).Draw(t, "direction")
			blank := rapid.IntRange(0, maxColumnDrawn).Draw(t, "blank column")
			stuck := rapid.IntRange(0, maxColumnDrawn).Draw(t, "stuck column")
			interval := rapid.SampledFrom([]float64{1, 1, 0, 20}).Draw(t, "interval") // s
			jumping := rapid.IntRange(0, len(now)-1).Draw(t, "jumping column")
			jump := rapid.SampledFrom([]float64{0, 0, 0.01, 1, -40, 4000, -1e9}).Draw(t, "jump")

			velocity := 10 * direction // m/s
			now[speedColumn] = 36 * math.Abs(direction)
			now[jumping] += jump
			changePerSecond := [len(now)]float64{1, velocity, math.Abs(velocity), 0, velocity / metresPerDegree}
			for range rapid.IntRange(1, 70).Draw(t, "rows") {
				for i, rate := range changePerSecond {
					if i != stuck {
						now[i] += rate * interval
					}
					if i != blank {
						text = strconv.AppendFloat(text, now[i], 'f', 6, 64)
					}
					text = append(text, ';')
				}
				text = append(text, '\n')
			}
		}
		validOrRefused(t, string(text), route)
	}
}

func TestFaultyValuesGiveAValidTripOrAnError(t *testing.T) {
	rapid.Check(t, faultyRecorder(Route(t, fourStations)))
}

// longLog writes a row a second of time, position, speed and notch. The speed swings between 30 and 60 km/h.
func longLog(headings string, rows int) []byte {
	text := []byte(headings + "\n")
	metres := 0.0
	for second := range rows {
		kmh := 30 + max(second%120-60, 60-second%120)/2
		metres += float64(kmh) * train.KMH
		text = fmt.Appendf(text, "%s,%d,%d,5\n",
			departure.Add(time.Duration(second)*time.Second).Format(time.DateTime), int(metres), kmh)
	}
	return text
}

// The time for a row must not grow with the number of rows.
func BenchmarkRead(b *testing.B) {
	for _, position := range []string{"position_m", "odometer_m"} {
		for _, rows := range []int{100_000, 1_000_000, 10_000_000} {
			b.Run(fmt.Sprintf("%s/%d", strings.TrimSuffix(position, "_m"), rows), func(b *testing.B) {
				text := longLog("time,"+position+",speed_kmh,notch", rows)
				b.ReportAllocs()
				for b.Loop() {
					log := Must(triplog.Read(bytes.NewReader(text), triplog.Options{}))(b)
					if got := len(onlyTrip(b, log).Time); got != rows {
						b.Fatalf("read %d rows", got)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
			})
		}
	}
}
