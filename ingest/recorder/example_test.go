package recorder_test

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"strings"

	"github.com/drawbar-rail/drawbar/examples"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/ingest/recorder"
	"github.com/drawbar-rail/drawbar/schemas"
)

func ExampleRecord() {
	ctx := context.Background()
	folder, err := os.MkdirTemp("", "drawbar")
	check(err)
	defer func() { check(os.RemoveAll(folder)) }()
	log, err := eventlog.OpenSQLite(ctx, folder)
	check(err)
	defer func() { check(log.Close()) }()
	route, err := schemas.ParseRoute(examples.Route)
	check(err)
	consist, err := schemas.ParseTrain(examples.Train)
	check(err)

	input := strings.NewReader(`{"time": "2026-03-02T06:00:00Z", "position_m": 1500, "speed_kmh": 36}
{"time": "2026-03-02T06:00:01Z", "position_m": 1510, "speed_kmh": 36}
{"time": "2026-03-02T06:00:02Z", "position_m": 1520, "speed_kmh": 36}`)
	tally, err := recorder.Record(ctx, input, recorder.Options{
		Folder: folder, Route: route, Consist: consist, Locomotive: "VL10-1204",
		Link: log, Logger: slog.New(slog.DiscardHandler),
	})
	check(err)
	fmt.Println(tally.Samples, "samples in", len(tally.Trips), "trip;", tally.Waiting, "events wait")
	// Output: 3 samples in 1 trip; 0 events wait
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
