// Package demo simulates a small depot for drawbar demo: one line, and drivers of different habits.
// All of its figures are invented.
//
//   - demo.go: the depot, and its trips as a recorder would log them. Start at [Record].
//   - driver.go: the simulated driver.
//   - norm.go: the line's norm, which is the energy that trips are expected to use.
package demo

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/drawbar-rail/drawbar/examples"
	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

// The drivers are named by their habits, so that nobody takes them for people.
var habits = []habit{
	{name: "sim-abrupt", cruise: 72 * train.KMH, abrupt: true},
	{name: "sim-coasting", margin: 0.14},
	{name: "sim-cruising", cruise: 64 * train.KMH},
	{name: "sim-hurried", cruise: 80 * train.KMH, overLimit: 6 * train.KMH},
}

// loads are the shares of the example train's wagon masses that are hauled, one for each day.
var loads = []float64{1, 0.85, 0.93, 0.97, 0.88, 0.9}

// The locomotives take trips in turn.
var locomotives = []struct {
	name string
	// meterFactor is the energy that the locomotive's meter shows, over the energy that the simulation needs.
	meterFactor float64
}{
	{name: "sim-sound-1", meterFactor: 1},
	{name: "sim-sound-2", meterFactor: 1},
	{name: "sim-worn", meterFactor: 1.08},
}

// Each day's timetable.
const (
	firstDeparture    = 6 * time.Hour // after midnight, UTC
	betweenDepartures = 3 * time.Hour
	firstTrainNumber  = 2101
)

// Trips is the number of trips that the depot has.
var Trips = len(habits) * len(loads)

// Record appends the depot's trips to a log, dated in the days before today. The trips' ids do not depend on the date,
// so running the demo again on the same log adds no trips.
// It calls done after each trip is simulated, perhaps from several goroutines.
func Record(ctx context.Context, log eventlog.Appender, today time.Time, done func()) error {
	firstDay := today.UTC().Truncate(24*time.Hour).AddDate(0, 0, -len(loads))
	submissions, err := simulate(firstDay, done)
	if err != nil {
		return err
	}
	for _, s := range submissions {
		recording := ingest.Named(s.Trip.Locomotive, s.Source+", train "+s.Trip.TrainNumber)
		batch := []*events.Event{recording.Started(s)}
		// The samples start at row 0, and their times count from the trip's start, not from 1970.
		batch = append(batch, recording.Samples(&s.Trip.Samples, 0, false)...)
		batch = append(batch, recording.Ended(s.Trip.Len()))
		if err := log.Append(ctx, batch); err != nil {
			return err
		}
	}
	return nil
}

// simulate runs every driver on every day, out and back in turn. It gives the same trips each time.
func simulate(firstDay time.Time, done func()) ([]ingest.Submission, error) {
	route, routeErr := schemas.ParseRoute(examples.Route)
	consist, trainErr := schemas.ParseTrain(examples.Train)
	if err := errors.Join(routeErr, trainErr); err != nil {
		return nil, err
	}
	submissions := make([]ingest.Submission, Trips)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range submissions {
		group.Go(func() (err error) {
			defer done()
			submissions[i], err = simulateTrip(i, firstDay, route, consist)
			return err
		})
	}
	err := group.Wait()
	return submissions, err
}

// simulateTrip simulates one of the depot's trips. They are numbered from zero, in the order of their departure.
func simulateTrip(
	number int, firstDay time.Time, route *train.Route, consist *train.Consist,
) (ingest.Submission, error) {
	day, departure := number/len(habits), number%len(habits)
	driverHabit := habits[departure]
	locomotive := locomotives[number%len(locomotives)]
	direction := train.Rising
	if day%2 == 1 {
		direction = train.Falling
	}
	loaded := withLoad(consist, loads[day])
	trip, err := driverHabit.record(train.NewTrack(route, direction), loaded, locomotive.meterFactor)
	if err != nil {
		return ingest.Submission{}, fmt.Errorf("simulate %s: %w", driverHabit.name, err)
	}
	trip.Start = firstDay.AddDate(0, 0, day).Add(firstDeparture + time.Duration(departure)*betweenDepartures)
	trip.TrainNumber = fmt.Sprint(firstTrainNumber + number)
	trip.Locomotive = locomotive.name
	return ingest.Submission{
		Trip:      trip,
		Route:     route,
		Consist:   loaded,
		Depot:     "Alder (simulated)",
		Source:    "drawbar demo",
		Simulated: true,
	}, nil
}

// withLoad copies a train, and multiplies each wagon's mass by a share. It also changes the train's name and air brake.
func withLoad(consist *train.Consist, share float64) *train.Consist {
	loaded := *consist
	loaded.Name = "Coal"
	loaded.Vehicles = slices.Clone(consist.Vehicles)
	// The simulated drivers ease the brake on and off, which a plain air brake does not allow. So the train gets an
	// electronically controlled pneumatic (ECP) brake.
	loaded.AirBrake = train.AirBrakes()["ecp"]
	library := train.Library()
	for i, v := range loaded.Vehicles {
		if !v.Powered() {
			// Loaded works out the running resistance at the new mass, by the formula of the wagon's built-in type.
			loaded.Vehicles[i] = train.Stock{Vehicle: v, Formula: library[v.Type].Formula}.Loaded(share * v.Mass)
		}
	}
	return &loaded
}

// record drives from the first station to the last, and logs the run as a recorder would:
// each second, in whole metres, km/h and kWh.
func (h habit) record(track *train.Track, consist *train.Consist, meterFactor float64) (*train.Trip, error) {
	d, err := newDriver(h, train.NewBody(consist, track))
	if err != nil {
		return nil, err
	}
	// The train starts at the first point of the first run between stations.
	start := track.Position(d.legs[0][0].Along)
	result, err := replay.Simulate(d.drive, track, consist, start, replay.Options{})
	if err != nil {
		return nil, err
	}
	trip := &train.Trip{Driver: h.name, Samples: train.Samples{Channels: map[train.Channel][]float64{}}}
	drawn := 0.0 // J, by the meter
	// A simulation has one run, with a point for each second. Only the seconds that have a notch are logged.
	for second, p := range result.Runs[0][:len(d.notches)] {
		trip.Time = append(trip.Time, float64(second))
		trip.Position = append(trip.Position, math.Round(track.Position(p.Along)))
		trip.Speed = append(trip.Speed, math.Round(p.Speed/train.KMH)*train.KMH)
		// Each point covers 1 s of running.
		drawn += meterFactor * result.Body.SourceEnergy(p.Work, 1)
		reading := math.Floor(drawn/train.KWh) * train.KWh
		trip.Channels[train.MeterEnergy] = append(trip.Channels[train.MeterEnergy], reading)
	}
	trip.Channels[train.Notch] = d.notches
	return trip, nil
}
