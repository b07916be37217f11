package train

// Supplied reports whether the train has power with its head at a distance along the track.
// It is false while any electric locomotive is under a neutral section. The controller must then be off.
func (b *Body) Supplied(along float64) bool {
	for _, stretch := range b.Dead {
		if stretch.From <= along && along < stretch.To {
			return false
		}
	}
	return true
}

// unsuppliedStretches lists where the head is while any electric locomotive is under a neutral section.
// One section gives several stretches if the locomotives are far apart in the train.
func unsuppliedStretches(c *Consist, track *Track) (stretches []Stretch) {
	for _, section := range track.Route.NeutralSections {
		from := min(track.Along(section.From), track.Along(section.To))
		to := max(track.Along(section.From), track.Along(section.To))
		firstOfSection := len(stretches)
		behindHead := 0.0
		for i := range c.Vehicles {
			v := &c.Vehicles[i]
			if v.Traction != nil && !v.Traction.Burns() {
				under := Stretch{From: from + behindHead, To: to + behindHead + v.Length}
				last := len(stretches) - 1
				if last >= firstOfSection && stretches[last].To >= under.From {
					stretches[last].To = under.To
				} else {
					stretches = append(stretches, under)
				}
			}
			behindHead += v.Length
		}
	}
	return stretches
}
