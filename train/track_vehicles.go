package train

// TrackUnderVehicles keeps the mean slope and curvature under each vehicle of a moving train up to date.
// A move takes time only for the vehicles under which the track has changed.
type TrackUnderVehicles struct{ slope, curvature vehicleMeans }

// UnderVehicles returns a TrackUnderVehicles that writes to two slices, each with one element for each vehicle:
// the mean slope in m/m, and the mean of 1/|radius| in 1/m. Nothing else may write to the slices.
func (t *Track) UnderVehicles(slope, curvature []float32) *TrackUnderVehicles {
	return &TrackUnderVehicles{
		slope:     newVehicleMeans(&t.slope, slope),
		curvature: newVehicleMeans(&t.curvature, curvature),
	}
}

// Move updates the means for a train whose head is at a distance along the track.
// behind[i] is how far the front of vehicle i is behind the head. One more element, at the end, is for the tail.
// Those distances start at zero, and never fall.
func (u *TrackUnderVehicles) Move(head float64, behind []float64) {
	u.slope.move(head, behind)
	u.curvature.move(head, behind)
}

// Footing is the track under each vehicle of a train.
//
// Deprecated: use [TrackUnderVehicles].
type Footing = TrackUnderVehicles

// Footing keeps the mean slope and curvature under each vehicle in two slices.
//
// Deprecated: use [Track.UnderVehicles].
func (t *Track) Footing(slope, curvature []float32) *TrackUnderVehicles {
	return t.UnderVehicles(slope, curvature)
}

// vehicleMeans is the mean of one step function under each vehicle.
type vehicleMeans struct {
	function *stepFunction
	mean     []float32
	// whollyOn is the piece that each vehicle is wholly on, or nil for a vehicle that spans several pieces.
	whollyOn []*piece
}

func newVehicleMeans(function *stepFunction, mean []float32) vehicleMeans {
	return vehicleMeans{function: function, mean: mean, whollyOn: make([]*piece, len(mean))}
}

// move works back from the head. Each round takes the vehicles that are wholly on one piece,
// and then the vehicle behind them, which spans the start of that piece.
func (m *vehicleMeans) move(head float64, behind []float64) {
	const shortestVehicle = 1e-3 // m; a shorter one takes the value at its place, since a mean would divide by zero
	count := len(m.mean)
	vehiclesPerMetre := float64(count) / max(behind[count], shortestVehicle)
	current := m.function.at(head)
	for first := 0; first < count; {
		// Find end, such that the vehicles from first up to but not including end are wholly on the current piece.
		// The search starts where it would finish if all the vehicles had one length.
		pieceStart := head - current.from // m behind the head
		end := max(int(min(pieceStart*vehiclesPerMetre, float64(count))), first)
		for end > first && behind[end] > pieceStart {
			end--
		}
		for end < count && behind[end+1] <= pieceStart {
			end++
		}
		m.placeOn(current, first, end)
		if end == count {
			return
		}

		front, back := head-behind[end], head-behind[end+1]
		next := m.function.at(back)
		m.whollyOn[end] = nil
		m.mean[end] = float32(next.value)
		if front-back > shortestVehicle {
			m.mean[end] = float32((current.integralTo(front) - next.integralTo(back)) / (front - back))
		}
		current = next
		first = end + 1
	}
}

// placeOn gives a piece's value to the vehicles from first up to but not including end.
// It works inward from both ends, and stops at a vehicle that was on the piece already. The vehicles that were on it
// form an unbroken row, so those further in need no update.
func (m *vehicleMeans) placeOn(p *piece, first, end int) {
	for ; first < end && m.whollyOn[first] != p; first++ {
		m.mean[first] = float32(p.value)
		m.whollyOn[first] = p
	}
	for end--; end > first && m.whollyOn[end] != p; end-- {
		m.mean[end] = float32(p.value)
		m.whollyOn[end] = p
	}
}
