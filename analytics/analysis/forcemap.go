package analysis

import (
	"math"

	"github.com/drawbar-rail/drawbar/analytics/internal/result"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// noForce is the level of a cell in which no force was computed: −128, as a signed byte.
const noForce = 0x80

// forceMapOf packs the replay's peak forces into one signed byte for each coupler in each cell, which is a short
// stretch of the line. The map is then small enough to store with every trip and to put in its page.
func forceMapOf(replayed *replay.Result) result.ForceMap {
	cells := replayed.ForceMap
	peaks := replayed.Totals().Peaks
	greatest := max(peaks.Draft, peaks.Buff, 1) // N; never zero, since LevelKN comes from it and is a divisor
	forceMap := result.ForceMap{
		FromM: replayed.Body.Track.Position(cells.From),
		// Position only applies the direction's sign, so the length is negative where positions fall.
		CellM:    replayed.Body.Track.Position(cells.CellLength),
		Couplers: len(replayed.Couplers),
		Levels:   []byte{},
		LevelKN:  math.Ceil(greatest / train.Kilonewton / math.MaxInt8),
	}
	for cell, draft := range cells.Draft {
		for coupler := range forceMap.Couplers {
			level := byte(noForce)
			if draft != nil {
				level = levelOf(draft[coupler], cells.Buff[cell][coupler], forceMap.LevelKN)
			}
			forceMap.Levels = append(forceMap.Levels, level)
		}
	}
	return forceMap
}

// levelOf gives the greater of a draft and a buff in N as a signed byte, in units of levelKN. Both arguments are
// positive. The result is negative if the buff is the greater.
func levelOf(draft, buff float32, levelKN float64) byte {
	force := draft
	if buff > draft {
		force = -buff
	}
	return byte(int8(math.Round(float64(force) / train.Kilonewton / levelKN)))
}
