package analysis

import (
	"github.com/drawbar-rail/drawbar/analytics/handling"
	"github.com/drawbar-rail/drawbar/analytics/internal/result"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/replay"
)

// conductOf measures a trip by the handling rules, and takes the trip's total from the locomotive's energy meter or
// fuel gauge.
// A new rule needs no change here: it belongs in package handling.
func conductOf(replayed *replay.Result) result.Conduct {
	conduct := result.Conduct{Handling: handling.Assess(replayed)}
	if drawn := replayed.Logbook.Drawn; drawn != nil {
		conduct.MeteredKWh = rounded.KWh(drawn[len(drawn)-1])
	}
	return conduct
}
