package optimizer_test

import (
	"fmt"

	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/train"
)

// What a tenth more time is worth on a level line.
func ExamplePlan() {
	route, err := schemas.ParseRoute([]byte(`{end_m: 20000,
		gradients: [{from_m: 0, permille: 0}], speed_limits: [{from_m: 0, kmh: 80}]}`))
	if err != nil {
		panic(err)
	}
	consist, err := schemas.ParseTrain([]byte(`vehicles: [{type: vl10}, {type: gondola, count: 40, mass_t: 80}]`))
	if err != nil {
		panic(err)
	}
	body := train.NewBody(consist, train.NewTrack(route, train.Rising))
	fastest, err := optimizer.Plan(body, optimizer.Request{To: route.End})
	if err != nil {
		panic(err)
	}
	eased, err := optimizer.Plan(body, optimizer.Request{To: route.End, Time: 1.1 * fastest.Time()})
	if err != nil {
		panic(err)
	}
	saved := 1 - eased.Energy(body)/fastest.Energy(body)
	fmt.Printf("%.0f s more saves %.0f %%\n", eased.Time()-fastest.Time(), 100*saved)
	// Output: 103 s more saves 30 %
}
