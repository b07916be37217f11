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

func timed(samples []sample, time func(sample) any) string {
	return csvOf(ownHeadings, samples, func(s sample) []any { return []any{time(s), s.metres, s.kmh} })
}

func formatted(samples []sample, layout string) string {
	return timed(samples, func(s sample) any { return s.at.Format(layout) })
}

func serial(s sample) float64 { return float64(s.at.Unix())/86400 + 25569 }

func TestTimestamps(t *testing.T) {
	logs := map[string]string{
		"Unix seconds":      timed(run(), func(s sample) any { return s.at.Unix() }),
		"Unix milliseconds": timed(run(), func(s sample) any { return s.at.UnixMilli() }),
		"Unix nanoseconds":  timed(run(), func(s sample) any { return s.at.UnixNano() }),
		"serials":           timed(run(), func(s sample) any { return fmt.Sprintf("%.10f", serial(s)) }),
		"serials as shown":  timed(run(), func(s sample) any { return fmt.Sprintf("%.5f", serial(s)) }),
		"an offset": timed(run(),
			func(s sample) any { return s.at.In(time.FixedZone("", 19800)).Format(time.RFC3339) }),
		"yymmddhhmmss": formatted(run(), "060102150405"),
		"ddmmyyhhmmss": formatted(run(), "020106150405"),
		"a zone's name": timed(run(),
			func(s sample) any { return s.at.Add(time.Hour).Format(time.DateTime) + " CET" }),
		"beside seconds": csvOf("time_s;timestamp;position_m", run(),
			func(s sample) []any { return []any{s.second, s.stamp(), s.metres} }),
	}
	for _, layout := range []string{
		"02.01.2006 15:04:05", "02/01/06 15:04:05", "06/01/02 15:04:05", "1/2/2006 3:04:05 PM", "01.02.2006 15.04.05", "15:04:05- 01/02/2006",
		"02-Jan-06 15:04:05", time.ANSIC, "January 2, " +
			"2006 15:04:05", "20060102150405", "20060102T150405Z", "2006-01-02_15-04-05",
		"02/01/2006 15h04m05s", "2006年01月02日 15时04分05秒", "02 февраля 2006 г. 15:04:05", "mer. 02 févr. " +
			"2006 15:04:05", `="2006-01-02 15:04:05"`,
	} {
		logs[layout] = formatted(run(), layout)
	}
	for _, layouts := range [][2]string{{"02.01.2006", "15:04:05"}, {"20060102", "150405"},
		{"2006-01-02 00:00:00", "15:04:05"}} {
		logs[fmt.Sprint(layouts)] = csvOf("date;time;position_m", run(), func(s sample) []any {
			return []any{s.at.Format(layouts[0]), s.at.Format(layouts[1]), s.metres}
		})
	}
	logs["one date for the file"] = csvOf("date;time;position_m", run(), func(s sample) []any {
		return []any{map[bool]string{true: "19.02.2025"}[s.second == 0], s.at.Format(time.TimeOnly), s.metres}
	})
	for name, text := range logs {
		t.Run(name, func(t *testing.T) {
			trip := only(t, mustRead(t, text))
			checkIsTheRun(t, trip, 1e-6)
			startsAt(t, trip, departure)
		})
	}
}

func TestTwelveDigitsNeedAnOrder(t *testing.T) {
	oneDay := formatted(changed(func(s *sample) { s.at = s.at.Add(-time.Hour) }), "060102150405")
	_, err := read(oneDay, triplog.Options{})
	Refused(t, err, "25 February 2019", "19 February 2025", "--date-order ymd")
	startsAt(t, only(t, Must(read(oneDay, triplog.Options{DateOrder: "ymd"}))(t)), departure.Add(-time.Hour))
	startsAt(t, only(t, mustRead(t, strings.Replace(oneDay, "time", "Time (YYMMDDhhmmss)", 1))),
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
			log := mustRead(t, csvOf(headings+";position_m;speed_kmh", run(),
				func(s sample) []any { return []any{s.at.Format(layout), s.metres, s.kmh} }))
			checkIsTheRun(t, only(t, log), 1e-6)
			if startsAt(t, only(t, log), departure); len(log.Warnings) > 0 {
				t.Errorf("warnings: %q", log.Warnings)
			}
		})
	}
	fine := only(t, mustRead(t, "hour,min,sec,ms,position_m\n8,0,0,5,0\n8,0,5,50,60\n8,0,10,500,120\n"))
	if !slices.Equal(fine.Time, []float64{0, 5.045, 10.495}) || !fine.Start.IsZero() {
		t.Errorf("with milliseconds the times are %v from %v", fine.Time, fine.Start)
	}
}

func TestTimesWithoutDates(t *testing.T) {
	for name, text := range map[string]string{
		"across midnight":     formatted(run(), time.TimeOnly),
		"without their hours": formatted(run(), "04:05.0"),
		"minutes and seconds": timed(run(),
			func(s sample) any { return fmt.Sprintf("%d:%02d", s.second/60, s.second%60) }),
		"seconds":              timed(run(), func(s sample) any { return s.second }),
		"milliseconds, unsaid": timed(run(), func(s sample) any { return 1000 * s.second }),
	} {
		t.Run(name, func(t *testing.T) {
			trip := only(t, mustRead(t, text))
			checkIsTheRun(t, trip, 1e-6)
			startsAt(t, trip, time.Time{})
		})
	}
}

func TestDayAndMonthAreNeverGuessed(t *testing.T) {
	const layout = "01/02/2006 15:04:05"
	early := func(by time.Duration) []sample { return changed(func(s *sample) { s.at = s.at.Add(-by) }) }
	evening := early(15*24*time.Hour + 5*time.Hour)
	_, err := read(formatted(evening, layout), triplog.Options{})
	Refused(t, err, "2 April 2025", "4 February 2025", "--date-order")
	startsAt(t, only(t, Must(read(formatted(evening, layout), triplog.Options{DateOrder: "mdy"}))(t)), evening[0].at)

	// Trips on 02/04 and 02/05 could be a day or a month apart; one that runs on through midnight could not.
	_, err = read(formatted(slices.Concat(evening, early(14*24*time.Hour+5*time.Hour)), layout), triplog.Options{})
	Refused(t, err, "--date-order")
	midnight := early(15 * 24 * time.Hour)
	startsAt(t, only(t, mustRead(t, formatted(midnight, layout))), midnight[0].at)
}

func TestClockChanges(t *testing.T) {
	berlin := Must(time.LoadLocation("Europe/Berlin"))(t)
	for _, start := range []time.Time{time.Date(2025, 3, 30, 0, 57, 10, 0, time.UTC),
		time.Date(2025, 10, 26, 0, 57, 10, 0, time.UTC)} {
		text := formatted(changed(func(s *sample) { s.at = s.at.Add(start.Sub(departure)).In(berlin) }), time.DateTime)
		log := Must(read(text, triplog.Options{Zone: berlin}))(t)
		checkIsTheRun(t, only(t, log), 1e-6)
		startsAt(t, only(t, log), start)
		if log.Warnings != nil {
			t.Errorf("warnings with the zone given: %q", log.Warnings)
		}
		log = mustRead(t, text)
		checkIsTheRun(t, only(t, log), 1e-6)
		Says(t, log.Warnings, "jumps of the clock were closed: 1", "--timezone")
	}
}

func TestClockResets(t *testing.T) {
	for _, span := range [][2]int{{150, 401}, {150, 250}, {0, 300}} {
		log := mustRead(t, formatted(changed(func(s *sample) {
			if s.between(span[0], span[1]) {
				s.at = time.Date(1990, 1, 1, 0, 0, s.second-span[0], 0, time.UTC)
			}
		}), time.DateTime))
		checkIsTheRun(t, only(t, log), 1e-6)
		startsAt(t, only(t, log), departure)
		Says(t, log.Warnings, "jumps of the clock")
	}
}

func TestAStopBetweenSparseRowsIsNoJumpOfTheClock(t *testing.T) {
	trip := only(t, mustRead(t, "time_s,position_m\n0,0\n20,200\n40,400\n640,650\n660,850\n680,1050\n"))
	Near(t, "duration", trip.Time[5], 680, 0)
}

func TestRowsInAnyOrder(t *testing.T) {
	reversed, shuffled := run(), run()
	slices.Reverse(reversed)
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(shuffled),
		func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
	for says, samples := range map[string][]sample{"reversed": reversed, "sorted": shuffled} {
		log := mustRead(t, csvOf("time;odometer;speed", samples, inMetres))
		checkIsTheRun(t, only(t, log), 1e-6)
		startsAt(t, only(t, log), departure)
		Says(t, log.Warnings, says)
	}
}

func TestTimesThatCannotBeTrusted(t *testing.T) {
	for says, text := range map[string]string{
		"the times have no seconds":       formatted(run(), "02.01.2006 15:04"),
		"neither seconds nor a Unix time": timed(run(), func(s sample) any { return 250219230000 + s.second }),
		"seconds or milliseconds": csvOf("time;speed_kmh", run(),
			func(s sample) []any { return []any{100 * s.second, s.kmh} }),
		"mixes numbers with dates": timed(run(),
			func(s sample) any { return map[bool]any{true: serial(s), false: s.stamp()}[s.second < 170] }),
		"do not exist": timed(run(),
			func(s sample) any { return "31/31/2025 " + s.at.Format(time.TimeOnly) }),
	} {
		_, err := read(text, triplog.Options{})
		Refused(t, err, says)
	}
}
