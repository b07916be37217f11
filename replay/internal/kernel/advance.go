package kernel

// advanceGo takes steps of semi-implicit Euler. A joint's force is state: it changes at the locked stiffness,
// and is clamped between the gears' curves. Friction pulls a vehicle toward rest and never past it.
//
// Each product is converted to float32 so that no compiler fuses it into a multiply-add,
// which would make a trip replay differently on another machine.
func advanceGo(l *Lanes, steps int) {
	n, step, rest := min(l.Vehicles, Capacity-1), l.Step, -l.Frame
	for range steps {
		var ahead float32
		for i := range n {
			speed := l.Speed[i]
			moved := float32((speed - l.Speed[i+1]) * step)
			stretch := l.Stretch[i] + moved
			l.Stretch[i] = stretch
			if stretch < l.From[i] || stretch > l.To[i] {
				l.Seek(i)
			}
			force := l.Force[i] + float32(l.Locked[i]*moved)
			force = min(max(force, l.Lower[i]+float32(l.LowerSlope[i]*stretch)), l.Upper[i]+float32(l.UpperSlope[i]*stretch))
			l.Force[i], l.Highest[i], l.Lowest[i] = force, max(l.Highest[i], force), min(l.Lowest[i], force)

			byJoints := float32((ahead - force) * l.Kick[i])
			if ahead = force; l.Rolling {
				l.Speed[i] = speed + l.Gain[i] + byJoints
			} else {
				speed = speed + l.Push[i] + byJoints
				l.Speed[i] = min(max(speed-l.Grip[i], rest), speed+l.Grip[i])
			}
		}
	}
}
