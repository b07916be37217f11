package kernel

// advanceGo takes time steps by the semi-implicit Euler method: first each joint's force, then each vehicle's speed.
//
// A joint is a coupler with its two draft gears. Its force carries over from step to step. The force changes at the
// locked stiffness, that of gears held by their friction, and is clamped between the loading and unloading curves.
// Friction pulls a vehicle toward rest and never past it.
// Each product is converted to float32 so that no compiler fuses it into a multiply-add.
func advanceGo(l *Lanes, steps int) {
	vehicles := min(l.Vehicles, Capacity-1) // the bound spares the compiler's index checks
	step := l.Step
	rest := -l.FrameSpeed // the speed of a vehicle that stands, relative to the frame
	for range steps {
		var forceAhead float32
		for i := range vehicles {
			speed := l.Speed[i]
			moved := float32((speed - l.Speed[i+1]) * step)
			stretch := l.Stretch[i] + moved
			l.Stretch[i] = stretch
			if stretch < l.From[i] || stretch > l.To[i] {
				l.FindSegment(i)
			}

			lower := l.Lower[i] + float32(l.LowerSlope[i]*stretch)
			upper := l.Upper[i] + float32(l.UpperSlope[i]*stretch)
			force := l.Force[i] + float32(l.Locked[i]*moved)
			force = min(max(force, lower), upper)
			l.Force[i] = force
			l.Highest[i] = max(l.Highest[i], force)
			l.Lowest[i] = min(l.Lowest[i], force)

			byJoints := float32((forceAhead - force) * l.StepPerInertia[i])
			forceAhead = force
			if l.Rolling {
				l.Speed[i] = speed + l.NetGain[i] + byJoints
			} else {
				speed = speed + l.DriveGain[i] + byJoints
				l.Speed[i] = min(max(speed-l.FrictionLoss[i], rest), speed+l.FrictionLoss[i])
			}
		}
	}
}
