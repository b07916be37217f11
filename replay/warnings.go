package replay

import (
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

func (r *Result) kilometre(along float64) float64 {
	return r.Body.Track.Position(along) / train.Kilometre
}

func (r *Result) warnOfRange(c *controls) {
	lowest, highest := r.Body.Consist.Notches()
	least, most := slices.Min(c.lead), slices.Max(c.lead)
	if least < float64(lowest) || most > float64(highest) {
		r.warn("notches run from %g to %g, but the train has %d to %d; those beyond were taken as the last", least, most, lowest, highest)
	}
}

func (r *Result) warnOfEstimate() {
	const (
		largeCorrection = 0.03 // m/s², which is 3 per mille of gradient
		sparse          = 5.0  // s
	)
	holes := 0
	for _, run := range r.Runs {
		for k := 1; k < len(run); k++ {
			if run[k].Hole > 0 {
				r.Quality.BridgedDistance += run[k].Along - run[k-1].Along
				if run[k-1].Hole != run[k].Hole {
					holes++
				}
			}
		}
	}
	if holes > 0 {
		r.warn("bridged %s without samples, %.1f km in all; energy is estimated there, and forces are not",
			count(holes, "gap"), r.Quality.BridgedDistance/train.Kilometre)
	}
	if !r.Quality.ControlsRecorded {
		r.warn("effort and braking were inferred from the motion, which does not show which brake was used")
	}
	if r.Quality.Interval > sparse && len(r.Couplers) > 0 {
		r.warn("samples are %.0f s apart, too far to show a sudden move of the controller: impacts may be missed", r.Quality.Interval)
	}
	if r.Quality.Correction > largeCorrection {
		r.warn("the model needed a large correction (%.3f m/s²) to follow the log; check the train's mass and locomotives, and the gradients",
			r.Quality.Correction)
	}
	r.warnOfRoute()
}

// warnOfBrakes compares the braking that the recorded pressures gave with what the train's file makes of them.
func (t *estimated) warnOfBrakes() {
	const factor, enough = 1.5, 2.0 // m/s taken off the speed
	var modelled, shown float64
	for _, s := range t.scripts {
		for k, force := range s.logged.model {
			dt := s.points[k+1].Time - s.points[k].Time
			modelled, shown = modelled+force*dt, shown+s.logged.force(k)*dt
		}
	}
	if modelled > enough*t.Body.Inertia && max(modelled, shown) > factor*min(modelled, shown) {
		t.warn("the motion shows %.0f %% of the braking that the recorded pressures should give, and the brake was scaled to that; "+
			"check the train's brakes and load modes, and the pressure columns", 100*shown/modelled)
	}
}

func (r *Result) warnOfRoute() {
	const steepest = 100 * train.Permille
	route := r.Body.Track.Route
	if i := slices.IndexFunc(route.Gradients, func(g train.Gradient) bool { return math.Abs(g.Slope) > steepest }); i >= 0 {
		r.warn("the route has a gradient of %.0f per mille at km %.3f, steeper than any adhesion line; check its table",
			route.Gradients[i].Slope/train.Permille, route.Gradients[i].From/train.Kilometre)
	}
}
