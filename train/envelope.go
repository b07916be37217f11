package train

// envelope is the greatest effort of all of a train's drives of one kind, tabulated by speed.
type envelope struct {
	force  []float64
	drives []*Drive
}

const (
	envelopeStep  = 0.05 // m/s
	envelopeSpeed = 140  // m/s; the last value holds beyond
)

func envelopeOf(c *Consist, side func(*Vehicle) *Drive) envelope {
	var e envelope
	var kinds []*Drive
	count := map[*Drive]float64{}
	for i := range c.Vehicles {
		if d := side(&c.Vehicles[i]); d != nil {
			e.drives = append(e.drives, d)
			if count[d]++; count[d] == 1 {
				kinds = append(kinds, d)
			}
		}
	}
	e.force = make([]float64, envelopeSpeed/envelopeStep+1)
	for _, d := range kinds {
		for k := range e.force {
			e.force[k] += count[d] * d.greatest(float64(k)*envelopeStep)
		}
	}
	return e
}

func (e *envelope) at(speed float64) (force, slope float64) {
	cell := max(speed, 0) * (1 / envelopeStep)
	if !(cell < float64(len(e.force)-1)) { // NaN too, which is no index
		return e.force[len(e.force)-1], 0
	}
	k := int(cell)
	rise := e.force[k+1] - e.force[k]
	return e.force[k] + rise*(cell-float64(k)), rise * (1 / envelopeStep)
}

// weighted averages a figure over the drives by their effort at a usual running speed. With no drive it is zero.
func (e *envelope) weighted(figure func(*Drive) float64) float64 {
	sum, weights := 0.0, 0.0
	for _, d := range e.drives {
		weight := d.weight()
		sum += weight * figure(d)
		weights += weight
	}
	if weights == 0 {
		return 0
	}
	return sum / weights
}

func (d *Drive) weight() float64 {
	const usualSpeed = 50 * KMH
	return d.greatest(usualSpeed) + 1
}
