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
	at := time.Date(2025, time.Month(rapid.IntRange(1, 12).Draw(t, "month")), rapid.IntRange(13, 27).Draw(t, "day"),
		0, 0,
		rapid.IntRange(0, 86399).Draw(t, "second"), 0, time.UTC)
	metres, speed := rapid.Float64Range(10e3, 2e6).Draw(t, "start"), rapid.Float64Range(5, 30).Draw(t, "speed")
	way := rapid.SampledFrom([]float64{1, -1}).Draw(t, "way")
	var samples []sample
	for _, acceleration := range rapid.SliceOfN(rapid.Float64Range(-0.3, 0.3), 2, 8).Draw(t, "accelerations") {
		for range 20 {
			samples = append(samples, sample{at, len(samples), math.Round(metres), math.Round(speed*36) / 10})
			next := min(max(speed+acceleration, 3), 50)
			at, metres, speed = at.Add(time.Second), metres+way*(speed+next)/2, next
		}
	}
	return samples
}

func TestAnyWayOfSavingTheFileGivesTheSameTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		samples := drawRun(t)
		layout := rapid.SampledFrom([]string{time.DateTime, time.RFC3339, "02.01.2006 15:04:05",
			"1/2/2006 3:04:05 PM", "02-Jan-06 15:04:05"}).Draw(t, "layout")
		unit := rapid.SampledFrom([]struct {
			headings []string
			metres   float64
		}{
			{[]string{"time", "position_m", "speed_kmh"}, 1}, {[]string{"Zeit", "Kilometer", "Geschwindigkeit"}, 1e3},
			{[]string{"Время", "Координата, км", "Скорость"}, 1e3}, {[]string{"时间", "公里标", "速度"},
				1}, {[]string{"Hora", "Posição", "Velocidade"}, 1},
		}).Draw(t, "headings")
		rows := [][]any{{unit.headings[0], unit.headings[1], unit.headings[2]}}
		for _, s := range samples {
			rows = append(rows, []any{s.at.Format(layout), s.metres / unit.metres, s.kmh})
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
		for i := range samples[from:rapid.IntRange(from+1, len(samples)).Draw(t, "to")] {
			samples[from+i].metres += jump
		}
		log, err := read(csvOf("time;odometer_m;speed_kmh", samples, inMetres), triplog.Options{})
		if err != nil {
			Refused(t, err, "disagree") // a short log may have too few sound stretches to outvote the jump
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
		everyChannel, csvOf("time;lat;lon;speed", run()[100:130],
			inDegrees), "time_s,odometer_m,direction\n0,0,F\n1,9,F\n1,9,R\n0,90,R\n",
		`{"t": 1, "gps": {"lat": 1, "lon": 2}}` + "\n" +
			`{"t": 2, "gps": {"lat": 1.0001, "lon": 2}}`, "<table><tr><td>t</td><td>km</td></tr><tr><td>1</td><td>2</td></tr></table>",
		`<gpx><trkpt lat="21" lon="75.5"><time>2025-02-19T08:00:00Z</time></trkpt><trkpt lat="21.001" lon="75.5"><time>2025-02-19T08:00:09Z</time></trkpt></gpx>`,
	} {
		f.Add([]byte(text))
	}
	route := Route(f, line)
	f.Fuzz(func(t *testing.T, file []byte) {
		_, _, _ = triplog.ReadControls(bytes.NewReader(file), triplog.Options{})
		validOrRefused(t, string(file), route)
	})
}

// validOrRefused takes a file through all that the commands do with it before the model.
func validOrRefused(t Reporter, file string, route *train.Route) {
	log, err := read(file, triplog.Options{SplitAfter: time.Hour})
	if err != nil {
		return
	}
	if len(log.Trips) == 0 {
		t.Errorf("neither a trip nor an error")
	}
	for _, trip := range log.Trips {
		if !slices.IsSorted(present(trip.Time)) || len(trip.Position) != trip.Len() || len(trip.Speed) != trip.Len() {
			t.Errorf("the trip is out of order, or its columns differ in length: %+v", trip.Samples)
		}
		if outline, err := replay.OutlineTrip(&trip.Trip, nil); err == nil &&
			!(outline.MaxSpeed <= 750*train.KMH && math.Abs(outline.Distance) < math.Inf(1)) {
			t.Errorf("%g m at up to %g m/s", outline.Distance, outline.MaxSpeed)
		}
		_, _, _ = trip.Place(route, triplog.Anchor{At: "Alder", Direction: train.Rising})
		if err := triplog.Write(io.Discard, trip); err != nil {
			t.Errorf("%v", err)
		}
	}
}

// faultyRecorder writes a well-formed table whose values go wrong, and so reaches the repairs, which random
// bytes seldom do.
func faultyRecorder(route *train.Route) func(*rapid.T) {
	return func(t *rapid.T) {
		headings := []string{rapid.SampledFrom([]string{"time", "time_s"}).Draw(t, "clock"), "position_m",
			"odometer_m", "speed_kmh", "lat", "lon", "train", "reverser"}
		for range rapid.IntRange(0, 4).Draw(t, "columns left out") {
			headings[rapid.IntRange(1, len(headings)-1).Draw(t, "column")] = "x"
		}
		text, now := []byte(strings.Join(headings, ";")+"\n"), [...]float64{1.7e9, 5000, 0, 36, 21.04516, 75.5, 1, 1}
		if headings[0] == "time_s" {
			now[0] = 0
		}
		for range rapid.IntRange(1, 12).Draw(t, "stretches") {
			way, blank := rapid.SampledFrom([]float64{1, 1, 0, -1}).Draw(t, "way"), rapid.IntRange(0, 20).Draw(t,
				"blank column")
			stuck, interval := rapid.IntRange(0, 20).Draw(t,
				"stuck column"), rapid.SampledFrom([]float64{1, 1, 0, 20}).Draw(t, "interval")
			now[3] = 36 * math.Abs(way)
			now[rapid.IntRange(0, len(now)-1).Draw(t, "jumping column")] += rapid.SampledFrom([]float64{0, 0, 0.01,
				1, -40, 4000, -1e9}).Draw(t, "jump")
			for range rapid.IntRange(1, 70).Draw(t, "rows") {
				for i, rate := range [len(now)]float64{1, 10 * way, 10 * math.Abs(way), 0, 10 * way / 110717} {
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
	rapid.Check(t, faultyRecorder(Route(t, line)))
}

// longLog has a row a second.
func longLog(headings string, rows int) []byte {
	text, metres := []byte(headings+"\n"), 0.0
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
					if got := len(only(b,
						Must(triplog.Read(bytes.NewReader(text), triplog.Options{}))(b)).Time); got != rows {
						b.Fatalf("read %d rows", got)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
			})
		}
	}
}
