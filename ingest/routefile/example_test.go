package routefile_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/routefile"
)

func ExampleBuilder() {
	var builder routefile.Builder
	if err := builder.Add("gradients.csv",
		strings.NewReader("From km,To km,Gradient\n0,2,Level\n2,5,1 in 250 F\n")); err != nil {
		log.Fatal(err)
	}
	if err := builder.Add("limits.csv", strings.NewReader("from_km,limit_kmh\n0,72\n")); err != nil {
		log.Fatal(err)
	}
	route, _, err := builder.Route(nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f m; from %.0f m a slope of %.3f; %.0f m/s\n", route.End, route.Gradients[1].From,
		route.Gradients[1].Slope, route.SpeedLimits[0].Speed)
	// Output: 5000 m; from 2000 m a slope of -0.004; 20 m/s
}
