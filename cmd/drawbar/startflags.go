package main

import (
	"cmp"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// startFlags say where and how a simulated train starts.
type startFlags struct {
	position, speed option.Number
	direction       option.Direction
}

func (f *startFlags) register(command *cobra.Command) {
	f.position, f.speed = option.Position(), option.Between(0, 400)
	command.Flags().Var(&f.position, "start-m", "where the head stands (default: the route's start)")
	command.Flags().Var(&f.speed, "start-kmh", "start in motion, steady under the first controls")
	command.Flags().Var(&f.direction, "direction", "which way the train runs (default rising)")
}

func (f *startFlags) place(route *train.Route, options replay.Options) (*train.Track, float64, replay.Options) {
	track := train.NewTrack(route.During(time.Time{}, 0), cmp.Or(train.Direction(f.direction), train.Rising))
	options.StartSpeed = f.speed.Value * train.KMH
	return track, f.position.Or(track.Position(min(track.Along(route.Start()), track.Along(route.End)))), options
}

// writeLog marks the log as simulated in its locomotive column.
func writeLog(w io.Writer, simulated *replay.Result) error {
	log := triplog.Trip{Trip: *simulated.Log, Basis: triplog.OnRoute}
	log.Locomotive = "simulated"
	return triplog.Write(w, log)
}
