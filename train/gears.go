package train

import "math"

// Gears returns the library of couplings by name. docs/depot/files.md has the source of each rating, and says which are unverified.
func Gears() map[string]*Coupler {
	gear := func(slackMM float64, r rating) *Coupler {
		c := DefaultCoupler()
		c.Slack = slackMM * Millimetre
		c.Loading, c.Unloading = r.curves()
		return c
	}
	buffers := gear(10, rating{105, 2 * 30, 2 * 1000, 2 * 30, 0.5}) // two side by side
	buffers.DraftLoading, buffers.DraftUnloading = rating{60, 20, 1000, 20, 0.5}.curves()
	return map[string]*Coupler{
		"mt-2":       DefaultCoupler(),
		"mt-3":       gear(25, rating{83, 0, 2000, 45, 0.8}),
		"tf-880":     gear(25, rating{74.4, 0, 2518, 61.7, 0.8}),
		"sh-1-tm":    gear(30, rating{70, 200, 2750, 50, 0.8}),
		"sh-2-v":     gear(30, rating{90, 240, 2000, 60, 0.8}),
		"pmk-110":    gear(30, rating{110, 0, 2000, 60, 0.8}),
		"rt-120":     gear(30, rating{120, 0, 2000, 70, 0.8}),
		"73zw":       gear(30, rating{90, 200, 2000, 110, 0.7}),
		"cushion-10": gear(25, rating{254, 445, 2224, 200, 0.8}),
		"cushion-15": gear(25, rating{381, 445, 2224, 300, 0.8}),
		"uic-buffer": buffers,
	}
}

// rating is what a maker publishes of a gear.
type rating struct{ strokeMM, preloadKN, endKN, energyKJ, absorbed float64 }

// curves assumes the shape preload + (end − preload)·(x/stroke)ⁿ, with the n that gives the rated energy.
// Until the preload is reached only the wagon gives, or the gentlest touch would ring with all of it. Beyond its stroke the gear is solid.
func (r rating) curves() (loading, unloading Table) {
	const pieces, wagon, solid, wedge = 10, 40 * Kilonewton / Millimetre, 1000 * Kilonewton / Millimetre, 2 * Millimetre
	stroke, preload, end := r.strokeMM*Millimetre, r.preloadKN*Kilonewton, r.endKN*Kilonewton
	n := (end-preload)/(r.energyKJ*1e3/stroke-preload) - 1
	start := preload / wagon
	if start > 0 {
		loading, unloading = Table{{}}, Table{{}}
	}
	for k := 0.0; k <= pieces; k++ {
		// Rounded, since the last bit of a power differs between machines.
		p := Point{start + stroke*k/pieces, math.Round(preload + (end-preload)*math.Pow(k/pieces, n))}
		if loading = append(loading, p); k == pieces {
			p = Point{p.X - wedge, loading.At(p.X - wedge)}
		}
		unloading = append(unloading, Point{p.X, p.Y * (1 - r.absorbed)})
	}
	full := loading[len(loading)-1]
	closed := Point{full.X + 5*Millimetre, full.Y + 5*Millimetre*solid}
	return append(loading, closed), append(unloading, full, closed)
}
