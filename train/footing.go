package train

// Footing is the track under each vehicle of a train. Moving it costs time only where the track changes.
type Footing struct{ slope, curvature footing }

type footing struct {
	*steps
	mean []float32
	// on is the piece that each vehicle stands wholly on, or nil.
	on []*piece
}

// Footing keeps the mean slope, and the mean of 1/|radius|, under each vehicle in two columns of one length.
// Nothing else may write to them.
func (t *Track) Footing(slope, curvature []float32) *Footing {
	return &Footing{footing{&t.slope, slope, make([]*piece, len(slope))}, footing{&t.curvature, curvature, make([]*piece, len(curvature))}}
}

// Move takes how far each vehicle's front, and last the tail, is behind the head. Those distances start at zero, and never fall.
func (f *Footing) Move(head float64, behind []float64) {
	f.slope.move(head, behind)
	f.curvature.move(head, behind)
}

func (f *footing) move(head float64, behind []float64) {
	const point = 1e-3 // m; anything shorter takes the value at its place
	n, p := len(f.mean), f.at(head)
	perMetre := float64(n) / max(behind[n], point)
	for first := 0; first < n; {
		// The vehicles from first up to end stand wholly on p. The search starts where it would end if all had one length.
		reach := head - p.from
		end := max(int(min(reach*perMetre, float64(n))), first)
		for end > first && behind[end] > reach {
			end--
		}
		for end < n && behind[end+1] <= reach {
			end++
		}
		if f.stand(first, end, p); end == n {
			return
		}
		front, back := head-behind[end], head-behind[end+1]
		next := f.at(back)
		if f.mean[end], f.on[end] = float32(next.value), nil; front-back > point {
			f.mean[end] = float32((p.integralTo(front) - next.integralTo(back)) / (front - back))
		}
		p, first = next, end+1
	}
}

// stand works in from both ends. The vehicles that were on the piece before are neighbours, so any between two of them are too.
func (f *footing) stand(first, end int, p *piece) {
	for ; first < end && f.on[first] != p; first++ {
		f.mean[first], f.on[first] = float32(p.value), p
	}
	for end--; end > first && f.on[end] != p; end-- {
		f.mean[end], f.on[end] = float32(p.value), p
	}
}
