package kernel

// advanceGo takes steps of semi-implicit Euler. A joint's force is state: it changes at the locked stiffness,
// and is clamped between the gears' curves. Friction pulls a vehicle toward rest and never past it.
//
// Each product is converted to float32 so that no compiler fuses it into a multiply-add,
// which would make a trip replay differently on another machine.
func advanceGo(l *Lanes, steps int) {
	n, rest := min(l.Vehicles, Capacity-1), -l.Frame
	for range steps {
		var ahead float32
		for i := range n {
			speed := l.Speed[i]
			moved := float32((speed - l.Speed[i+1]) * l.Step)
			stretch := l.Stretch[i] + moved
			l.Stretch[i] = stretch
			if stretch < l.From[i] || stretch > l.To[i] {
				l.Seek(i)
			}
			force := clamp(l.Force[i]+float32(l.Locked[i]*moved),
				l.Lower[i]+float32(l.LowerSlope[i]*stretch), l.Upper[i]+float32(l.UpperSlope[i]*stretch))
			l.Force[i] = force
			if force > l.Highest[i] {
				l.Highest[i] = force
			}
			if force < l.Lowest[i] {
				l.Lowest[i] = force
			}
			speed += float32((ahead - force + l.Push[i]) * l.Kick[i])
			l.Speed[i] = clamp(rest, speed-l.Grip[i], speed+l.Grip[i])
			ahead = force
		}
	}
}

func clamp(x, low, high float32) float32 {
	if x < low {
		x = low
	}
	if x > high {
		x = high
	}
	return x
}
