package kernel

// The work that is done once a beat. Like advanceGo, each function here is the twin of one in assembly, and fuses no product.

// loadGo takes shift from every speed, which the caller has added to the frame, and refreshes the outer forces.
func loadGo(l *Lanes, shift, correction float32) {
	for i := range min(l.Vehicles, Capacity) {
		l.Speed[i] -= shift
		speed := l.Speed[i] + l.Frame
		if speed < 0 {
			speed = -speed
		}
		l.Push[i] = float32(l.Inertia[i]*correction) - float32(l.Weight[i]*l.Slope[i])
		running := float32((float32(l.C[i]*speed)+l.B[i])*speed) + l.A[i]
		l.Grip[i] = (running + float32(l.Curving[i]*l.Curvature[i]) + l.Braking[i]) * l.Kick[i]
	}
}

// momentumGo sums by lane, as a vector does.
func momentumGo(l *Lanes, sums *[Width]float32) {
	for i := range min(l.Vehicles, Capacity) {
		sums[i%Width] += float32(l.Inertia[i] * l.Speed[i])
	}
}

// Momentum is the train's, relative to the frame.
func (l *Lanes) Momentum() (total float64) {
	var sums [Width]float32
	momentum(l, &sums)
	for _, sum := range sums {
		total += float64(sum)
	}
	return total
}

// Load moves the frame to the head's speed, and makes Push and Grip anew. The correction is an acceleration of every vehicle.
func (l *Lanes) Load(correction float32) {
	before := l.Frame
	l.Frame += l.Speed[0]
	load(l, l.Frame-before, correction)
	clear(l.Speed[l.Vehicles:][:Width]) // the spare lanes were shifted too
}

// The sides that watchGo may flag.
const (
	draftFlag = 1 << iota
	buffFlag
)

// Watch takes the extremes of a beat into Draft and Buff. It reports for each whether a joint needs a closer look:
// its force is over its floor, or has reached the threshold and it was open in or after the beat since.
func (l *Lanes) Watch(beat, since, threshold float32) (draft, buff bool) {
	flags := watch(l, beat, since, threshold)
	return flags&draftFlag != 0, flags&buffFlag != 0
}

func watchGo(l *Lanes, beat, since, threshold float32) (flags int) {
	for i := range min(l.Vehicles, Capacity) {
		draft, buff := l.Highest[i], 0-l.Lowest[i]
		if draft > l.Draft.Peak[i] {
			l.Draft.Peak[i] = draft
		}
		if buff > l.Buff.Peak[i] {
			l.Buff.Peak[i] = buff
		}
		if buff >= 0 {
			l.Draft.Open[i] = beat
		}
		if draft >= 0 {
			l.Buff.Open[i] = beat
		}
		if draft > l.Draft.Floor[i] || draft >= threshold && l.Draft.Open[i] >= since {
			flags |= draftFlag
		}
		if buff > l.Buff.Floor[i] || buff >= threshold && l.Buff.Open[i] >= since {
			flags |= buffFlag
		}
	}
	return flags
}
