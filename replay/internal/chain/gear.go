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

// joint is two gears in series, with the slack between them. Its curves give force against travel past the slack.
type joint struct {
	play               float64 // each way from the middle
	locked             float64
	loading, unloading train.Table
	firstSegment       int32
}

// farTravel is where the curves' last segments are cut off, far beyond any gear's stroke.
const farTravel = 10.0

func newJoint(kind jointKind) *joint {
	a, b := kind.ahead, kind.behind
	j := &joint{locked: 2 * a.Locked * b.Locked / (a.Locked + b.Locked)}
	if !kind.bar {
		j.play = (a.Slack + b.Slack) / 4
	}
	j.loading = inSeries(gearCurve(a.Loading, a.Locked), gearCurve(b.Loading, b.Locked))
	j.unloading = inSeries(gearCurve(a.Unloading, a.Locked), gearCurve(b.Unloading, b.Locked))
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
func (j *joint) travels() []float64 {
	var travels []float64
	end := min(j.loading[len(j.loading)-1].X, j.unloading[len(j.unloading)-1].X)
	for _, p := range slices.Concat(j.loading, j.unloading) {
		travels = append(travels, min(p.X, end))
	}
	slices.Sort(travels)
	for i := range len(travels) - 1 {
		from, to := travels[i], travels[i+1]
		before, after := j.loading.At(from)-j.unloading.At(from), j.loading.At(to)-j.unloading.At(to)
		if before*after < 0 {
			travels = append(travels, from+(to-from)*before/(before-after))
		}
	}
	slices.Sort(travels)
	return slices.CompactFunc(travels, func(a, b float64) bool { return math.Abs(a-b) < 1e-7 })
}

// segments tabulates the joint from full buff to full draft, and gives the greatest stiffness found in it.
func (j *joint) segments() (table []kernel.Segment, stiffest float64) {
	line := func(from, to, before, after float64) (base, slope float32) {
		rise := (after - before) / (to - from)
		stiffest = max(stiffest, rise)
		return float32(before - rise*from), float32(rise)
	}
	unloading := func(travel float64) float64 { return min(j.unloading.At(travel), j.loading.At(travel)) }
	var draft []kernel.Segment
	travels := j.travels()
	for i := range len(travels) - 1 {
		near, far := travels[i], travels[i+1]
		s := kernel.Segment{From: float32(j.play + near), To: float32(j.play + far)}
		s.Lower, s.LowerSlope = line(j.play+near, j.play+far, unloading(near), unloading(far))
		s.Upper, s.UpperSlope = line(j.play+near, j.play+far, j.loading.At(near), j.loading.At(far))
		draft = append(draft, s)
	}
	draft[len(draft)-1].To = float32(math.Inf(1))
	for _, s := range slices.Backward(draft) {
		table = append(table, kernel.Segment{
			From: -s.To, To: -s.From, Lower: -s.Upper, LowerSlope: s.UpperSlope, Upper: -s.Lower, UpperSlope: s.LowerSlope,
		})
	}
	table = append(table, kernel.Segment{From: float32(-j.play), To: float32(j.play)})
	return append(table, draft...), max(stiffest, j.locked)
}

// stretchAt is where the joint stands when it has been loaded slowly to a force.
func (j *joint) stretchAt(force float64) float64 {
	if force == 0 {
		return 0
	}
	return math.Copysign(j.play+inverse(j.loading).At(math.Abs(force)), force)
}
