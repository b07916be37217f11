package chain

// The force of a joint, which is a coupler with its two draft gears, against its stretch. The curves of the two gears
// are joined in series, and tabulated for the kernel.

import (
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/model/kernel"
	"github.com/drawbar-rail/drawbar/train"
)

// jointKind identifies joints that share their curves.
type jointKind struct {
	ahead, behind *train.Coupler
	bar           bool // a rigid bar with no slack joins the two vehicles
}

// joint is two gears in series, with the slack between them.
type joint struct {
	halfSlack    float64 // m of slack, each way from the middle
	locked       float64 // N/m: the stiffness while the force lies between the loading and unloading curves
	stiffest     float64 // N/m: the greatest stiffness, whether locked or on any of the curves
	draft, buff  curves
	firstSegment int32 // where the joint's table starts in the kernel's segments
}

// curves describe a joint in one direction, draft or buff. Travel is the part of the stretch that is past the slack.
type curves struct {
	loading, unloading             train.Table // force in N against travel in m
	loadingTravel, unloadingTravel train.Table // their inverses
}

// curvesOf joins the gears of two couplers in series.
func curvesOf(a, b *train.Coupler) curves {
	loading := inSeries(gearCurve(a.Loading, a.Locked), gearCurve(b.Loading, b.Locked))
	unloading := inSeries(gearCurve(a.Unloading, a.Locked), gearCurve(b.Unloading, b.Locked))
	return curves{
		loading:         loading,
		unloading:       unloading,
		loadingTravel:   inverse(loading),
		unloadingTravel: inverse(unloading),
	}
}

const (
	// farTravel is how far a gear's curve is extended, in m: far beyond any gear's stroke.
	farTravel = 10.0
	// leastRise is the force, in N, by which a flat part of a curve is made to rise, so that the curve can be inverted.
	leastRise = 1e-3
	// sameTravel is the distance, in m, within which two bends of a joint's curves count as one.
	sameTravel = 1e-7
)

func newJoint(kind jointKind) *joint {
	a, b := kind.ahead, kind.behind
	// A coupler's Locked is the locked stiffness of a joint with two such gears, so one gear has twice that stiffness.
	// The two gears are in series.
	j := &joint{locked: 2 * a.Locked * b.Locked / (a.Locked + b.Locked)}
	if !kind.bar {
		j.halfSlack = (a.Slack + b.Slack) / 4 // half of the mean of the two couplers' slack
	}
	j.draft = curvesOf(a.InDraft(), b.InDraft())
	j.buff = curvesOf(a, b)
	return j
}

// gearCurve prepares one gear's curve: it starts at the origin, rises strictly, and is extended by farTravel.
// A preload, which is a force at zero stroke, becomes a steep ramp at the gear's locked stiffness.
// That stiffness is 2·locked, because locked is given for a whole joint of two gears in series.
func gearCurve(given train.Table, locked float64) train.Table {
	// The curve starts with one point, the origin. shift is the stroke that the ramp of a preload takes up.
	curve, shift := train.Table{{}}, 0.0
	if given[0].X == 0 {
		shift = given[0].Y / (2 * locked)
	}
	for _, p := range given {
		if p != (train.Point{}) {
			curve = append(curve, train.Point{X: p.X + shift, Y: max(p.Y, curve[len(curve)-1].Y+leastRise)})
		}
	}
	before, last := curve[len(curve)-2], curve[len(curve)-1]
	rise := farTravel * (last.Y - before.Y) / (last.X - before.X)
	return append(curve, train.Point{X: last.X + farTravel, Y: last.Y + rise})
}

// inSeries adds the strokes of two gears at each force.
func inSeries(a, b train.Table) train.Table {
	strokeA, strokeB := inverse(a), inverse(b)
	var forces []float64
	for _, p := range slices.Concat(a, b) {
		forces = append(forces, min(p.Y, a[len(a)-1].Y, b[len(b)-1].Y))
	}
	slices.Sort(forces)
	var sum train.Table
	for _, force := range slices.Compact(forces) {
		sum = append(sum, train.Point{X: strokeA.At(force) + strokeB.At(force), Y: force})
	}
	return sum
}

// inverse swaps the axes of a table that rises strictly.
func inverse(t train.Table) train.Table {
	swapped := make(train.Table, len(t))
	for i, p := range t {
		swapped[i] = train.Point{X: p.Y, Y: p.X}
	}
	return swapped
}

// breakpoints lists the travels at which either curve bends, or the two cross.
func (c *curves) breakpoints() []float64 {
	var travels []float64
	end := min(c.loading[len(c.loading)-1].X, c.unloading[len(c.unloading)-1].X)
	for _, p := range slices.Concat(c.loading, c.unloading) {
		travels = append(travels, min(p.X, end))
	}
	slices.Sort(travels)
	for i := range len(travels) - 1 {
		from, to := travels[i], travels[i+1]
		before, after := c.loading.At(from)-c.unloading.At(from), c.loading.At(to)-c.unloading.At(to)
		if before*after < 0 {
			travels = append(travels, from+(to-from)*before/(before-after))
		}
	}
	slices.Sort(travels)
	return slices.CompactFunc(travels, func(a, b float64) bool { return math.Abs(a-b) < sameTravel })
}

// segments tabulates the curves as if in draft, starting at halfSlack. It also gives their greatest stiffness.
func (c *curves) segments(halfSlack float64) (table []kernel.Segment, stiffest float64) {
	line := func(from, to, before, after float64) (base, slope float32) {
		rise := (after - before) / (to - from)
		stiffest = max(stiffest, rise)
		return float32(before - rise*from), float32(rise)
	}
	unloading := func(travel float64) float64 { return min(c.unloading.At(travel), c.loading.At(travel)) }
	travels := c.breakpoints()
	for i := range len(travels) - 1 {
		near, far := travels[i], travels[i+1]
		s := kernel.Segment{From: float32(halfSlack + near), To: float32(halfSlack + far)}
		s.Lower, s.LowerSlope = line(halfSlack+near, halfSlack+far, unloading(near), unloading(far))
		s.Upper, s.UpperSlope = line(halfSlack+near, halfSlack+far, c.loading.At(near), c.loading.At(far))
		table = append(table, s)
	}
	table[len(table)-1].To = float32(math.Inf(1))
	return table, stiffest
}

// segments tabulates the joint from full buff to full draft, and gives the greatest stiffness found in it.
func (j *joint) segments() (table []kernel.Segment, stiffest float64) {
	draft, inDraft := j.draft.segments(j.halfSlack)
	buff, inBuff := j.buff.segments(j.halfSlack)
	// The table for buff is mirrored through the origin, so its lower and upper curves change places.
	for _, s := range slices.Backward(buff) {
		table = append(table, kernel.Segment{
			From: -s.To, To: -s.From,
			Lower: -s.Upper, LowerSlope: s.UpperSlope,
			Upper: -s.Lower, UpperSlope: s.LowerSlope,
		})
	}
	table = append(table, kernel.Segment{From: float32(-j.halfSlack), To: float32(j.halfSlack)}) // the slack
	return append(table, draft...), max(inDraft, inBuff, j.locked)
}

// stretchAt is the joint's stretch, in m, when it has been loaded slowly to a force. Draft is positive in both.
func (j *joint) stretchAt(force float64) float64 {
	switch {
	case force > 0:
		return j.halfSlack + j.draft.loadingTravel.At(force)
	case force < 0:
		return -j.halfSlack - j.buff.loadingTravel.At(-force)
	}
	return 0
}

// farthestTravel is the greatest travel at which the joint can carry a force, which is on its unloading curve.
func (j *joint) farthestTravel(force float64) float64 {
	if force < 0 {
		return j.buff.unloadingTravel.At(-force)
	}
	return j.draft.unloadingTravel.At(force)
}
