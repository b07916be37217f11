package train

import (
	"math"
	"slices"
	"sort"
)

// stepFunction is a piecewise constant function of distance, such as a track's slope, with its first two integrals.
// The first piece's value also holds before its start, and the last piece has no end.
//
// Build one by calling add for each piece in order, and then buildIndex.
type stepFunction struct {
	pieces []piece
	// The index spares a search. It cuts the distance from the first piece on into buckets of one length,
	// and holds for each bucket the last piece that starts in an earlier bucket.
	index           []int32
	bucketsPerMetre float64
}

// piece is a stretch over which a stepFunction is constant.
type piece struct {
	from  float64 // m, where the piece starts
	value float64
	// The function's integral, and the integral of that, from the start of the first piece to the start of this one.
	integral, secondIntegral float64
}

const (
	bucketLength = 32.0    // m of track for each entry of the index; few pieces are shorter
	mostBuckets  = 1 << 18 // a megabyte of index; on a route of over 8,000 km the buckets are longer
)

// add appends a piece. A piece that starts where the last one did replaces the last one's value.
func (s *stepFunction) add(from, value float64) {
	if len(s.pieces) == 0 {
		s.pieces = append(s.pieces, piece{from: from, value: value})
		return
	}
	last := &s.pieces[len(s.pieces)-1]
	if from <= last.from {
		last.value = value
		return
	}
	s.pieces = append(s.pieces, piece{
		from:           from,
		value:          value,
		integral:       last.integralTo(from),
		secondIntegral: last.secondIntegralTo(from),
	})
}

// buildIndex must be called after the last add, and before the first look-up.
//
// Pieces are put into buckets by bucketOf, which look-ups use too. Its result is rounded, but never falls as the
// distance rises. So a piece of an earlier bucket surely starts before any distance in a later one. The buckets' exact
// edges would not do instead: a distance just short of an edge can be rounded into the next bucket, and would then
// get a piece that starts beyond that distance.
func (s *stepFunction) buildIndex() {
	buckets := 1
	s.bucketsPerMetre = 0
	span := s.pieces[len(s.pieces)-1].from - s.pieces[0].from
	if span < math.MaxFloat64 { // an infinite span gets a single bucket
		s.bucketsPerMetre = min(1/bucketLength, mostBuckets/span)
		buckets = int(span*s.bucketsPerMetre) + 2
	}
	s.index = make([]int32, buckets)
	i := 0
	for bucket := range s.index {
		for i+1 < len(s.pieces) && s.bucketOf(s.pieces[i+1].from) < bucket {
			i++
		}
		s.index[bucket] = int32(i)
	}
}

func (s *stepFunction) bucketOf(x float64) int {
	return min(max(int((x-s.pieces[0].from)*s.bucketsPerMetre), 0), len(s.index)-1)
}

// find returns the index of the last piece that starts at or before x, or else of the first piece.
func (s *stepFunction) find(x float64) int {
	i := int(s.index[s.bucketOf(x)])
	for i+1 < len(s.pieces) && s.pieces[i+1].from <= x {
		i++
	}
	return i
}

// at returns the piece that holds at x.
func (s *stepFunction) at(x float64) *piece { return &s.pieces[s.find(x)] }

// integralTo is the function's integral up to an x within the piece.
func (p *piece) integralTo(x float64) float64 { return p.integral + p.value*(x-p.from) }

// secondIntegralTo is the integral of the function's integral, up to an x within the piece.
func (p *piece) secondIntegralTo(x float64) float64 {
	dx := x - p.from
	return p.secondIntegral + dx*(p.integral+p.value*dx/2)
}

// edges lists the starts of the pieces that lie strictly between two distances.
// The first piece has no edge, since its value also holds before it.
func (s *stepFunction) edges(from, to float64) []float64 {
	var found []float64
	first := sort.Search(len(s.pieces), func(i int) bool { return s.pieces[i].from > from })
	for _, p := range s.pieces[max(first, 1):] {
		if p.from >= to {
			break
		}
		found = append(found, p.from)
	}
	return found
}

// mirrored returns g(x) = sign·f(−x), where f is this function. The index of g is still to be built.
// The integrals of g count from −end, where end is the distance at which f's last piece is taken to end.
func (s *stepFunction) mirrored(sign, end float64) stepFunction {
	last := s.pieces[len(s.pieces)-1]
	if end <= last.from {
		end = last.from + 1
	}
	var mirror stepFunction
	mirror.add(-end, sign*last.value)
	for i := len(s.pieces) - 1; i > 0; i-- {
		mirror.add(-s.pieces[i].from, sign*s.pieces[i-1].value)
	}
	return mirror
}

// plus returns this function plus weight times another, with its index built.
func (s *stepFunction) plus(other *stepFunction, weight float64) stepFunction {
	var starts []float64
	for _, p := range slices.Concat(s.pieces, other.pieces) {
		starts = append(starts, p.from)
	}
	slices.Sort(starts)
	var sum stepFunction
	for _, x := range starts {
		sum.add(x, s.at(x).value+weight*other.at(x).value)
	}
	sum.buildIndex()
	return sum
}
