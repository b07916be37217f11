package kernel

// The work that is done once a beat. Like advanceGo, each function here is the twin of one in assembly, and fuses no product.

// loadGo takes shift from every speed, which the caller has added to the frame, and refreshes the outer forces.
// It reports whether every lane is at least as fast as rolling. The spare ones have the speed of the frame before.
func loadGo(l *Lanes, shift, correction, rolling float32) (all bool) {
	all = true
	for i := range min((l.Vehicles+Width-1)/Width*Width, Capacity) {
		l.Speed[i] -= shift
		speed := l.Speed[i] + l.Frame
		if speed < rolling {
			all, speed = false, max(speed, -speed)
		}
		l.Push[i] = float32((float32(l.Inertia[i]*correction) - float32(l.Weight[i]*l.Slope[i])) * l.Kick[i])
		running := float32((float32(l.C[i]*speed)+l.B[i])*speed) + l.A[i]
		l.Grip[i] = float32((running + float32(l.Curving[i]*l.Curvature[i]) + l.Braking[i]) * l.Kick[i])
		l.Gain[i] = l.Push[i] - l.Grip[i]
	}
	return all
}

// momentumGo sums by lane, as a vector does.
func momentumGo(l *Lanes, sums *[Width]float32) {
	for i := range min(l.Vehicles, Capacity) {
		sums[i%Width] += float32(l.Inertia[i] * l.Speed[i])
	}
}

// Momentum is the train's, relative to the frame.
func (l *Lanes) Momentum() float64 {
	var s [Width]float32
	momentum(l, &s)
	return float64(((s[0] + s[1]) + (s[2] + s[3])) + ((s[4] + s[5]) + (s[6] + s[7])))
}

// rollingSpeed, in m/s, is more than any brake or blow takes from a vehicle in a beat.
const rollingSpeed = 3

// Load moves the frame to the head's speed, and makes Push, Grip and Gain anew. The correction is an acceleration of every vehicle.
func (l *Lanes) Load(correction float32) {
	before := l.Frame
	l.Frame += l.Speed[0]
	l.Rolling = load(l, l.Frame-before, correction, rollingSpeed)
	*(*[Width]float32)(l.Speed[l.Vehicles:]) = [Width]float32{} // the spare lanes were shifted too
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
