// Package demo simulates a small depot: one line, and drivers of different habits.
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

// loads scale the wagons' mass, one for each day.
var loads = []float64{1, 0.85, 0.93, 0.97, 0.88, 0.9}

// The locomotives take trips in turn. Each one's meter shows this much of the energy that the simulation needs.
var locomotives = []struct {
	name   string
	thirst float64
}{{"sim-sound-1", 1}, {"sim-sound-2", 1}, {"sim-worn", 1.08}}

// Trips is the number of trips that the depot has.
var Trips = len(habits) * len(loads)

// Record appends the depot's trips to a log, dated in the days before today. Their ids do not depend on the date,
// so a log that has them already keeps those, and gains none. done is called after each is simulated, perhaps from several goroutines.
func Record(ctx context.Context, log eventlog.Appender, today time.Time, done func()) error {
	firstDay := today.UTC().Truncate(24*time.Hour).AddDate(0, 0, -len(loads))
	submissions, err := simulate(firstDay, done)
	if err != nil {
		return err
	}
	for _, s := range submissions {
		r := ingest.Named(s.Trip.Locomotive, s.Source+", train "+s.Trip.TrainNumber)
		all := slices.Concat([]*events.Event{r.Started(s)}, r.Samples(&s.Trip.Samples, 0, false), []*events.Event{r.Ended(s.Trip.Len())})
		if err := log.Append(ctx, all); err != nil {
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
		group.Go(func() error {
			defer done()
			day, turn := i/len(habits), i%len(habits)
			direction := []train.Direction{train.Rising, train.Falling}[day%2]
			loaded := withLoad(consist, loads[day])
			locomotive := locomotives[i%len(locomotives)]
			trip, err := habits[turn].record(train.NewTrack(route, direction), loaded, locomotive.thirst)
			if err != nil {
				return fmt.Errorf("simulate %s: %w", habits[turn].name, err)
			}
			trip.Start, trip.TrainNumber = firstDay.Add(time.Duration(24*day+6+3*turn)*time.Hour), fmt.Sprint(2101+i)
			trip.Locomotive = locomotive.name
			submissions[i] = ingest.Submission{Trip: trip, Route: route, Consist: loaded, Depot: "Alder (simulated)", Source: "drawbar demo", Simulated: true}
			return nil
		})
	}
	return submissions, group.Wait()
}

func withLoad(consist *train.Consist, share float64) *train.Consist {
	loaded := *consist
	loaded.Name, loaded.Vehicles = "Coal", slices.Clone(consist.Vehicles)
	loaded.AirBrake = train.AirBrakes()["ecp"] // these drivers ease the brake on and off, which a plain air brake does not allow
	library := train.Library()
	for i, v := range loaded.Vehicles {
		if !v.Powered() {
			loaded.Vehicles[i] = train.Stock{Vehicle: v, Formula: library[v.Type].Formula}.Loaded(share * v.Mass)
		}
	}
	return &loaded
}

// record drives from the first station to the last, and logs it as a recorder would: each second, in whole metres, km/h and kWh.
func (h habit) record(track *train.Track, consist *train.Consist, thirst float64) (*train.Trip, error) {
	d, err := newDriver(h, train.NewBody(consist, track))
	if err != nil {
		return nil, err
	}
	result, err := replay.Simulate(d.drive, track, consist, track.Position(d.legs[0][0].Along), replay.Options{})
	if err != nil {
		return nil, err
	}
	trip := &train.Trip{Driver: h.name, Samples: train.Samples{Channels: map[train.Channel][]float64{}}}
	drawn := 0.0
	for second, p := range result.Runs[0][:len(d.notches)] {
		trip.Time = append(trip.Time, float64(second))
		trip.Position = append(trip.Position, math.Round(track.Position(p.Along)))
		trip.Speed = append(trip.Speed, math.Round(p.Speed/train.KMH)*train.KMH)
		drawn += thirst * result.Body.SourceEnergy(p.Work, 1)
		trip.Channels[train.MeterEnergy] = append(trip.Channels[train.MeterEnergy], math.Floor(drawn/train.KWh)*train.KWh)
	}
	trip.Channels[train.Notch] = d.notches
	return trip, nil
}
