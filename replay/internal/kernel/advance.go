package kernel

// advanceGo takes steps of semi-implicit Euler. A joint's force is state: it changes at the locked stiffness,
// and is clamped between the gears' curves. Friction pulls a vehicle toward rest and never past it.
//
// Each product is converted to float32 so that no compiler fuses it into a multiply-add,
// which would make a trip replay differently on another machine.
func advanceGo(l *Lanes, steps int) {
	n, step, rest := min(l.Vehicles, Capacity-1), l.Step, -l.Frame
	for range steps {
		// Two short loops, like the assembly's, let the processor overlap many vehicles. Clamps that branch would be mispredicted.
		for i := range n {
			moved := float32((l.Speed[i] - l.Speed[i+1]) * step)
			stretch := l.Stretch[i] + moved
			l.Stretch[i] = stretch
			if stretch < l.From[i] || stretch > l.To[i] {
				l.Seek(i)
			}
			force := min(max(l.Force[i]+float32(l.Locked[i]*moved), l.Lower[i]+float32(l.LowerSlope[i]*stretch)), l.Upper[i]+float32(l.UpperSlope[i]*stretch))
			l.Force[i], l.Highest[i], l.Lowest[i] = force, max(l.Highest[i], force), min(l.Lowest[i], force)
		}
		var ahead float32
		for i := range n {
			force := l.Force[i]
			speed := l.Speed[i] + float32((ahead-force+l.Push[i])*l.Kick[i])
			if slower := speed - l.Grip[i]; slower > rest { // a train that moves forward, as it nearly always does
				l.Speed[i] = slower
			} else {
				l.Speed[i] = min(rest, speed+l.Grip[i])
			}
			ahead = force
		}
	}
}
