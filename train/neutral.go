package train

// NeutralSection is a stretch of contact line with no supply.
type NeutralSection struct{ From, To float64 }

// Stretch lies between two distances along a track.
type Stretch struct{ From, To float64 }

// deadStretches gives where the head is while any electric locomotive is under a neutral section.
func deadStretches(c *Consist, track *Track) (dead []Stretch) {
	for _, n := range track.Route.NeutralSections {
		from, to := min(track.Along(n.From), track.Along(n.To)), max(track.Along(n.From), track.Along(n.To))
		behind, first := 0.0, len(dead)
		for i := range c.Vehicles {
			v := &c.Vehicles[i]
			switch last := len(dead) - 1; {
			case v.Traction == nil || v.Traction.Burns():
			case last >= first && dead[last].To >= from+behind:
				dead[last].To = to + behind + v.Length
			default:
				dead = append(dead, Stretch{from + behind, to + behind + v.Length})
			}
			behind += v.Length
		}
	}
	return dead
}

// Supplied is false while an electric locomotive is under a neutral section. The controller must then be off.
func (b *Body) Supplied(along float64) bool {
	for _, s := range b.Dead {
		if s.From <= along && along < s.To {
			return false
		}
	}
	return true
}
