package schemas_test

import (
	"fmt"

	"github.com/drawbar-rail/drawbar/schemas"
)

func ExampleParseRoute() {
	_, err := schemas.ParseRoute([]byte(`end_m: 48500
gradients: [{from_m: 0, permile: 0}]
speed_limits: [{from_m: 0, kmh: 800}]`))
	fmt.Println(err)
	// Output:
	// line 2: unknown key "permile"; did you mean "permille"?
	// line 3: kmh is 800; it must be from 1 to 500 km/h
}

func ExampleParseTrain() {
	consist, err := schemas.ParseTrain([]byte("vehicles: [{type: vl10}, {type: gondola, count: 50, mass_t: 88}]"))
	if err != nil {
		panic(err)
	}
	fmt.Println(len(consist.Vehicles), "vehicles; the last of", consist.Vehicles[50].Mass, "kg")
	// Output: 51 vehicles; the last of 88000 kg
}
