package intake_test

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/intake"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Small logs, each of 300 m at 10 m/s.
const (
	undatedLog  = "time_s,position_m,speed_kmh\n0,1000,36\n10,1100,36\n20,1200,36\n30,1300,36\n"
	odometerLog = "time_s,odometer_m,speed_kmh\n0,0,36\n10,100,36\n20,200,36\n30,300,36\n"
	totalsLog   = "time_s,position_m,speed_kmh,mass_t,wagons\n" +
		"0,1000,36,900,10\n10,1100,36,900,10\n20,1200,36,900,10\n30,1300,36,900,10\n"
	// twoTripLog is undatedLog, and then 300 m back under another train number.
	twoTripLog = "time_s,position_m,speed_kmh,train_number\n" +
		"0,1000,36,1\n10,1100,36,1\n20,1200,36,1\n30,1300,36,1\n" +
		"60,1300,36,2\n70,1200,36,2\n80,1100,36,2\n90,1000,36,2\n"
	// timelessLog has no time column, and so cannot be read.
	timelessLog = "position_m,speed_kmh\n1,2\n"
)

// newService gives an intake that names its settings in brackets, which neither real adapter does.
func newService() *intake.Service {
	return &intake.Service{
		Outline:     replay.OutlineTripContext,
		SettingName: func(setting intake.Setting) string { return "[" + string(setting) + "]" },
	}
}

// file saves some text under a name other than the source's, as an upload does.
func file(t *testing.T, name, content string) intake.Source {
	return intake.Source{Name: name, Path: WriteFile(t, filepath.Join(t.TempDir(), "saved"), content)}
}

func levelRoute(t *testing.T) []intake.Source { return []intake.Source{file(t, "level.yaml", Level)} }

func lightTrain(t *testing.T) *intake.Source { return new(file(t, "light.yaml", Light)) }

// readOne reads a log's one trip and its train.
func readOne(t *testing.T, options intake.Options, log string) (intake.Trip, *train.Consist, error) {
	reader, err := newService().NewReader(options)
	if err != nil {
		return intake.Trip{}, nil, err
	}
	trip, err := reader.OneTrip(t.Context(), file(t, "log.csv", log))
	if err != nil {
		return trip, nil, err
	}
	tripTrain, err := reader.Train(&trip)
	if err != nil {
		return trip, nil, err
	}
	return trip, tripTrain.Consist, nil
}

func TestAnErrorNamesTheSettingsThatWouldHelp(t *testing.T) {
	route, light := levelRoute(t), lightTrain(t)
	for _, c := range []struct {
		options    intake.Options
		log        string
		says       string
		settings   []intake.Setting
		badRequest bool
	}{
		{
			options: intake.Options{Train: light}, log: undatedLog,
			says: "give the route with [route]", settings: []intake.Setting{"route"}, badRequest: true,
		},
		{
			options: intake.Options{Route: route}, log: undatedLog,
			says:     "give the train with [train], or with [locomotives], [mass-t] and [wagons]",
			settings: []intake.Setting{"train", "locomotives", "mass-t", "wagons"}, badRequest: true,
		},
		{
			options: intake.Options{StartAt: "1", StartPosition: new(0.0)},
			says:    "give either [start-at] or [start-m]", settings: []intake.Setting{"start-at", "start-m"},
			badRequest: true,
		},
		{
			options: intake.Options{Direction: train.Falling},
			says:    "[direction] goes with", settings: []intake.Setting{"direction", "start-at", "start-m"},
			badRequest: true,
		},
		{
			options: intake.Options{Train: light, Axles: new(40)},
			says:    "give either [train], or", settings: []intake.Setting{"train", "mass-t", "wagons", "axles"},
			badRequest: true,
		},
		{
			options: intake.Options{MassT: new(3e6)},
			says:    "is it in kg", settings: []intake.Setting{"mass-t"}, badRequest: true,
		},
		{
			options: intake.Options{Wagons: new(0)},
			says:    "[wagons]: give a number from 1", settings: []intake.Setting{"wagons"}, badRequest: true,
		},
		{
			options: intake.Options{Axles: new(-4)},
			says:    "[axles]: give a number from 1", settings: []intake.Setting{"axles"}, badRequest: true,
		},
		{
			options: intake.Options{StartPosition: new(1e12)},
			says:    "[start-m]: give a number", settings: []intake.Setting{"start-m"}, badRequest: true,
		},
		{
			options: intake.Options{Start: Morning}, log: CSV(Run("L1", Morning, 100)),
			says: "log.csv has timestamps of its own, so [start]", settings: []intake.Setting{"start", "timezone"},
		},
		{
			log:      twoTripLog,
			says:     "log.csv: the log has 2 trips; choose one with [trip] N:\n  1  train 1, km 1.0 to 1.3,",
			settings: []intake.Setting{"trip"},
		},
		{
			options: intake.Options{TripNumber: 2}, log: undatedLog,
			says: "the log has 1 trip;", settings: []intake.Setting{"trip"},
		},
	} {
		_, _, err := readOne(t, c.options, c.log)
		Refused(t, err, c.says)
		typed, ok := errors.AsType[*intake.SettingError](err)
		if !ok || !slices.Equal(typed.Settings, c.settings) || errors.Is(err, intake.ErrBadRequest) != c.badRequest {
			t.Errorf("%q is %#v; want the settings %v, and a bad request: %v", c.says, err, c.settings, c.badRequest)
		}
	}
}

func TestTheOptionsChooseATripAndSetItsStartTimeAndPosition(t *testing.T) {
	for name, c := range map[string]struct {
		options  intake.Options
		log      string
		from, to float64 // m
		start    time.Time
	}{
		"as it was logged": {log: undatedLog, from: 1000, to: 1300},
		"dated": {options: intake.Options{Start: Morning}, log: undatedLog, from: 1000, to: 1300,
			start: Morning},
		"the second trip, dated from the first": {
			options: intake.Options{TripNumber: 2, Start: Morning},
			log:     twoTripLog, from: 1300, to: 1000, start: Morning.Add(time.Minute),
		},
		"from a kilometre post": {
			options: intake.Options{StartAt: "K5+200", Direction: train.Falling}, log: odometerLog, from: 5200,
			to: 4900,
		},
		"from position zero, the only way that fits": {
			options: intake.Options{StartPosition: new(0.0)}, log: odometerLog, from: 0, to: 300,
		},
	} {
		t.Run(name, func(t *testing.T) {
			c.options.Route, c.options.Train = levelRoute(t), lightTrain(t)
			trip, _, err := readOne(t, c.options, c.log)
			Check(t, err)
			Near(t, "the first position", trip.Position[0], c.from, 1e-6)
			Near(t, "the last position", trip.Position[trip.Len()-1], c.to, 1e-6)
			if !trip.Start.Equal(c.start) || trip.Route.Name != "Level" {
				t.Errorf("it starts at %s on the route %q", trip.Start, trip.Route.Name)
			}
		})
	}
}

func TestATrainComesFromItsFileThenTheOptionsThenTheLog(t *testing.T) {
	for name, c := range map[string]struct {
		options  intake.Options
		massT    float64
		vehicles int
	}{
		"the log's totals": {options: intake.Options{Locomotives: "traxx"}, massT: 900, vehicles: 1 + 10},
		"another mass": {
			options: intake.Options{Locomotives: "traxx", MassT: new(700.0)}, massT: 700, vehicles: 1 + 10,
		},
		"other wagons": {options: intake.Options{Locomotives: "traxx", Wagons: new(12)}, massT: 900, vehicles: 1 + 12},
		"axles in place of the log's wagons": {
			options: intake.Options{Locomotives: "traxx", Axles: new(4 + 14*4)}, massT: 900, vehicles: 1 + 14,
		},
		"a file": {
			options: intake.Options{Train: lightTrain(t)}, massT: Train(t, Light).Mass() / train.Tonne, vehicles: 7,
		},
	} {
		c.options.Route = levelRoute(t)
		_, consist, err := readOne(t, c.options, totalsLog)
		Check(t, err)
		Near(t, name+": the mass", consist.Mass()/train.Tonne, c.massT, 0.5)
		Near(t, name+": the vehicles", float64(len(consist.Vehicles)), float64(c.vehicles), 0)
	}
}

func TestAFaultNamesItsSource(t *testing.T) {
	reader := Must(newService().NewReader(intake.Options{}))(t)
	piped := intake.Source{Name: "-", Stream: strings.NewReader(timelessLog), Description: "the pipe"}
	empty := t.TempDir()
	for says, source := range map[string]intake.Source{
		"sent.csv: there is no time column": file(t, "sent.csv", timelessLog),
		"the pipe: there is no time column": piped,
		"absent.csv":                        {Name: filepath.Join(empty, "absent.csv")},
		empty + " has no files":             {Name: empty},
	} {
		_, err := reader.Trips(source)
		Refused(t, err, says)
	}
	_, err := newService().NewReader(intake.Options{Train: new(file(t, "mine.yaml", "vehicles: [{type: nothing}]"))})
	Refused(t, err, "mine.yaml: ")
}

func TestABadFileInAFolderIsLeftOutAndReported(t *testing.T) {
	folder := t.TempDir()
	bad := WriteFile(t, filepath.Join(folder, "a.csv"), timelessLog)
	good := WriteFile(t, filepath.Join(folder, "b.csv"), undatedLog)
	WriteFile(t, filepath.Join(folder, "Thumbs.db"), "litter")

	var refused []string
	service := newService()
	service.OnRefused = func(refusal intake.Refusal) { refused = append(refused, refusal.Source) }
	reader := Must(service.NewReader(intake.Options{}))(t)
	trips := Must(reader.Trips(intake.Source{Name: folder}))(t)
	if len(trips) != 1 || trips[0].Source.Name != good || !slices.Equal(refused, []string{bad}) {
		t.Errorf("it read %d trips, and left out %q", len(trips), refused)
	}
}
