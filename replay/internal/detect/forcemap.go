package detect

import (
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/model/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// ForceMap holds the peak forces by coupler and by where the head was. The track is cut into cells of equal length.
type ForceMap struct {
	// Cell c starts at From + c·CellLength along the track, in m.
	From, CellLength float64
	// Draft and Buff are in N, indexed by cell and then by coupler from zero.
	// A cell is nil where no force was computed.
	Draft, Buff [][]float32
}

// CouplerPeaks is a coupler's greatest tension and compression, both positive, in N.
type CouplerPeaks struct{ Draft, Buff float64 }

const (
	// mostCells bounds the size of a map, however long the trip. The figure is a judgement, not a measured value.
	mostCells = 1200
	// shortestCell is in m. Every cell's length is a multiple of it.
	shortestCell = 10.0
)

func newForceMap(span Span) ForceMap {
	distance := span.To - span.From
	length := max(shortestCell, math.Ceil(distance/mostCells/shortestCell)*shortestCell)
	cells := int(distance/length) + 1
	return ForceMap{
		From:       span.From,
		CellLength: length,
		Draft:      make([][]float32, cells),
		Buff:       make([][]float32, cells),
	}
}

// cellAt gives the cell that holds a distance, or the nearest.
func (m *ForceMap) cellAt(along float64) int {
	return min(max(int((along-m.From)/m.CellLength), 0), len(m.Draft)-1)
}

// raise lifts a cell's peaks to the given forces, where those are greater.
func (m *ForceMap) raise(cell int, draft, buff []float32) {
	if m.Draft[cell] == nil {
		m.Draft[cell] = slices.Clone(draft)
		m.Buff[cell] = slices.Clone(buff)
		return
	}
	for j := range draft {
		m.Draft[cell][j] = max(m.Draft[cell][j], draft[j])
		m.Buff[cell][j] = max(m.Buff[cell][j], buff[j])
	}
}

// movePeaksToMap moves the peaks that the model's inner loop has gathered into the present cell of the map.
func (d *Detector) movePeaksToMap() {
	if d.cell == noCell {
		return
	}
	draft, buff := d.draft.Peak[:d.joints], d.buff.Peak[:d.joints]
	d.forceMap.raise(d.cell, draft, buff)
	clear(draft)
	clear(buff)
}

// Peaks gives each coupler's greatest forces so far, and the map of them, which shares the detector's memory.
// It fails if a peak is impossibly large: the model has then diverged, too briefly for its own checks to notice.
func (d *Detector) Peaks(track *train.Track) ([]CouplerPeaks, ForceMap, error) {
	d.movePeaksToMap()
	peaks := d.forceMap.peaks(d.joints)
	for j, peak := range peaks {
		if !chain.PossibleForce(peak.Draft) || !chain.PossibleForce(peak.Buff) {
			return nil, ForceMap{}, chain.Diverged(track, d.forceMap.placeOfPeak(j))
		}
	}
	return peaks, d.forceMap, nil
}

// peaks gives each joint's greatest forces in any cell.
func (m *ForceMap) peaks(joints int) []CouplerPeaks {
	peaks := make([]CouplerPeaks, joints)
	for cell := range m.Draft {
		for j := range m.Draft[cell] {
			peak, draft, buff := &peaks[j], float64(m.Draft[cell][j]), float64(m.Buff[cell][j])
			if draft > peak.Draft || buff > peak.Buff {
				*peak = CouplerPeaks{Draft: max(peak.Draft, draft), Buff: max(peak.Buff, buff)}
			}
		}
	}
	return peaks
}

// placeOfPeak gives the start of the cell in which a joint, or coupler counted from zero, had its greatest force.
func (m *ForceMap) placeOfPeak(joint int) float64 {
	var greatest float32
	along := m.From
	for cell, draft := range m.Draft {
		if draft == nil {
			continue
		}
		if force := max(draft[joint], m.Buff[cell][joint]); force > greatest {
			greatest = force
			along = m.From + float64(cell)*m.CellLength
		}
	}
	return along
}
