package analysis_test

import (
	"slices"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

func TestOnlyARestrictiveSignalBindsThePlan(t *testing.T) {
	asDriven := func(aspect string) float64 {
		trip := Run("", Morning, 400)
		trip.Signal = slices.Repeat([]string{aspect}, trip.Len())
		return analysed(t, trip, Route(t, Level), Train(t, Light)).Analysis.AsDrivenKM
	}
	for _, aspect := range []string{"Cleared", "unrestricted", "not restricting"} {
		Near(t, "km taken as driven under "+aspect, asDriven(aspect), 0, 0)
	}
	if km := asDriven("Restricting"); km < 4 {
		t.Errorf("under a restrictive aspect only %g km were taken as driven", km)
	}
}
