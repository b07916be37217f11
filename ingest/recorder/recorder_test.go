package recorder_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/drawbar-rail/drawbar/ingest/recorder"
	"github.com/drawbar-rail/drawbar/internal/lists"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

func TestMain(m *testing.M) {
	Seed()
	m.Run()
}

// link keeps the first event with each id, while it is up.
type link struct {
	sync.Mutex
	down   bool
	events []*events.Event
}

func (l *link) Append(_ context.Context, batch []*events.Event) error {
	l.Lock()
	defer l.Unlock()
	if l.down {
		return errors.New("no coverage")
	}
	for _, e := range batch {
		if !slices.ContainsFunc(l.events, func(old *events.Event) bool { return old.Id == e.Id }) {
			l.events = append(l.events, e)
		}
	}
	return nil
}

// received is a trip as the link has it.
type received struct {
	train.Samples
	ended bool
}

func (l *link) trips(t Reporter) (trips []*received) {
	l.Lock()
	defer l.Unlock()
	for _, e := range l.events {
		if e.Kind() == events.Started {
			trips = append(trips, &received{})
			continue
		}
		trip := trips[len(trips)-1]
		if rows := e.GetSamplesRecorded().GetFirstRow() + e.GetTripEnded().GetRows(); rows != uint64(trip.Len()) {
			t.Errorf("%s follows %d rows", e.Id, trip.Len())
		}
		if trip.ended = e.Kind() == events.Ended; !trip.ended {
			trip.Append(new(e.GetSamplesRecorded().Model()))
		}
	}
	return trips
}

func rowsOf(trips []*received) []int { return lists.Map(trips, (*received).Len) }

func optionsFor(t *testing.T, l *link) recorder.Options {
	return recorder.Options{
		Folder: t.TempDir(), Link: l, Linger: time.Minute, Logger: slog.New(slog.DiscardHandler),
		Route: Route(t, Rolling), Consist: Train(t, Light),
	}
}

func csvOf(lines []string) io.Reader { return strings.NewReader(CSVHeadings + strings.Join(lines, "")) }

var errPower = errors.New("the power went")

// cutOff is input that fails, which leaves the trip open.
type cutOff struct{ io.Reader }

func (c cutOff) Read(buffer []byte) (int, error) {
	n, err := c.Reader.Read(buffer)
	if err != nil {
		err = errPower
	}
	return n, err
}

func TestRestartsAndLostCoverageLoseAndRepeatNothing(t *testing.T) {
	trip := Run("L1", Morning, 200)
	lines := Lines(trip)
	rapid.Check(t, func(rt *rapid.T) {
		l := &link{}
		options, reached := optionsFor(t, l), 0
		for range rapid.IntRange(0, 3).Draw(rt, "restarts") {
			from, to := rapid.IntRange(0, reached).Draw(rt, "from"), rapid.IntRange(reached, len(lines)).Draw(rt, "to")
			l.down, reached = rapid.Bool().Draw(rt, "down"), to
			if _, err := recorder.Record(t.Context(), cutOff{csvOf(lines[from:to])}, options); !errors.Is(err, errPower) {
				rt.Fatal(err)
			}
		}
		l.down = false
		tally, err := recorder.Record(t.Context(), csvOf(lines[reached:]), options)
		got := l.trips(rt)
		whole := len(got) == 1 && got[0].ended && slices.Equal(got[0].Position, trip.Position)
		if err != nil || tally.Waiting > 0 || !whole {
			rt.Fatalf("%v, with %+v and trips of %v rows", err, tally, rowsOf(got))
		}
	})
}

func TestDaysWithoutCoverage(t *testing.T) {
	l := &link{down: true}
	options, input := optionsFor(t, l), CSVHeadings
	for hour := 0; hour < 72; hour += 6 {
		input += strings.Join(Lines(Run("L1", Morning.Add(time.Duration(hour)*time.Hour), 500)), "")
	}
	options.Linger = time.Millisecond
	tally := Must(recorder.Record(t.Context(), strings.NewReader(input), options))(t)
	if len(tally.Trips) != 12 || tally.Waiting != 12*52 {
		t.Fatalf("with no link there is %+v", tally)
	}
	l.down, options.Linger = false, time.Minute
	tally = Must(recorder.Record(t.Context(), strings.NewReader(input), options))(t)
	rows := rowsOf(l.trips(t))
	if tally.Waiting > 0 || tally.Repeats != 6000 || !slices.Equal(rows, slices.Repeat([]int{500}, 12)) {
		t.Errorf("with the link back there is %+v, and trips of %v rows", tally, rows)
	}
}

// moves writes a sample a second: so many seconds at each speed in m/s, signed by direction.
func moves(secondsAndSpeeds ...int) string {
	text, second, position := "time_s,position_m,speed_m_s\n", 0, 10000
	for pair := range slices.Chunk(secondsAndSpeeds, 2) {
		for range pair[0] {
			text += fmt.Sprintf("%d,%d,%d\n", second, position, max(pair[1], -pair[1]))
			second, position = second+1, position+pair[1]
		}
	}
	return text
}

func TestWhereTripsEnd(t *testing.T) {
	const twoTrains = "time_s,position_m,speed_m_s,train_number\n0,0,9,1\n1,9,9,1\n2,18,9,\n3,27,9,2\n"
	noisy := "00,9\n" + strings.Replace(moves(100, 10), "50,10500,10\n", "50,105\n"+strings.Repeat("x", 99999)+"\n", 1)
	for name, c := range map[string]struct {
		input  string
		rows   []int
		parked int
	}{
		"a short stop ends none":         {moves(100, 10, 590, 0, 100, 10), []int{790}, 0},
		"a long stop":                    {moves(100, 10, 1000, 0, 100, 10), []int{700, 220}, 280},
		"a locomotive that never moves":  {moves(300, 0), nil, 179},
		"setting back a little":          {moves(100, 10, 10, 0, 50, -2, 100, 10), []int{260}, 0},
		"turning back":                   {moves(100, 10, 10, 0, 100, -10), []int{132, 78}, 0},
		"lines that end in CR":           {strings.ReplaceAll(moves(100, 10), "\n", "\r"), []int{100}, 0},
		"a jump of the position":         {strings.Replace(moves(100, 10), "50,10500", "50,4000", 1), []int{100}, 0},
		"a clock that starts again":      {moves(100, 10) + moves(80, 12), []int{100, 80}, 0},
		"another train number":           {twoTrains, []int{3, 1}, 0},
		"noise, and a line cut in half":  {noisy, []int{99}, 0},
		"positions with no speed column": {"time_s,position_m\n0,0\n5,40\n10,80\n15,120\n", []int{4}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			l := &link{}
			options := optionsFor(t, l)
			options.EndAfter = 10 * time.Minute
			tally := Must(recorder.Record(t.Context(), strings.NewReader(c.input), options))(t)
			if diff := cmp.Diff(c.rows, rowsOf(l.trips(t))) + cmp.Diff(c.parked, tally.Parked); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestSilenceEndsATrip(t *testing.T) {
	l := &link{}
	options, ended := optionsFor(t, l), make(chan error)
	options.Every, options.EndAfter = 20*time.Millisecond, 2*time.Second
	reader, writer := io.Pipe()
	go func() { _, err := recorder.Record(t.Context(), reader, options); ended <- err }()
	Must(io.WriteString(writer, moves(5, 10)))(t)
	Eventually(t, "the trip ended", func() bool {
		trips := l.trips(t)
		return len(trips) == 1 && trips[0].ended && trips[0].Len() == 5
	})

	_, err := recorder.Record(t.Context(), strings.NewReader(""), options)
	Refused(t, err, "another drawbar record")
	Check(t, errors.Join(writer.Close(), <-ended))
}

func TestAnotherSetupIsAnotherTrip(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*recorder.Options)
		rows   []int
	}{
		"train":  {func(o *recorder.Options) { o.Consist = Train(t, Freight) }, []int{120, 80}},
		"route":  {func(o *recorder.Options) { o.Route.Name = "Another" }, []int{120, 80}},
		"driver": {func(o *recorder.Options) { o.Driver = "D2" }, []int{120, 80}},
		"depot":  {func(o *recorder.Options) { o.Depot = "Birch" }, []int{120, 80}},
		"notes":  {func(o *recorder.Options) { o.Notes = []string{"no part of the setup"} }, []int{200}},
	} {
		l, lines := &link{}, Lines(Run("L1", Morning, 200))
		options := optionsFor(t, l)
		_, err := recorder.Record(t.Context(), cutOff{csvOf(lines[:120])}, options)
		Refused(t, err, errPower.Error())
		c.change(&options)
		Must(recorder.Record(t.Context(), csvOf(lines[120:]), options))(t)
		if rows := rowsOf(l.trips(t)); !slices.Equal(rows, c.rows) {
			t.Errorf("with a change of %s the trips have %v rows", name, rows)
		}
	}
}

func TestOptionsThatLackATrainAreRefused(t *testing.T) {
	options := optionsFor(t, &link{})
	options.Consist = nil
	_, err := recorder.Record(t.Context(), strings.NewReader(""), options)
	Refused(t, err, "needs a route, a train and a link")
}

func TestInputWithNoSampleIsRefused(t *testing.T) {
	_, err := recorder.Record(t.Context(), strings.NewReader("time,position,speed\n0,0,0\n"), optionsFor(t, &link{}))
	Refused(t, err, "line 1", "states no unit")
}

func TestACaptivePortalTakesNoEvents(t *testing.T) {
	portal := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, "<h1>Welcome</h1>")
	}))
	defer portal.Close()
	toPortal := Must(recorder.NewHTTPLink(portal.URL, "", nil))(t)
	Refused(t, toPortal.Append(t.Context(), []*events.Event{{Id: "a"}}), "not drawbar's answer")
}
