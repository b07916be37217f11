package result

import (
	"math"

	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// ForceMap is a picture of the forces, by coupler and by where the head was.
type ForceMap struct {
	// Cell c starts at FromM + c·CellM. CellM is negative where positions fall.
	FromM    float64 `json:"from_m"`
	CellM    float64 `json:"cell_m"`
	Couplers int     `json:"couplers"`
	// Levels has a signed byte for each coupler of each cell in turn: the greater of its draft (positive)
	// and its buff, in units of LevelKN. −128 means that no force was computed.
	Levels  []byte  `json:"levels"`
	LevelKN float64 `json:"level_kn"`
}

func forceMapOf(r *replay.Result) ForceMap {
	const unknown = 0x80
	source, peaks := r.ForceMap, r.Totals().Peaks
	m := ForceMap{
		FromM: r.Body.Track.Position(source.From), CellM: r.Body.Track.Position(source.CellLength), Couplers: len(r.Couplers),
		Levels: []byte{}, LevelKN: math.Ceil(max(peaks.Draft, peaks.Buff, 1) / train.Kilonewton / math.MaxInt8),
	}
	for cell, draft := range source.Draft {
		for j := range m.Couplers {
			if draft == nil {
				m.Levels = append(m.Levels, unknown)
				continue
			}
			force := draft[j]
			if buff := source.Buff[cell][j]; buff > force {
				force = -buff
			}
			m.Levels = append(m.Levels, byte(int8(math.Round(float64(force)/train.Kilonewton/m.LevelKN))))
		}
	}
	return m
}
