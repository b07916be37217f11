package result

import (
	"github.com/drawbar-rail/drawbar/analytics/handling"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/replay"
)

// Conduct is what the recorder itself says of the driver and the locomotive.
type Conduct struct {
	Handling handling.Assessment `json:"handling"`
	// MeteredKWh is what the locomotive's own meter or fuel gauge counted, or zero.
	MeteredKWh float64 `json:"metered_kwh,omitempty"`
}

func conductOf(r *replay.Result) Conduct {
	c := Conduct{Handling: handling.Assess(r)}
	if drawn := r.Logbook.Drawn; drawn != nil {
		c.MeteredKWh = rounded.KWh(drawn[len(drawn)-1])
	}
	return c
}
