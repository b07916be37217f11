package clean_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/replay/internal/clean"
	"github.com/drawbar-rail/drawbar/train"
)

const (
	steadyRows = 600
	day        = 86400 // s
)

// steady runs at 20 m/s from km 1, with a sample each second. Each row's notch is its number, to tell the rows apart.
func steady() *train.Samples {
	s := &train.Samples{Channels: map[train.Channel][]float64{}}
	for row := range steadyRows {
		s.Time = append(s.Time, float64(row))
		s.Position = append(s.Position, 1000+20*float64(row))
		s.Speed = append(s.Speed, 20)
		s.Channels[train.Notch] = append(s.Channels[train.Notch], float64(row))
	}
	return s
}

// line is a route from 0 to km 20.
func line() *train.Route {
	return &train.Route{Name: "Line", End: 20000, Gradients: []train.Gradient{{}}}
}

func add(values []float64, amount float64) {
	for i := range values {
		values[i] += amount
	}
}

func scale(values []float64, factor float64) {
	for i := range values {
		values[i] *= factor
	}
}

func fill(values []float64, value float64) {
	copy(values, slices.Repeat([]float64{value}, len(values)))
}

// rowsFrom lists the rows from first up to end.
func rowsFrom(first, end int) (rows []int) {
	for row := first; row < end; row++ {
		rows = append(rows, row)
	}
	return rows
}

// missingRows lists the rows of steady that a log lacks.
func missingRows(log *clean.Log) (missing []int) {
	for row := range steadyRows {
		if !slices.Contains(log.Channels[train.Notch], float64(row)) {
			missing = append(missing, row)
		}
	}
	return missing
}

func TestFaultyRowsAreDroppedAndNoOthers(t *testing.T) {
	for _, c := range []struct {
		name    string
		fault   func(*train.Samples)
		missing []int
		dropped clean.Dropped
	}{
		{name: "no fault", fault: func(*train.Samples) {}},
		{name: "speeds with a sign", fault: func(s *train.Samples) { scale(s.Speed, -1) }},
		{
			name:  "shuffled rows",
			fault: func(s *train.Samples) { *s = s.Pick(rand.New(rand.NewPCG(1, 2)).Perm(s.Len())) },
		},
		{
			name: "blank and infinite cells",
			fault: func(s *train.Samples) {
				s.Time[10], s.Position[20], s.Speed[30] = math.NaN(), math.Inf(1), math.NaN()
			},
			missing: []int{10, 20, 30},
			dropped: clean.Dropped{Incomplete: 3},
		},
		{
			name:    "a row written twice",
			fault:   func(s *train.Samples) { *s = s.Pick(append(rowsFrom(0, steadyRows), 100)) },
			dropped: clean.Dropped{SameTime: 1},
		},
		{
			name:    "one timestamp at two places far apart",
			fault:   func(s *train.Samples) { s.Time[400] = s.Time[100] },
			missing: []int{100, 400},
			dropped: clean.Dropped{SameTime: 2},
		},
		{
			name:    "timestamps a month early and a month late",
			fault:   func(s *train.Samples) { s.Time[100], s.Time[200] = -30*day, 30*day },
			missing: []int{100, 200},
			dropped: clean.Dropped{Impossible: 2},
		},
		{
			name:    "the last rows beyond the route",
			fault:   func(s *train.Samples) { add(s.Position, 7210) },
			missing: rowsFrom(590, steadyRows),
			dropped: clean.Dropped{OffRoute: 10},
		},
		{
			name:    "a spike of the position",
			fault:   func(s *train.Samples) { s.Position[300] += 3000 },
			missing: []int{300},
			dropped: clean.Dropped{Impossible: 1},
		},
		{
			name:    "a burst of false positions",
			fault:   func(s *train.Samples) { add(s.Position[200:260], 4000) },
			missing: rowsFrom(200, 260),
			dropped: clean.Dropped{Impossible: 60},
		},
		{
			name:    "a frozen position",
			fault:   func(s *train.Samples) { fill(s.Position[300:330], s.Position[299]) },
			missing: rowsFrom(300, 330),
			dropped: clean.Dropped{Impossible: 30},
		},
		{
			name:    "a speed that this train could not reach",
			fault:   func(s *train.Samples) { s.Speed[300] = 60 },
			missing: []int{300},
			dropped: clean.Dropped{Impossible: 1},
		},
		{
			name:    "a speed that no train has",
			fault:   func(s *train.Samples) { s.Speed[300] = 700 * train.KMH },
			missing: []int{300},
			dropped: clean.Dropped{Impossible: 1},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			samples := steady()
			c.fault(samples)
			log := Must(clean.Trip(t.Context(), samples, line()))(t)
			if missing := missingRows(log); !slices.Equal(missing, c.missing) || log.Dropped != c.dropped {
				t.Errorf("dropped the rows %v as %+v, want %v as %+v", missing, log.Dropped, c.missing, c.dropped)
			}
			if log.Len()+log.Dropped.Total() != samples.Len() {
				t.Errorf("of %d rows, %d are kept and %d dropped", samples.Len(), log.Len(), log.Dropped.Total())
			}
			if !slices.IsSorted(log.Time) || slices.Min(log.Speed) != 20 || len(log.Runs) != 1 {
				t.Errorf("the rows kept are not one run at 20 m/s in order of time: %+v", log.Runs)
			}
		})
	}
}

func TestWhatIsChangedIsSaid(t *testing.T) {
	for _, c := range []struct {
		name       string
		postBreaks []train.PostBreak
		fault      func(*train.Samples)
		warning    string // or empty for none
		distance   float64
		speed      float64
	}{
		{name: "no fault", fault: func(*train.Samples) {}, distance: 11980, speed: 20},
		{
			name:    "a worn wheel",
			fault:   func(s *train.Samples) { scale(s.Speed, 1.04) },
			warning: "speeds were multiplied by 0.962", distance: 11980, speed: 20,
		},
		{
			name:     "speeds too near the positions to correct",
			fault:    func(s *train.Samples) { scale(s.Speed, 1.001) },
			distance: 11980, speed: 20.02,
		},
		{
			name:    "no speeds",
			fault:   func(s *train.Samples) { fill(s.Speed, math.NaN()) },
			warning: "worked out from the positions", distance: 11980, speed: 20,
		},
		{
			name:    "a lasting shift of the odometer",
			fault:   func(s *train.Samples) { add(s.Position[300:], 200) },
			warning: "jumps in 1 place, first at km 7.200", distance: 12180, speed: 20,
		},
		{
			name:       "kilometre posts that jump",
			postBreaks: []train.PostBreak{{At: 6990, Post: 7190}},
			fault:      func(s *train.Samples) { add(s.Position[300:], 200) },
			warning:    "read as kilometre posts", distance: 11980, speed: 20,
		},
		{
			name:       "kilometre posts that run back",
			postBreaks: []train.PostBreak{{At: 6990, Post: 6790}},
			fault:      func(s *train.Samples) { add(s.Position[300:], -200) },
			warning:    "read as kilometre posts", distance: 11980, speed: 20,
		},
		{
			name:       "true positions on a route whose posts jump",
			postBreaks: []train.PostBreak{{At: 6990, Post: 7190}},
			fault:      func(*train.Samples) {},
			distance:   11980, speed: 20,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			samples, route := steady(), line()
			route.PostBreaks = c.postBreaks
			c.fault(samples)
			log := Must(clean.Trip(t.Context(), samples, route))(t)
			outline := Must(log.Outline(t.Context(), time.Time{}))(t)
			Near(t, "distance", outline.Distance, c.distance, 1e-6)
			Near(t, "top speed", outline.MaxSpeed, c.speed, 1e-6)
			Says(t, outline.Warnings, c.warning)
			if len(outline.Warnings) > 1 || c.warning == "" && len(outline.Warnings) > 0 {
				t.Errorf("it also says %q", outline.Warnings)
			}
		})
	}
}

// phase is some seconds at a constant acceleration, in m/s².
type phase struct{ seconds, acceleration float64 }

// logged starts at 1,000 m and 20 m/s, and has a sample each second, but for those strictly between two times.
func logged(silence [2]float64, phases ...phase) *train.Samples {
	now, position, speed := 0.0, 1000.0, 20.0
	s := &train.Samples{Time: []float64{now}, Position: []float64{position}, Speed: []float64{speed}}
	for _, p := range phases {
		for range int(p.seconds) {
			now++
			position += speed + p.acceleration/2
			speed += p.acceleration
			if now <= silence[0] || now >= silence[1] {
				s.Time = append(s.Time, now)
				s.Position = append(s.Position, position)
				s.Speed = append(s.Speed, speed)
			}
		}
	}
	return s
}

func TestStopsDivideATripIntoRuns(t *testing.T) {
	// The train stands at 3,400 m from 140 s to 440 s.
	withStop := []phase{{100, 0}, {40, -0.5}, {300, 0}, {40, 0.5}, {100, 0}}
	twoRuns := [][2]train.State{
		{{Time: 0, Along: 1000, Speed: 20}, {Time: 140, Along: 3400}},
		{{Time: 440, Along: 3400}, {Time: 580, Along: 5800, Speed: 20}},
	}
	wandering := logged([2]float64{}, withStop...)
	fill(wandering.Speed[200:300], 0.6)
	powered := logged([2]float64{}, withStop...)
	powered.Channels = map[train.Channel][]float64{train.Notch: make([]float64, powered.Len())}
	fill(powered.Channels[train.Notch][430:], 2)

	for _, c := range []struct {
		name    string
		samples *train.Samples
		want    [][2]train.State
	}{
		{"a logged stop", logged([2]float64{}, withStop...), twoRuns},
		{"a recorder that sleeps at the stop", logged([2]float64{140, 440}, withStop...), twoRuns},
		{"a stop within a gap", logged([2]float64{120, 460}, withStop...), twoRuns},
		{"a speed that wanders at rest", wandering, twoRuns},
		{
			"power before the head moves", powered,
			[][2]train.State{twoRuns[0], {{Time: 429, Along: 3400}, twoRuns[1][1]}},
		},
		{
			"a gap at speed", logged([2]float64{100, 400}, phase{500, 0}),
			[][2]train.State{{{Time: 0, Along: 1000, Speed: 20}, {Time: 500, Along: 11000, Speed: 20}}},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			log := Must(clean.Trip(t.Context(), c.samples, nil))(t)
			var got [][2]train.State
			for _, run := range log.Runs {
				first, last := log.Ends(run)
				got = append(got, [2]train.State{first, last})
			}
			if diff := cmp.Diff(c.want, got); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestAFallingTripIsMeasuredAlongItsOwnWay(t *testing.T) {
	samples := steady()
	slices.Reverse(samples.Position)
	add(samples.Time, 90)
	before := samples.Pick(rowsFrom(0, steadyRows))
	log := Must(clean.Trip(t.Context(), samples, line()))(t)
	if log.Direction != train.Falling || !slices.IsSorted(log.Position) || log.Time[0] != 0 {
		t.Errorf("the direction is %v, and the first sample %+v", log.Direction, log.State(0))
	}
	noon := time.Date(2026, time.March, 1, 12, 0, 0, 0, time.UTC)
	want := train.Outline{
		Start: noon.Add(90 * time.Second), Duration: 599, Distance: 11980, MaxSpeed: 20, From: 12980, To: 1000,
	}
	if diff := cmp.Diff(want, Must(log.Outline(t.Context(), noon))(t)); diff != "" {
		t.Error(diff)
	}
	if !cmp.Equal(*samples, before) {
		t.Error("the caller's samples were changed")
	}
}

func TestTheNoiseThatWasAddedIsMeasured(t *testing.T) {
	for _, want := range []struct{ position, speed float64 }{{0.3, 0.05}, {1, 0.2}, {3, 0.1}} {
		samples, random := steady(), rand.New(rand.NewPCG(1, 2))
		for row := range samples.Time {
			samples.Position[row] += want.position * random.NormFloat64()
			samples.Speed[row] += want.speed * random.NormFloat64()
		}
		log := Must(clean.Trip(t.Context(), samples, nil))(t)
		// The quantile of 600 samples is itself uncertain by about 5 %.
		Within(t, "noise of the positions", log.PositionNoise, want.position, 0.15)
		Within(t, "noise of the speeds", log.SpeedNoise, want.speed, 0.15)
	}
}

func TestWhatCountsAsAGapGoesByTheInterval(t *testing.T) {
	for interval, threshold := range map[float64]float64{0.2: 10, 1: 10, 17: 51, 200: 600} {
		samples := steady()
		scale(samples.Time, interval)
		scale(samples.Position, interval)
		log := Must(clean.Trip(t.Context(), samples, nil))(t)
		Near(t, "interval", log.Interval, interval, 1e-9)
		Near(t, "threshold", log.GapThreshold, threshold, 1e-9)
	}
}

func TestUnusableLogsAreRefusedWithTheCause(t *testing.T) {
	for says, fault := range map[string]func(*train.Samples){
		"fewer than two rows":                 func(s *train.Samples) { fill(s.Position[1:], math.NaN()) },
		"lack its seconds":                    func(s *train.Samples) { clear(s.Time) },
		"positions run from km 101.000":       func(s *train.Samples) { add(s.Position, 1e5) },
		"move 0.278 times as far":             func(s *train.Samples) { scale(s.Speed, 3.6) },
		"the train stands in the 600 samples": func(s *train.Samples) { clear(s.Position); clear(s.Speed) },
	} {
		samples := steady()
		fault(samples)
		_, err := clean.Trip(t.Context(), samples, line())
		Refused(t, err, says)
	}
}

func TestATripPastTheLimitsOfSizeIsRefused(t *testing.T) {
	for _, c := range []struct {
		days, speed float64
		says        string // or empty if the trip is accepted
	}{
		{days: 30, speed: 20},
		{days: 32, speed: 20, says: "in motion for 32 days"},
		{days: 30, speed: 40, says: "runs 103680 km"},
	} {
		samples := &train.Samples{}
		for now := 0.0; now <= c.days*day; now += 3600 {
			samples.Time = append(samples.Time, now)
			samples.Position = append(samples.Position, c.speed*now)
			samples.Speed = append(samples.Speed, c.speed)
		}
		err := Must(clean.Trip(t.Context(), samples, nil))(t).CheckSize()
		if c.says == "" {
			Check(t, err)
		} else {
			Refused(t, err, c.says)
		}
	}
}
