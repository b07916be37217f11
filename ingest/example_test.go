package ingest_test

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/drawbar-rail/drawbar/examples"
	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/schemas"
)

// A trip is stored once, however often it is given, and keeps the depot that it was first given.
func ExampleSubmission_AppendTo() {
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
	const rows = "time_s,position_m,speed_m_s\n0,1500,10\n10,1600,10\n20,1700,10\n"
	file, err := triplog.Read(strings.NewReader(rows), triplog.Options{})
	check(err)

	for _, depot := range []string{"Alder", "Birch"} {
		submission := ingest.Submission{Trip: &file.Trips[0].Trip, Route: route, Consist: consist, Depot: depot}
		receipt, err := submission.AppendTo(ctx, log)
		check(err)
		fmt.Println(receipt.Known, receipt.Differences)
	}
	records, err := log.Read(ctx, 0, 0, 1<<20)
	check(err)
	for _, record := range records {
		fmt.Println(record.Offset, record.Event.Kind())
	}
	// Output:
	// false []
	// true [depot]
	// 0 started
	// 1 samples
	// 2 ended
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
