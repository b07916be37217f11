package replay_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/drawbar-rail/drawbar/internal/lists"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

func TestMain(m *testing.M) {
	Seed()
	m.Run()
}

// row is a time, a notch, and a reduction of the brake pipe in kPa.
type row [3]float64

// gentle has a stop from about 640 s to 900 s.
var gentle = []row{
	{0, 1}, {20, 2}, {40, 3}, {60, 4}, {80, 5}, {100, 6}, {430, 5}, {440, 4}, {450, 3}, {460, 2}, {470, 1}, {490, 0}, {520, 0, 40},
	{900, 1}, {930, 2}, {950, 3}, {970, 4}, {990, 5}, {1300, 4}, {1320, 3},
}

var rough = []row{{0, 1}, {20, 2}, {40, 4}, {60, 6}, {80, 8}, {200, -8}, {260, -8, 80}}

type drive struct {
	route   *train.Route
	consist *train.Consist
	truth   *replay.Result
	trip    *train.Trip
}

// driven simulates a table, and logs the run each second in whole metres and km/h.
func driven(t *testing.T, trainFile string, direction train.Direction, rows []row) drive {
	d := drive{route: Route(t, Rolling), consist: Train(t, trainFile), trip: &train.Trip{}}
	table := &train.Samples{Channels: map[train.Channel][]float64{}}
	for _, r := range rows {
		table.Time = append(table.Time, r[0])
		table.Channels[train.Notch] = append(table.Channels[train.Notch], r[1])
		table.Channels[train.BrakePipe] = append(table.Channels[train.BrakePipe], (500-r[2])*train.Kilopascal)
	}
	driver, track := Must(replay.TableDriver(table, d.consist))(t), train.NewTrack(d.route, direction)
	d.truth = Must(replay.Simulate(driver, track, d.consist, 10000-9000*float64(direction), replay.Options{}))(t)
	d.trip.Channels = map[train.Channel][]float64{}
	for _, p := range d.truth.Runs[0] {
		d.trip.Time, d.trip.Position = append(d.trip.Time, p.Time), append(d.trip.Position, math.Round(track.Position(p.Along)))
		d.trip.Speed = append(d.trip.Speed, math.Round(p.Speed/train.KMH)*train.KMH)
		d.trip.Channels[train.Notch] = append(d.trip.Channels[train.Notch], driver(train.State{Time: p.Time + 0.01}).Notch)
	}
	return d
}

// keeping copies the trip with the rows that pass a test.
func (d drive) keeping(pass func(row int) bool) *train.Trip {
	var rows []int
	for i := range d.trip.Time {
		if pass(i) {
			rows = append(rows, i)
		}
	}
	return &train.Trip{Samples: d.trip.Pick(rows)}
}

func all(int) bool { return true }

func (d drive) replay(t *testing.T, trip *train.Trip) *replay.Result {
	t.Helper()
	return Must(replay.Replay(trip, d.route, d.consist, replay.Options{}))(t)
}

func TestReplayRecoversTheSimulation(t *testing.T) {
	for _, direction := range []train.Direction{train.Rising, train.Falling} {
		for name, rows := range map[string][]row{"gentle": gentle, "rough": rough} {
			t.Run(name+" "+direction.String(), func(t *testing.T) {
				d := driven(t, Freight, direction, rows)
				r := d.replay(t, d.trip)
				got, want := r.Totals(), d.truth.Totals()
				Within(t, "distance", got.Distance, want.Distance, 0.002)
				Within(t, "energy", got.Energy, want.Energy, 0.005)
				Within(t, "draft", got.Peaks.Draft, want.Peaks.Draft, 0.03)
				Within(t, "buff", got.Peaks.Buff, want.Peaks.Buff, 0.1)
				if found := impacts(r); len(found) != len(impacts(d.truth)) || name == "rough" && (len(found) != 1 || found[0].Kind != replay.RunIn) {
					t.Errorf("found %+v, want %+v", found, impacts(d.truth))
				}
			})
		}
	}
}

func TestAThrownControllerShowsInTheMotionAlone(t *testing.T) {
	d := driven(t, Freight, train.Rising, rough)
	d.trip.Channels = nil
	found, want := impacts(d.replay(t, d.trip)), impacts(d.truth)[0]
	if len(found) != 1 || found[0].Kind != replay.RunIn {
		t.Fatalf("found %+v", found)
	}
	Near(t, "time", found[0].Time, want.Time, 10)
}

func TestAHardStartIsARunOut(t *testing.T) {
	d := driven(t, Freight, train.Rising, []row{{0, 8}, {60, 7}, {70, 5}, {80, 3}, {90, 1}, {110, 0}, {130, 0, 40}})
	if found := impacts(d.replay(t, d.trip)); len(found) == 0 || found[0].Kind != replay.RunOut || found[0].Time > 20 {
		t.Errorf("found %+v", found)
	}
}

func TestFaultsOfTheLogInventNoForce(t *testing.T) {
	d := driven(t, Freight, train.Rising, gentle)
	shift := func(column []float64, from, to int, by float64) {
		for i := from; i < min(to, len(column)); i++ {
			column[i] += by
		}
	}
	for _, c := range []struct {
		name, says string
		keep       func(int) bool
		spoil      func(*train.Trip)
	}{
		{name: "a hole while the notch falls", says: "bridged 1 gap", keep: func(i int) bool { return i < 420 || i > 510 }},
		{name: "a long hole", says: "bridged 1 gap", keep: func(i int) bool { return i < 150 || i > 400 }},
		{name: "an unlogged stop", keep: func(i int) bool { return d.trip.Speed[i] > 2 || i < 100 }},
		{name: "a sample every 5 s", keep: func(i int) bool { return i%5 == 0 }},
		{name: "a stop of a day", spoil: func(s *train.Trip) { shift(s.Time, 800, 9999, 86400) }},
		{name: "a position spike", says: "1 impossible", spoil: func(s *train.Trip) { s.Position[300] += 3000 }},
		{name: "a burst of positions", says: "60 impossible", spoil: func(s *train.Trip) { shift(s.Position, 200, 260, 4000) }},
		{name: "a frozen position", says: "impossible", spoil: func(s *train.Trip) { copy(s.Position[300:], slices.Repeat(s.Position[300:301], 30)) }},
		{name: "a false speed", says: "1 impossible", spoil: func(s *train.Trip) { s.Speed[300] = 240 * train.KMH }},
		{name: "a speed dropout", says: "impossible", spoil: func(s *train.Trip) { clear(s.Speed[300:320]) }},
		{name: "speeds at half", says: "impossible", spoil: func(s *train.Trip) { shift(s.Speed, 300, 340, -s.Speed[300]/2) }},
		{name: "wheel slip", spoil: func(s *train.Trip) { shift(s.Speed, 110, 116, 8*train.KMH) }},
		{name: "a worn wheel", says: "multiplied by 0.97", spoil: func(s *train.Trip) {
			for i := range s.Speed {
				s.Speed[i] *= 1.03
			}
		}},
		{name: "a notch spike", spoil: func(s *train.Trip) {
			if notch := s.Channels[train.Notch]; notch != nil {
				notch[300] = -8
			}
		}},
		{name: "blank cells", says: "2 with no readable", spoil: func(s *train.Trip) { s.Position[300], s.Time[400] = math.NaN(), math.NaN() }},
		{name: "shuffled rows", spoil: func(s *train.Trip) { s.Samples = s.Pick(rand.New(rand.NewPCG(1, 2)).Perm(s.Len())) }},
		{name: "no speeds", says: "worked out from the positions", spoil: func(s *train.Trip) { copy(s.Speed, slices.Repeat([]float64{math.NaN()}, s.Len())) }},
	} {
		for _, controls := range []string{"recorded", "inferred"} {
			t.Run(c.name+", "+controls, func(t *testing.T) {
				if c.keep == nil {
					c.keep = all
				}
				trip := d.keeping(c.keep)
				if controls == "inferred" {
					trip.Channels = nil
				}
				if c.spoil != nil {
					c.spoil(trip)
				}
				r := d.replay(t, trip)
				d.inventsNothing(t, r)
				Within(t, "distance", r.Totals().Distance, d.truth.Totals().Distance, 0.005)
				Within(t, "energy", r.Totals().Energy, d.truth.Totals().Energy, 0.03)
				Says(t, r.Warnings, c.says)
			})
		}
	}
}

// inventsNothing allows inferred controls the buff of the dynamic brake, which they assume where the driver used air.
func (d drive) inventsNothing(t Reporter, r *replay.Result) {
	t.Helper()
	got, want := r.Totals().Peaks, d.truth.Totals().Peaks
	if !r.Quality.ControlsRecorded {
		want.Buff = -d.consist.Effort(-8, 5)
	}
	if got.Draft > 1.15*want.Draft || got.Buff > 1.15*want.Buff+30e3 || len(impacts(r)) > 0 {
		t.Errorf("peaks %+v and impacts %+v, where the train had %+v and none", got, impacts(r), want)
	}
}

func TestAnyStretchOfALogInventsNoForce(t *testing.T) {
	d := driven(t, Freight, train.Falling, gentle)
	rapid.Check(t, func(rt *rapid.T) {
		first, hole := rapid.IntRange(0, 1100).Draw(rt, "first"), rapid.IntRange(0, 1300).Draw(rt, "hole")
		length, jump := rapid.IntRange(0, 200).Draw(rt, "length"), rapid.Float64Range(-400, 400).Draw(rt, "jump")
		trip := d.keeping(func(i int) bool { return i >= first && (i < hole || i >= hole+length) })
		for i := trip.Len() / 2; i < trip.Len(); i++ {
			trip.Position[i] += math.Round(jump)
		}
		r, err := replay.Replay(trip, d.route, d.consist, replay.Options{})
		if err != nil {
			rt.Fatal(err)
		}
		d.inventsNothing(rt, r)
	})
}

func TestPostsThatJumpAreFollowed(t *testing.T) {
	d := driven(t, Freight, train.Rising, gentle)
	d.route.PostBreaks = []train.PostBreak{{At: 3000, Post: 3250}, {At: 9000, Post: 8900}}
	trip := d.keeping(all)
	for i, position := range trip.Position {
		trip.Position[i] = d.route.Post(position)
	}
	for _, trip := range []*train.Trip{trip, d.trip} {
		Within(t, "distance", d.replay(t, trip).Totals().Distance, d.truth.Totals().Distance, 0.001)
	}
}

func TestADeadNotchChannelIsSetAside(t *testing.T) {
	d := driven(t, Freight, train.Rising, gentle)
	clear(d.trip.Channels[train.Notch])
	r := d.replay(t, d.trip)
	Says(t, r.Warnings, "set aside")
	Within(t, "energy", r.Totals().Energy, d.truth.Totals().Energy, 0.03)
}

func TestADynamicBrakeWithNoNotchIsInferred(t *testing.T) {
	d := driven(t, Freight, train.Rising, []row{{0, 1}, {20, 3}, {40, 5}, {200, 3}, {210, 1}, {220, 0}, {240, -1}, {260, -3}, {280, -5}, {400, -5, 60}})
	trip := d.keeping(func(i int) bool { return i < 390 })
	for i, notch := range trip.Channels[train.Notch] {
		if notch < 0 {
			trip.Channels[train.Notch][i] = train.SomeDynamicBrake
		}
	}
	Within(t, "buff", d.replay(t, trip).Totals().Peaks.Buff, -d.consist.Effort(-5, 10), 0.2)
}

func TestRemoteLocomotivesShareTheLoad(t *testing.T) {
	d := driven(t, `vehicles: [{type: es44dc}, {type: hopper, count: 40, mass_t: 100}, {type: es44dc, remote_delay_s: 3}]`, train.Rising, gentle)
	r := d.replay(t, d.trip)
	Within(t, "the tail pushes as the head pulls", r.Couplers[40].Buff, r.Couplers[0].Draft, 0.1)

	lead := d.trip.Channels[train.Notch]
	d.trip.Channels[train.RemoteNotch] = lists.Map(lead, func(notch float64) float64 { return 0.8 * notch })
	Within(t, "energy with the remote at four fifths", d.replay(t, d.trip).Totals().Energy, 0.9*d.truth.Totals().Energy, 0.01)
}

func TestOverspeedIsOneFindingASpell(t *testing.T) {
	d := driven(t, Freight, train.Rising, gentle)
	d.route.SpeedLimits = []train.SpeedLimit{{Speed: 100 * train.KMH}, {From: 4000, Speed: 40 * train.KMH}, {From: 4500, Speed: 100 * train.KMH}}
	found := d.replay(t, d.trip).Findings
	if len(found) != 1 || found[0].Kind != replay.Overspeed || found[0].Limit != 40*train.KMH {
		t.Fatalf("found %+v", found)
	}
	Within(t, "time until the tail has cleared", found[0].Duration, (500+d.consist.Length())/found[0].Speed, 0.1)
}

func TestUnusableLogsAreRefused(t *testing.T) {
	d := driven(t, Freight, train.Rising, rough)
	for says, spoil := range map[string]func(s *train.Trip, row int){
		"not on the route":            func(s *train.Trip, i int) { s.Position[i] += 1e5 },
		"the train stands":            func(s *train.Trip, i int) { s.Position[i], s.Speed[i] = 5000, 0 },
		"position and speed disagree": func(s *train.Trip, i int) { s.Speed[i] *= 1.609 },
		"lack its seconds":            func(s *train.Trip, i int) { s.Time[i] = 600 * math.Floor(s.Time[i]/600) },
	} {
		trip := d.keeping(all)
		for i := range trip.Time {
			spoil(trip, i)
		}
		_, err := replay.Replay(trip, d.route, d.consist, replay.Options{})
		Refused(t, err, says)
	}
}

func TestSimulationEndsAtRestOrInAStall(t *testing.T) {
	Says(t, driven(t, Freight, train.Rising, rough).truth.Warnings, "came to rest")
	heavy := driven(t, `vehicles: [{type: es44dc}, {type: hopper, count: 150, mass_t: 120}]`, train.Rising, []row{{0, 8}}).truth
	Says(t, heavy.Warnings, "stalls at km", "kN to start")

	_, err := replay.TableDriver(&train.Samples{Time: []float64{7}, Channels: map[train.Channel][]float64{train.Notch: {9}}}, Train(t, Freight))
	Refused(t, err, "at 7 s", "no notch 9")
}

func TestTheTopSpeedOfSparseAndOfNoisyLogs(t *testing.T) {
	sparse := &train.Trip{Samples: train.Samples{Time: []float64{0, 60, 120, 180}, Position: []float64{0, 600, 1600, 2000}, Speed: []float64{0, 20, 13.3, 0}}}
	Near(t, "with four rows", Must(replay.OutlineTrip(sparse, nil))(t).MaxSpeed, 20, 0.01)

	noisy, random := &train.Trip{}, rand.New(rand.NewPCG(1, 2))
	for second := range 600 {
		noisy.Time, noisy.Speed = append(noisy.Time, float64(second)), append(noisy.Speed, math.NaN())
		noisy.Position = append(noisy.Position, 20*float64(second)+2*random.NormFloat64())
	}
	Within(t, "with 2 m of noise and no speeds", Must(replay.OutlineTrip(noisy, nil))(t).MaxSpeed, 20, 0.05)
}
