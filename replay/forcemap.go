package replay

import (
	"math"
	"slices"
)

// ForceMap holds the peak forces by coupler and by where the head was. Cell c starts at From + c·CellLength along the track.
type ForceMap struct {
	From, CellLength float64
	// Draft and Buff are indexed by cell, then by coupler from zero. A cell is nil where no force was computed.
	Draft, Buff [][]float32
}

func newForceMap(from, to float64) ForceMap {
	const mostCells, shortestCell = 1200, 10.0
	length := max(shortestCell, math.Ceil((to-from)/mostCells/shortestCell)*shortestCell)
	cells := int((to-from)/length) + 1
	return ForceMap{From: from, CellLength: length, Draft: make([][]float32, cells), Buff: make([][]float32, cells)}
}

// cellAt gives the cell that holds a distance, or the nearest.
func (m *ForceMap) cellAt(along float64) int {
	return min(max(int((along-m.From)/m.CellLength), 0), len(m.Draft)-1)
}

func (m *ForceMap) raise(cell int, draft, buff []float32) {
	if m.Draft[cell] == nil {
		m.Draft[cell], m.Buff[cell] = slices.Clone(draft), slices.Clone(buff)
		return
	}
	for j := range draft {
		m.Draft[cell][j], m.Buff[cell][j] = max(m.Draft[cell][j], draft[j]), max(m.Buff[cell][j], buff[j])
	}
}

func (m *ForceMap) peaks(couplers int) []CouplerPeaks {
	peaks := make([]CouplerPeaks, couplers)
	for cell := range m.Draft {
		for j, draft := range m.Draft[cell] {
			if p, buff := &peaks[j], m.Buff[cell][j]; float64(draft) > p.Draft || float64(buff) > p.Buff {
				*p = CouplerPeaks{max(p.Draft, float64(draft)), max(p.Buff, float64(buff))}
			}
		}
	}
	return peaks
}

// placeOfPeak gives the start of the cell in which a joint, counted from zero, had its greatest force.
func (m *ForceMap) placeOfPeak(joint int) float64 {
	var greatest float32
	along := m.From
	for cell, draft := range m.Draft {
		if draft != nil && max(draft[joint], m.Buff[cell][joint]) > greatest {
			greatest = max(draft[joint], m.Buff[cell][joint])
			along = m.From + float64(cell)*m.CellLength
		}
	}
	return along
}
