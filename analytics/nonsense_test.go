package analytics_test

import (
	"slices"
	"testing"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/lists"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

func TestNonsenseEntersNoTotal(t *testing.T) {
	d := startDepot(t)
	d.download(Run("L1", Morning, 300))
	want := Must(d.Store.Total(t.Context(), analytics.Scope{}))(t).Energy

	// The first release stored trains and routes such as these.
	inKilograms := submission(t, Run("L2", Morning, 300)).Events()
	for _, wagon := range inKilograms[0].GetTripStarted().Consist.Vehicles[1:] {
		wagon.MassKg *= 1000
	}
	wasteful := submission(t, Run("L3", Morning, 300)).Events()
	wasteful[0].GetTripStarted().Consist.Drives[0].Efficiency = 1e-9
	inKilometres := submission(t, Run("L4", Morning, 300)).Events()
	inKilometres[0].GetTripStarted().Route.EndM /= 1000
	tooHeavy := submission(t, Run("L5", Morning, 300))
	tooHeavy.Consist = Train(t, "vehicles: [{type: traxx}, {type: gondola, mass_t: 40000, length_m: 5000}]")

	listing := d.process(slices.Concat(inKilograms, wasteful, inKilometres, tooHeavy.Events())...)
	checkCounts(t, listing, 1, 0, 4)
	Says(t, lists.Map(listing.Failed, func(f analytics.Failure) string { return f.Reason }),
		"vehicle 2 (gondola): mass_t is 70000", "traction: efficiency is 1e-09", "in km rather than m",
		"cannot have made this trip")
	if got := Must(d.Store.Total(t.Context(), analytics.Scope{}))(t).Energy; got != want {
		t.Errorf("the total went from %+v to %+v", want, got)
	}
}
