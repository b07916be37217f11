// This file tests a log's times: their notations, the order of dates, jumps of the clock, and the order of rows.

package triplog_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

// csvWithTimes writes a log whose time cells come from a function.
func csvWithTimes(samples []sample, time func(sample) any) string {
	return csvOf(ownHeadings, samples, func(s sample) []any { return []any{time(s), s.metres, s.kmh} })
}

// csvWithTimeLayout writes a log whose times are in a layout of package time.
func csvWithTimeLayout(samples []sample, layout string) string {
	return csvWithTimes(samples, func(s sample) any { return s.at.Format(layout) })
}

// spreadsheetDays gives a sample's time as a spreadsheet stores it, in days from 30 December 1899.
func spreadsheetDays(s sample) float64 {
	const (
		secondsPerDay = 86400
		daysTo1970    = 25569
	)
	return float64(s.at.Unix())/secondsPerDay + daysTo1970
}

func TestTimestamps(t *testing.T) {
	india := time.FixedZone("", 5*3600+30*60)
	inDays := func(format string) string {
		return csvWithTimes(simulatedRun(), func(s sample) any { return fmt.Sprintf(format, spreadsheetDays(s)) })
	}
	logs := map[string]string{
		"Unix seconds":      csvWithTimes(simulatedRun(), func(s sample) any { return s.at.Unix() }),
		"Unix milliseconds": csvWithTimes(simulatedRun(), func(s sample) any { return s.at.UnixMilli() }),
		"Unix nanoseconds":  csvWithTimes(simulatedRun(), func(s sample) any { return s.at.UnixNano() }),
		"days":              inDays("%.10f"),
		"days as shown":     inDays("%.5f"),
		"an offset": csvWithTimes(simulatedRun(),
			func(s sample) any { return s.at.In(india).Format(time.RFC3339) }),
		"yymmddhhmmss": csvWithTimeLayout(simulatedRun(), "060102150405"),
		"ddmmyyhhmmss": csvWithTimeLayout(simulatedRun(), "020106150405"),
		"a zone's name": csvWithTimes(simulatedRun(),
			func(s sample) any { return s.at.Add(time.Hour).Format(time.DateTime) + " CET" }),
		"beside seconds": csvOf("time_s;timestamp;position_m", simulatedRun(),
			func(s sample) []any { return []any{s.second, s.timestamp(), s.metres} }),
	}
	for _, layout := range []string{
		"02.01.2006 15:04:05", "02/01/06 15:04:05", "06/01/02 15:04:05", "1/2/2006 3:04:05 PM",
		"01.02.2006 15.04.05", "15:04:05- 01/02/2006", "02-Jan-06 15:04:05", time.ANSIC,
		"January 2, 2006 15:04:05", "20060102150405", "20060102T150405Z", "2006-01-02_15-04-05",
		"02/01/2006 15h04m05s", "2006年01月02日 15时04分05秒", "02 февраля 2006 г. 15:04:05",
		"mer. 02 févr. 2006 15:04:05", `="2006-01-02 15:04:05"`,
	} {
		logs[layout] = csvWithTimeLayout(simulatedRun(), layout)
	}
	// The date and the time of day are in separate columns.
	for _, layouts := range [][2]string{{"02.01.2006", "15:04:05"}, {"20060102", "150405"},
		{"2006-01-02 00:00:00", "15:04:05"}} {
		logs[fmt.Sprint(layouts)] = csvOf("date;time;position_m", simulatedRun(), func(s sample) []any {
			return []any{s.at.Format(layouts[0]), s.at.Format(layouts[1]), s.metres}
		})
	}
	logs["one date for the file"] = csvOf("date;time;position_m", simulatedRun(), func(s sample) []any {
		return []any{choose(s.second == 0, "19.02.2025", ""), s.at.Format(time.TimeOnly), s.metres}
	})
	for name, text := range logs {
		t.Run(name, func(t *testing.T) {
			trip := onlyTrip(t, mustRead(t, text))
			checkIsTheRun(t, trip, 1e-6)
			checkStart(t, trip, departure)
		})
	}
}

func TestTwelveDigitsNeedAnOrder(t *testing.T) {
	oneDay := csvWithTimeLayout(runWith(func(s *sample) { s.at = s.at.Add(-time.Hour) }), "060102150405")
	_, err := read(oneDay, triplog.Options{})
	Refused(t, err, "25 February 2019", "19 February 2025", "--date-order ymd")
	checkStart(t, onlyTrip(t, Must(read(oneDay, triplog.Options{DateOrder: "ymd"}))(t)), departure.Add(-time.Hour))
	checkStart(t, onlyTrip(t, mustRead(t, strings.Replace(oneDay, "time", "Time (YYMMDDhhmmss)", 1))),
		departure.Add(-time.Hour))
}

func TestTimesInParts(t *testing.T) {
	for headings, layout := range map[string]string{
		"year;month;day;hour;minute;second": "2006;1;2;15;4;5",
		"YY;MM;DD;HH;MM;SS":                 "06;01;02;15;04;05",
		"d;m;y;h;m;s;ms":                    "2;1;06;15;4;5;0",
		"Год;Месяц;День;Час;Минута;Секунда": "2006;01;02;15;04;05,0",
		"yr;mo;dd;hr;min;sec":                "2006.00;1.00;2.00;15.00;4.00;5.00",
		"Day;Month;Year;Time":                "2;Jan;2006;15:04:05",
		"Fecha;Hora;Minuto;Segundo":          "02.01.2006;15;4;5",
		"time;year;month;day;hour;min;sec":   time.DateTime + ";1;1;1;1;1;1",
		"Seconds;Minutes;Hours;Day;Month;Yr": "5;4;15;2;1;2006",
	} {
		t.Run(headings, func(t *testing.T) {
			log := mustRead(t, csvOf(headings+";position_m;speed_kmh", simulatedRun(),
				func(s sample) []any { return []any{s.at.Format(layout), s.metres, s.kmh} }))
			checkIsTheRun(t, onlyTrip(t, log), 1e-6)
			checkStart(t, onlyTrip(t, log), departure)
			if len(log.Warnings) > 0 {
				t.Errorf("warnings: %q", log.Warnings)
			}
		})
	}
	fine := onlyTrip(t, mustRead(t, "hour,min,sec,ms,position_m\n8,0,0,5,0\n8,0,5,50,60\n8,0,10,500,120\n"))
	if !slices.Equal(fine.Time, []float64{0, 5.045, 10.495}) || !fine.Start.IsZero() {
		t.Errorf("with milliseconds the times are %v from %v", fine.Time, fine.Start)
	}
}

func TestTimesWithoutDates(t *testing.T) {
	for name, text := range map[string]string{
		"across midnight":     csvWithTimeLayout(simulatedRun(), time.TimeOnly),
		"without their hours": csvWithTimeLayout(simulatedRun(), "04:05.0"),
		"minutes and seconds": csvWithTimes(simulatedRun(),
			func(s sample) any { return fmt.Sprintf("%d:%02d", s.second/60, s.second%60) }),
		"seconds":               csvWithTimes(simulatedRun(), func(s sample) any { return s.second }),
		"milliseconds, no unit": csvWithTimes(simulatedRun(), func(s sample) any { return 1000 * s.second }),
	} {
		t.Run(name, func(t *testing.T) {
			trip := onlyTrip(t, mustRead(t, text))
			checkIsTheRun(t, trip, 1e-6)
			checkStart(t, trip, time.Time{})
		})
	}
}

func TestDayAndMonthAreNeverGuessed(t *testing.T) {
	const layout = "01/02/2006 15:04:05"
	early := func(by time.Duration) []sample { return runWith(func(s *sample) { s.at = s.at.Add(-by) }) }
	evening := early(15*24*time.Hour + 5*time.Hour) // on 4 February, which is written 02/04
	text := csvWithTimeLayout(evening, layout)
	_, err := read(text, triplog.Options{})
	Refused(t, err, "2 April 2025", "4 February 2025", "--date-order")
	checkStart(t, onlyTrip(t, Must(read(text, triplog.Options{DateOrder: "mdy"}))(t)), evening[0].at)

	// Trips on 02/04 and 02/05 could be a day or a month apart; one that runs on through midnight could not.
	nextEvening := early(14*24*time.Hour + 5*time.Hour)
	_, err = read(csvWithTimeLayout(slices.Concat(evening, nextEvening), layout), triplog.Options{})
	Refused(t, err, "--date-order")
	midnight := early(15 * 24 * time.Hour)
	checkStart(t, onlyTrip(t, mustRead(t, csvWithTimeLayout(midnight, layout))), midnight[0].at)
}

func TestClockChanges(t *testing.T) {
	berlin := Must(time.LoadLocation("Europe/Berlin"))(t)
	// In each run the clocks change, at 01:00 UTC.
	spring := time.Date(2025, time.March, 30, 0, 57, 10, 0, time.UTC)
	autumn := time.Date(2025, time.October, 26, 0, 57, 10, 0, time.UTC)
	for _, start := range []time.Time{spring, autumn} {
		samples := runWith(func(s *sample) { s.at = s.at.Add(start.Sub(departure)).In(berlin) })
		text := csvWithTimeLayout(samples, time.DateTime)
		log := Must(read(text, triplog.Options{Zone: berlin}))(t)
		checkIsTheRun(t, onlyTrip(t, log), 1e-6)
		checkStart(t, onlyTrip(t, log), start)
		if log.Warnings != nil {
			t.Errorf("warnings with the zone given: %q", log.Warnings)
		}
		log = mustRead(t, text)
		checkIsTheRun(t, onlyTrip(t, log), 1e-6)
		Says(t, log.Warnings, "jumps of the clock were closed: 1", "--timezone")
	}
}

func TestClockResets(t *testing.T) {
	// Within each span of rows, the clock counts from the start of 1990.
	for _, span := range [][2]int{{150, 401}, {150, 250}, {0, 300}} {
		log := mustRead(t, csvWithTimeLayout(runWith(func(s *sample) {
			if s.between(span[0], span[1]) {
				s.at = time.Date(1990, 1, 1, 0, 0, s.second-span[0], 0, time.UTC)
			}
		}), time.DateTime))
		checkIsTheRun(t, onlyTrip(t, log), 1e-6)
		checkStart(t, onlyTrip(t, log), departure)
		Says(t, log.Warnings, "jumps of the clock")
	}
}

func TestAStopBetweenSparseRowsIsNoJumpOfTheClock(t *testing.T) {
	trip := onlyTrip(t, mustRead(t, "time_s,position_m\n0,0\n20,200\n40,400\n640,650\n660,850\n680,1050\n"))
	Near(t, "duration", trip.Time[5], 680, 0)
}

func TestRowsInAnyOrder(t *testing.T) {
	reversed, shuffled := simulatedRun(), simulatedRun()
	slices.Reverse(reversed)
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(shuffled),
		func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
	for message, samples := range map[string][]sample{"reversed": reversed, "sorted": shuffled} {
		log := mustRead(t, csvOf("time;odometer;speed", samples, inMetres))
		checkIsTheRun(t, onlyTrip(t, log), 1e-6)
		checkStart(t, onlyTrip(t, log), departure)
		Says(t, log.Warnings, message)
	}
}

func TestTimesThatCannotBeTrusted(t *testing.T) {
	for message, text := range map[string]string{
		"the times have no seconds": csvWithTimeLayout(simulatedRun(), "02.01.2006 15:04"),
		"neither seconds nor a Unix time": csvWithTimes(simulatedRun(),
			func(s sample) any { return 250219230000 + s.second }),
		"seconds or milliseconds": csvOf("time;speed_kmh", simulatedRun(),
			func(s sample) []any { return []any{100 * s.second, s.kmh} }),
		"mixes numbers with dates": csvWithTimes(simulatedRun(),
			func(s sample) any { return choose[any](s.second < 170, spreadsheetDays(s), s.timestamp()) }),
		"do not exist": csvWithTimes(simulatedRun(),
			func(s sample) any { return "31/31/2025 " + s.at.Format(time.TimeOnly) }),
	} {
		_, err := read(text, triplog.Options{})
		Refused(t, err, message)
	}
}
