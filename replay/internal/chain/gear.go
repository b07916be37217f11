package chain

import (
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/kernel"
	"github.com/drawbar-rail/drawbar/train"
)

// jointKind identifies joints that share their curves.
type jointKind struct {
	ahead, behind *train.Coupler
	bar           bool
}

// joint is two gears in series, with the slack between them.
type joint struct {
	play         float64 // each way from the middle
	locked       float64
	draft, buff  curves
	firstSegment int32
}

// curves give force against travel past the slack, in one direction.
type curves struct {
	loading, unloading train.Table
	travel             train.Table // the inverse of loading
	returning          train.Table // the inverse of unloading
}

func curvesOf(a, b *train.Coupler) curves {
	loading := inSeries(gearCurve(a.Loading, a.Locked), gearCurve(b.Loading, b.Locked))
	unloading := inSeries(gearCurve(a.Unloading, a.Locked), gearCurve(b.Unloading, b.Locked))
	return curves{loading: loading, unloading: unloading, travel: inverse(loading), returning: inverse(unloading)}
}

// farTravel is where the curves' last segments are cut off, far beyond any gear's stroke.
const farTravel = 10.0

func newJoint(kind jointKind) *joint {
	a, b := kind.ahead, kind.behind
	j := &joint{locked: 2 * a.Locked * b.Locked / (a.Locked + b.Locked)}
	if !kind.bar {
		j.play = (a.Slack + b.Slack) / 4
	}
	j.draft, j.buff = curvesOf(a.InDraft(), b.InDraft()), curvesOf(a, b)
	return j
}

// gearCurve starts a curve at the origin, extends it to farTravel and makes it rise strictly, so that it can be inverted.
// A preload is reached at the locked stiffness, of which one gear has twice the joint's.
func gearCurve(given train.Table, locked float64) train.Table {
	const leastRise = 1e-3 // N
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
	return append(curve, train.Point{X: last.X + farTravel, Y: last.Y + farTravel*(last.Y-before.Y)/(last.X-before.X)})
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

func inverse(t train.Table) train.Table {
	swapped := make(train.Table, len(t))
	for i, p := range t {
		swapped[i] = train.Point{X: p.Y, Y: p.X}
	}
	return swapped
}

// travels lists where either curve bends, or where the two cross.
func (c *curves) travels() []float64 {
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
	return slices.CompactFunc(travels, func(a, b float64) bool { return math.Abs(a-b) < 1e-7 })
}

// segments tabulates the curves as if in draft, beyond some play, and gives the greatest stiffness found in them.
func (c *curves) segments(play float64) (table []kernel.Segment, stiffest float64) {
	line := func(from, to, before, after float64) (base, slope float32) {
		rise := (after - before) / (to - from)
		stiffest = max(stiffest, rise)
		return float32(before - rise*from), float32(rise)
	}
	unloading := func(travel float64) float64 { return min(c.unloading.At(travel), c.loading.At(travel)) }
	travels := c.travels()
	for i := range len(travels) - 1 {
		near, far := travels[i], travels[i+1]
		s := kernel.Segment{From: float32(play + near), To: float32(play + far)}
		s.Lower, s.LowerSlope = line(play+near, play+far, unloading(near), unloading(far))
		s.Upper, s.UpperSlope = line(play+near, play+far, c.loading.At(near), c.loading.At(far))
		table = append(table, s)
	}
	table[len(table)-1].To = float32(math.Inf(1))
	return table, stiffest
}

// segments tabulates the joint from full buff to full draft, and gives the greatest stiffness found in it.
func (j *joint) segments() (table []kernel.Segment, stiffest float64) {
	draft, inDraft := j.draft.segments(j.play)
	buff, inBuff := j.buff.segments(j.play)
	for _, s := range slices.Backward(buff) {
		table = append(table, kernel.Segment{
			From: -s.To, To: -s.From, Lower: -s.Upper, LowerSlope: s.UpperSlope, Upper: -s.Lower, UpperSlope: s.LowerSlope,
		})
	}
	table = append(table, kernel.Segment{From: float32(-j.play), To: float32(j.play)})
	return append(table, draft...), max(inDraft, inBuff, j.locked)
}

// stretchAt is where the joint stands when it has been loaded slowly to a force.
func (j *joint) stretchAt(force float64) float64 {
	switch {
	case force > 0:
		return j.play + j.draft.travel.At(force)
	case force < 0:
		return -j.play - j.buff.travel.At(-force)
	}
	return 0
}

// farthestTravel is the most, past the slack, at which the joint can carry a force: where it does so on being unloaded.
func (j *joint) farthestTravel(force float64) float64 {
	if force < 0 {
		return j.buff.returning.At(-force)
	}
	return j.draft.returning.At(force)
}
