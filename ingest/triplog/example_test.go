package triplog_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
)

func ExampleRead() {
	const export = `Zeit;Streckenkilometer;Geschwindigkeit (km/h)
19.02.2025 08:00:00;12,3;36
19.02.2025 08:00:10;12,4;36
19.02.2025 08:00:20;12,5;36`
	file, err := triplog.Read(strings.NewReader(export), triplog.Options{})
	if err != nil {
		log.Fatal(err)
	}
	trip := file.Trips[0]
	fmt.Println(trip.Start)
	fmt.Printf("%.0f s, %.0f m, %.0f m/s\n", trip.Time, trip.Position, trip.Speed)
	// Output:
	// 2025-02-19 08:00:00 +0000 UTC
	// [0 10 20] s, [12300 12400 12500] m, [10 10 10] m/s
}
