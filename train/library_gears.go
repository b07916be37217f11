package train

import "math"

// Gears returns the built-in couplers by the name of their draft gear.
// docs/depot/files.md has the source of each rating, and says which are unverified (have no checked source).
func Gears() map[string]*Coupler {
	coupler := func(slackMM float64, rating gearRating) *Coupler {
		c := DefaultCoupler()
		c.Slack = slackMM * Millimetre
		c.Loading, c.Unloading = rating.curves()
		return c
	}
	// European stock is pushed through two buffers side by side, and pulled through one draw gear.
	twoBuffers := gearRating{strokeMM: 105, preloadKN: 2 * 30, endKN: 2 * 1000, kJ: 2 * 30, absorbed: 0.5}
	drawGear := gearRating{strokeMM: 60, preloadKN: 20, endKN: 1000, kJ: 20, absorbed: 0.5}
	buffered := coupler(10, twoBuffers)
	buffered.DraftLoading, buffered.DraftUnloading = drawGear.curves()

	return map[string]*Coupler{
		"mt-2":       DefaultCoupler(),
		"mt-3":       coupler(25, gearRating{strokeMM: 83, endKN: 2000, kJ: 45, absorbed: 0.8}),
		"tf-880":     coupler(25, gearRating{strokeMM: 74.4, endKN: 2518, kJ: 61.7, absorbed: 0.8}),
		"sh-1-tm":    coupler(30, gearRating{strokeMM: 70, preloadKN: 200, endKN: 2750, kJ: 50, absorbed: 0.8}),
		"sh-2-v":     coupler(30, gearRating{strokeMM: 90, preloadKN: 240, endKN: 2000, kJ: 60, absorbed: 0.8}),
		"pmk-110":    coupler(30, gearRating{strokeMM: 110, endKN: 2000, kJ: 60, absorbed: 0.8}),
		"rt-120":     coupler(30, gearRating{strokeMM: 120, endKN: 2000, kJ: 70, absorbed: 0.8}),
		"73zw":       coupler(30, gearRating{strokeMM: 90, preloadKN: 200, endKN: 2000, kJ: 110, absorbed: 0.7}),
		"cushion-10": coupler(25, gearRating{strokeMM: 254, preloadKN: 445, endKN: 2224, kJ: 200, absorbed: 0.8}),
		"cushion-15": coupler(25, gearRating{strokeMM: 381, preloadKN: 445, endKN: 2224, kJ: 300, absorbed: 0.8}),
		"uic-buffer": buffered,
	}
}

// gearRating is what a maker publishes of a draft gear.
type gearRating struct {
	strokeMM  float64
	preloadKN float64 // the force at which the gear starts to close
	endKN     float64 // the force at full stroke
	kJ        float64 // the energy taken in over the full stroke
	absorbed  float64 // the share of that energy which the gear does not give back
}

// The figures with which a gear's curves are drawn from its rating. They are judgements, not measured values.
const (
	gearSegments = 10 // straight segments over the stroke
	// Below the preload the gear does not move, and only the wagon's frame flexes. If the frame were rigid, the
	// gentlest touch would give a force as great as the preload.
	frameStiffness = 40 * Kilonewton / Millimetre // N/m
	// Beyond its stroke the gear is solid. The curves show that over a short overtravel.
	solidStiffness = 1000 * Kilonewton / Millimetre // N/m
	overtravel     = 5 * Millimetre                 // m
	// As a fully closed gear opens, its force falls to the unloading curve over this stroke.
	releaseStroke = 2 * Millimetre // m
)

// curves assumes that the loading force is preload + (end − preload)·(x/stroke)ⁿ, with the n that gives the rated
// energy. The unloading force is the share of that force which is not absorbed.
func (r gearRating) curves() (loading, unloading Table) {
	const kilojoule = 1e3
	stroke := r.strokeMM * Millimetre
	preload := r.preloadKN * Kilonewton
	end := r.endKN * Kilonewton
	// The mean force, energy/stroke, is preload + (end − preload)/(n + 1).
	n := (end-preload)/(r.kJ*kilojoule/stroke-preload) - 1

	start := preload / frameStiffness
	if start > 0 {
		loading = Table{{X: 0, Y: 0}}
		unloading = Table{{X: 0, Y: 0}}
	}
	for k := 0.0; k <= gearSegments; k++ {
		p := Point{
			X: start + stroke*k/gearSegments,
			// The force is rounded, since the last bit of math.Pow's result differs between machines.
			Y: math.Round(preload + (end-preload)*math.Pow(k/gearSegments, n)),
		}
		loading = append(loading, p)
		// The unloading curve takes its last low point a releaseStroke short of full closure. From there it rises to
		// meet the loading curve, at the point called closed below.
		if k == gearSegments {
			p = Point{X: p.X - releaseStroke, Y: loading.At(p.X - releaseStroke)}
		}
		unloading = append(unloading, Point{X: p.X, Y: p.Y * (1 - r.absorbed)})
	}
	closed := loading.last()
	solid := Point{X: closed.X + overtravel, Y: closed.Y + overtravel*solidStiffness}
	return append(loading, solid), append(unloading, closed, solid)
}
