package kernel

// The work that is done once in a cycle of many time steps: refreshing the forces from outside the train, summing its
// momentum, and scanning the joints' forces. Each function whose name ends in Go has a counterpart in assembly.
// A lane is one vehicle's entry in a column, and a vector is eight lanes. Speeds are relative to a moving frame.

// rollingSpeed, in m/s, is more than any brake or impact takes from a vehicle in one cycle.
// So a vehicle that is this fast cannot come to rest within the cycle.
const rollingSpeed = 3

// RefreshForces moves the frame of reference to the head's speed, and works out DriveGain, FrictionLoss, NetGain and
// Rolling again. The correction is an acceleration of every vehicle, in m/s².
func (l *Lanes) RefreshForces(correction float32) {
	before := l.FrameSpeed
	l.FrameSpeed += l.Speed[0]
	l.Rolling = refresh(l, l.FrameSpeed-before, correction, rollingSpeed)
	// The spare lanes of the last vector were shifted too, and must hold zero.
	*(*[Width]float32)(l.Speed[l.Vehicles:]) = [Width]float32{}
}

// refreshGo subtracts shift from every vehicle's speed, because the caller has added it to the frame's speed.
// It then refreshes the forces from outside the train. It reports whether every lane has at least the speed rolling, in
// m/s.
// Like the assembly it covers whole vectors, whose spare lanes have the frame's former speed.
func refreshGo(l *Lanes, shift, correction, rolling float32) (allRolling bool) {
	allRolling = true
	for i := range min((l.Vehicles+Width-1)/Width*Width, Capacity) {
		l.Speed[i] -= shift
		speed := l.Speed[i] + l.FrameSpeed
		if speed < rolling {
			allRolling = false
			speed = max(speed, -speed)
		}
		drive := float32(l.Inertia[i]*correction) - float32(l.Weight[i]*l.Slope[i])
		running := float32((float32(l.C[i]*speed)+l.B[i])*speed) + l.A[i]
		friction := running + float32(l.CurveResistance[i]*l.Curvature[i]) + l.Braking[i]
		l.DriveGain[i] = float32(drive * l.StepPerInertia[i])
		l.FrictionLoss[i] = float32(friction * l.StepPerInertia[i])
		l.NetGain[i] = l.DriveGain[i] - l.FrictionLoss[i]
	}
	return allRolling
}

// Momentum is the train's momentum relative to the frame of reference, in kg·m/s.
func (l *Lanes) Momentum() float64 {
	var s [Width]float32
	momentum(l, &s)
	return float64(((s[0] + s[1]) + (s[2] + s[3])) + ((s[4] + s[5]) + (s[6] + s[7])))
}

// momentumGo keeps a sum for each lane of a vector, so that it rounds as the assembly does.
func momentumGo(l *Lanes, sums *[Width]float32) {
	for i := range min(l.Vehicles, Capacity) {
		sums[i%Width] += float32(l.Inertia[i] * l.Speed[i])
	}
}

// The bits of a scan's result.
const (
	draftFlag = 1 << iota
	buffFlag
)

// Scan updates Draft and Buff from the joints' highest and lowest forces. cycle is the number of the present cycle.
// For each of the two sides it reports whether any joint needs a closer look, for one of two reasons. Its force is over
// its LowestLimit, or it may have taken an impact: its force has reached threshold, and it carried no force on that
// side in cycle number since or later.
func (l *Lanes) Scan(cycle, since, threshold float32) (draft, buff bool) {
	flags := scan(l, cycle, since, threshold)
	return flags&draftFlag != 0, flags&buffFlag != 0
}

func scanGo(l *Lanes, cycle, since, threshold float32) (flags int) {
	for i := range min(l.Vehicles, Capacity) {
		draft := l.Highest[i]
		buff := 0 - l.Lowest[i] // unlike −x, this never gives a negative zero
		if draft > l.Draft.Peak[i] {
			l.Draft.Peak[i] = draft
		}
		if buff > l.Buff.Peak[i] {
			l.Buff.Peak[i] = buff
		}
		// A joint whose force reached zero or buff was unloaded in draft, and the other way round.
		if buff >= 0 {
			l.Draft.LastUnloaded[i] = cycle
		}
		if draft >= 0 {
			l.Buff.LastUnloaded[i] = cycle
		}
		if draft > l.Draft.LowestLimit[i] || draft >= threshold && l.Draft.LastUnloaded[i] >= since {
			flags |= draftFlag
		}
		if buff > l.Buff.LowestLimit[i] || buff >= threshold && l.Buff.LastUnloaded[i] >= since {
			flags |= buffFlag
		}
	}
	return flags
}
