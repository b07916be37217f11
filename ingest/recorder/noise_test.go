// This file tests the recorder on damaged samples, on clocks that jump or restart, and on samples that are sent again.

package recorder_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/drawbar-rail/drawbar/ingest/recorder"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// record runs the recorder to the end of one file, made of the headings and the given lines.
func record(t *testing.T, options recorder.Options, lines ...[]string) recorder.Tally {
	t.Helper()
	input := strings.NewReader(CSVHeadings + strings.Join(slices.Concat(lines...), ""))
	return Must(recorder.Record(t.Context(), input, options))(t)
}

// shiftTimes moves the timestamps of the lines from first up to end.
func shiftTimes(lines []string, first, end int, by time.Duration) []string {
	lines = slices.Clone(lines)
	for i := first; i < end; i++ {
		stamp, rest, _ := strings.Cut(lines[i], ",")
		at, _ := time.Parse(time.RFC3339, stamp)
		lines[i] = at.Add(by).Format(time.RFC3339) + "," + rest
	}
	return lines
}

// datings gives how each trip at the link is dated.
func (l *fakeLink) datings() (datings []events.Dating) {
	for _, e := range l.events {
		if started := e.GetTripStarted(); started != nil {
			datings = append(datings, started.Dating)
		}
	}
	return datings
}

const (
	year    = 365 * 24 * time.Hour
	dated   = events.Dating_DATING_RECORDED
	undated = events.Dating_DATING_NONE
)

func TestABurstOfWrongTimestampsCutsNoTrip(t *testing.T) {
	// The train is moving in the first row and in the last.
	lines := Lines(Run("L1", Morning, 400))[100:300]
	// A burst is its first row, and the row after its last.
	bursts := [][2]int{{0, 1}, {0, 5}, {1, 2}, {10, 30}, {80, 81}, {80, 110}, {195, 198}, {195, 200}, {199, 200}}
	shifts := []time.Duration{19 * year, -36 * year, time.Hour, -time.Hour, 10 * time.Minute, -2 * time.Minute}
	for _, by := range shifts {
		for _, burst := range bursts {
			l := &fakeLink{}
			tally := record(t, optionsFor(t, l), shiftTimes(lines, burst[0], burst[1], by))
			lost := burst[1] - burst[0]
			if rows := rowCounts(l.trips(t)); !slices.Equal(rows, []int{200 - lost}) || tally.Damaged != lost {
				t.Errorf("rows %v shifted by %v give trips of %v rows, and %+v", burst, by, rows, tally)
			}
		}
	}
}

func TestNoWrongDigitCutsATrip(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		interval := rapid.SampledFrom([]int{1, 5, 30}).Draw(rt, "interval")
		stamped := rapid.Bool().Draw(rt, "stamped")
		lines := make([]string, 150)
		for i := range lines {
			when := fmt.Sprint(1000 + i*interval)
			if stamped {
				when = Morning.Add(time.Duration(i*interval) * time.Second).Format(time.RFC3339)
			}
			lines[i] = fmt.Sprintf("%s,L1,%d,36\n", when, 1000+10*i*interval)
		}
		damagedRows := rapid.SliceOfNDistinct(rapid.IntRange(3, 140), 1, 8, rapid.ID).Draw(rt, "rows")
		for _, row := range damagedRows {
			line := []byte(lines[row])
			at := rapid.IntRange(0, len(line)-2).Draw(rt, "column")
			line[at] = byte('0' + rapid.IntRange(0, 9).Draw(rt, "digit"))
			lines[row] = string(line)
		}
		l := &fakeLink{}
		record(t, optionsFor(t, l), lines)
		if rows := rowCounts(l.trips(rt)); len(rows) != 1 || rows[0] < len(lines)-2*len(damagedRows) {
			rt.Fatalf("the trips have %v rows", rows)
		}
	})
}

func TestNoiseStartsAndTurnsNoTrip(t *testing.T) {
	moving, parked := logOfMoves(100, 10), logOfMoves(100, 0)
	noSpeed := strings.NewReplacer(",speed_m_s", "", ",10\n", "\n").Replace(moving)
	for name, c := range map[string]struct {
		input string
		rows  []int // of each trip
	}{
		"a speed while parked":     {input: strings.Replace(parked, "50,10000,0", "50,10000,8", 1)},
		"a position, and no speed": {input: strings.Replace(noSpeed, "50,10500", "50,10100", 1), rows: []int{100}},
		"the end of a line, read first": {
			input: strings.Replace(moving, "\n0,", "\n977,9990,10\n0,", 1),
			rows:  []int{100},
		},
	} {
		l := &fakeLink{}
		Must(recorder.Record(t.Context(), strings.NewReader(c.input), optionsFor(t, l)))(t)
		if rows := rowCounts(l.trips(t)); !slices.Equal(rows, c.rows) {
			t.Errorf("%s: the trips have %v rows", name, rows)
		}
	}
}

func TestARealJumpOfTheClockIsFollowed(t *testing.T) {
	lines := Lines(Run("L1", Morning, 600))
	// The key is how far the clock jumps, halfway through the run.
	for by, want := range map[time.Duration]struct {
		rows    []int
		datings []events.Dating
	}{
		10 * time.Minute:  {rows: []int{600}, datings: []events.Dating{dated}},
		-30 * time.Second: {rows: []int{600}, datings: []events.Dating{dated}},
		2 * time.Hour:     {rows: []int{300, 300}, datings: []events.Dating{dated, dated}},
		-2 * time.Hour:    {rows: []int{300, 300}, datings: []events.Dating{dated, dated}},
		// These go over the first trip's times again: from the jump on, and from 200 s after it.
		-200 * time.Second: {rows: []int{300, 300}, datings: []events.Dating{dated, undated}},
		-500 * time.Second: {rows: []int{300, 200, 100}, datings: []events.Dating{dated, dated, undated}},
	} {
		l := &fakeLink{}
		record(t, optionsFor(t, l), shiftTimes(lines, 300, 600, by))
		if diff := cmp.Diff(want.rows, rowCounts(l.trips(t))) + cmp.Diff(want.datings, l.datings()); diff != "" {
			t.Errorf("a jump of %v:\n%s", by, diff)
		}
	}
}

func TestASourceThatLogsSeldomLosesNothing(t *testing.T) {
	for _, interval := range []int{20, 120, 600} {
		var lines []string
		for i := range 80 {
			at := Morning.Add(time.Duration(i*interval) * time.Second)
			lines = append(lines, fmt.Sprintf("%s,L1,%d,36\n", at.Format(time.RFC3339), 10*i*interval))
		}
		l := &fakeLink{}
		record(t, optionsFor(t, l), lines)
		if rows := rowCounts(l.trips(t)); !slices.Equal(rows, []int{80}) {
			t.Errorf("a sample every %d s gives trips of %v rows", interval, rows)
		}
	}
}

// twoDays gives two runs from one place, of 200 and 260 s, by a clock that shows the same time at every boot.
// Their first 140 rows are the same.
func twoDays(boot time.Time) (first, second []string) {
	return Lines(Run("L1", boot, 200)), Lines(Run("L1", boot, 260))
}

var year2000 = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

func TestAClockThatRestartsAtBootGivesATripADay(t *testing.T) {
	for boot, datings := range map[time.Time][]events.Dating{
		year2000: {undated, undated},
		// Nothing shows that this date is wrong until it comes again.
		time.Date(2019, time.February, 14, 10, 12, 0, 0, time.UTC): {dated, undated},
	} {
		first, second := twoDays(boot)
		for name, files := range map[string][][]string{
			"a file a day":         {first, second},
			"one stream":           {slices.Concat(first, second)},
			"each file twice":      {first, first, second, second, first},
			"the one stream twice": {slices.Concat(first, second), slices.Concat(first, second)},
		} {
			l := &fakeLink{}
			options := optionsFor(t, l)
			for _, lines := range files {
				record(t, options, lines)
			}
			if diff := cmp.Diff([]int{200, 260}, rowCounts(l.trips(t))) + cmp.Diff(datings, l.datings()); diff != "" {
				t.Errorf("%s from %v:\n%s", name, boot, diff)
			}
		}
	}
}

func TestWhatIsSentAgainCountsOnce(t *testing.T) {
	lines := Lines(Run("L1", year2000, 300))
	noisy := slices.Clone(lines)
	for row := 50; row < 300; row += 7 {
		noisy[row] = strings.Replace(noisy[row], ",L1,", ",L1,9", 1)
	}
	l := &fakeLink{}
	options := optionsFor(t, l)
	record(t, options, lines)
	if tally := record(t, options, noisy); tally.Repeats != 300 || len(l.trips(t)) != 1 {
		t.Errorf("a noisy copy gives %+v", tally)
	}
	record(t, optionsFor(t, l), lines)
	if rows := rowCounts(l.trips(t)); !slices.Equal(rows, []int{300}) {
		t.Errorf("a copy in a new data folder gives trips of %v rows", rows)
	}
	for range 2 {
		Must(recorder.Record(t.Context(), strings.NewReader(logOfMoves(100, 10)), options))(t)
	}
	if rows := rowCounts(l.trips(t)); !slices.Equal(rows, []int{300, 100}) {
		t.Errorf("a file without timestamps, twice, gives trips of %v rows", rows)
	}
}

func TestFilesOutOfOrderKeepTheirDates(t *testing.T) {
	l := &fakeLink{}
	options := optionsFor(t, l)
	for _, after := range []time.Duration{time.Hour, 0, 30 * time.Minute, 2 * time.Hour} {
		record(t, options, Lines(Run("L1", Morning.Add(after), 200)))
	}
	if datings := l.datings(); !slices.Equal(datings, []events.Dating{dated, dated, dated, dated}) {
		t.Errorf("the trips are dated %v", datings)
	}
}

// The source goes on after each crash from any line up to the first that was not acknowledged.
func TestTripsDoNotDependOnWhenTheRecorderStops(t *testing.T) {
	first, second := twoDays(year2000)
	third := Lines(Run("L1", Morning, 200))
	lines := slices.Concat(shiftTimes(first, 150, 152, 19*year), second, shiftTimes(third, 90, 100, -time.Hour))
	undisturbed := &fakeLink{}
	record(t, optionsFor(t, undisturbed), lines)
	if rows := rowCounts(undisturbed.trips(t)); !slices.Equal(rows, []int{198, 260, 190}) {
		t.Fatalf("the trips have %v rows", rows)
	}
	rapid.Check(t, func(rt *rapid.T) {
		l := &fakeLink{}
		options := optionsFor(t, l)
		acknowledged := 0
		resumeAt := func() int { return acknowledged - rapid.IntRange(0, acknowledged).Draw(rt, "lines sent again") }
		for range rapid.IntRange(1, 4).Draw(rt, "crashes") {
			from := resumeAt()
			to := rapid.IntRange(acknowledged, len(lines)).Draw(rt, "to")
			input := powerCut{strings.NewReader(CSVHeadings + strings.Join(lines[from:to], ""))}
			_, err := recorder.Record(t.Context(), input, options)
			if !errors.Is(err, errPower) {
				rt.Fatal(err)
			}
			acknowledged = to
		}
		record(t, options, lines[resumeAt():])
		tripIDs := func(l *fakeLink) (started []string) {
			for _, e := range l.events {
				if e.Kind() == events.Started {
					started = append(started, e.TripId)
				}
			}
			return started
		}
		diff := cmp.Diff(undisturbed.trips(rt), l.trips(rt), cmp.AllowUnexported(receivedTrip{}))
		diff += cmp.Diff(tripIDs(undisturbed), tripIDs(l))
		if diff != "" {
			rt.Fatal(diff)
		}
	})
}
