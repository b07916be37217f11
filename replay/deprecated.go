package replay

import "github.com/drawbar-rail/drawbar/train"

// Take is the former name of [Window].
//
// Deprecated: use Window.
type Take = Window

// Logbook is the former name of [Readings].
//
// Deprecated: use Readings.
type Logbook = Readings

// Film is the former name of [ReplayWindow].
//
// Deprecated: use ReplayWindow.
func Film(trip *train.Trip, route *train.Route, consist *train.Consist, time, before, after float64) (*Window, error) {
	return ReplayWindow(trip, route, consist, time, before, after)
}

// Survey is the former name of [OutlineTrip].
//
// Deprecated: use OutlineTrip.
func Survey(trip *train.Trip, route *train.Route) (Outline, error) {
	return OutlineTrip(trip, route)
}
