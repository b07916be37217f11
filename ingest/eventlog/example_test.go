package eventlog_test

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// Every partition is read from its first offset to its end, some records at a time.
func ExampleLog() {
	ctx := context.Background()
	folder, err := os.MkdirTemp("", "drawbar")
	check(err)
	defer func() { check(os.RemoveAll(folder)) }()
	var log eventlog.Log
	log, err = eventlog.OpenSQLite(ctx, folder)
	check(err)
	defer func() { check(log.Close()) }()
	withdrawal := ingest.Recording{TripID: "t1"}.Withdrawn(time.Now(), "a test run", false)
	check(log.Append(ctx, []*events.Event{withdrawal}))

	spans, err := log.Spans(ctx)
	check(err)
	for partition, span := range spans {
		for offset := span.First; offset < span.End; {
			records, err := log.Read(ctx, partition, offset, 1<<20)
			check(err)
			for _, record := range records {
				check(record.Damage)
				fmt.Println(record.TripID, record.Event.Kind(), record.Event.GetTripWithdrawn().GetReason())
			}
			offset += int64(len(records))
		}
	}
	// Output: t1 withdrawn a test run
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
