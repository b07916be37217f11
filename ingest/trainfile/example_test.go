package trainfile_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/trainfile"
)

func ExampleRead() {
	const list = "Type,Tare (t),Load (t)\nEanos,24,66\nEanos,24,66\nZacns,25,0\n"
	made, err := trainfile.Read("2101.csv", strings.NewReader(list), trainfile.Options{Locomotives: "traxx"})
	if err != nil {
		log.Fatal(err)
	}
	for _, vehicle := range made.Consist.Vehicles {
		fmt.Println(vehicle.Type, vehicle.Mass, "kg")
	}
	// Output:
	// traxx 85000 kg
	// gondola 90000 kg
	// gondola 90000 kg
	// tank 25000 kg
}
