package train

import (
	"math"
	"slices"
	"sort"
)

// steps is a piecewise constant function of distance, with its first two integrals.
// The first and last values hold beyond the ends.
type steps struct {
	pieces []piece
	// bucket spares a search. For each even stretch from the first piece on, it has the last piece that starts before it.
	bucket          []int32
	bucketsPerMetre float64
}

type piece struct{ from, value, integral, second float64 }

const (
	bucketLength = 32.0    // m; few pieces are shorter
	mostBuckets  = 1 << 18 // a megabyte; beyond 8,000 km the buckets are longer
)

// add starts a piece. One that starts where the last did replaces it.
func (s *steps) add(from, value float64) {
	if len(s.pieces) == 0 {
		s.pieces = append(s.pieces, piece{from: from, value: value})
		return
	}
	last := &s.pieces[len(s.pieces)-1]
	if from <= last.from {
		last.value = value
		return
	}
	s.pieces = append(s.pieces, piece{from, value, last.integralTo(from), last.secondTo(from)})
}

// index must follow the last add.
//
// Pieces are filed by the same bucketOf that looks distances up. It rounds, but it never falls as the distance rises,
// so a piece of an earlier bucket surely starts before any distance in a later one. Filing by the buckets' exact edges
// would not do: a distance just short of an edge can round onto it, and get a piece that starts beyond it.
func (s *steps) index() {
	s.bucket, s.bucketsPerMetre = make([]int32, 1), 0
	if span := s.pieces[len(s.pieces)-1].from - s.pieces[0].from; span < math.MaxFloat64 {
		s.bucketsPerMetre = min(1/bucketLength, mostBuckets/span)
		s.bucket = make([]int32, int(span*s.bucketsPerMetre)+2)
	}
	i := 0
	for b := range s.bucket {
		for i+1 < len(s.pieces) && s.bucketOf(s.pieces[i+1].from) < b {
			i++
		}
		s.bucket[b] = int32(i)
	}
}

func (s *steps) bucketOf(x float64) int {
	return min(max(int((x-s.pieces[0].from)*s.bucketsPerMetre), 0), len(s.bucket)-1)
}

// find gives the index of the last piece that starts at or before a distance, or else of the first.
func (s *steps) find(x float64) int {
	i := int(s.bucket[s.bucketOf(x)])
	for i+1 < len(s.pieces) && s.pieces[i+1].from <= x {
		i++
	}
	return i
}

func (s *steps) at(x float64) *piece { return &s.pieces[s.find(x)] }

func (p *piece) integralTo(x float64) float64 { return p.integral + p.value*(x-p.from) }

func (p *piece) secondTo(x float64) float64 {
	d := x - p.from
	return p.second + d*(p.integral+p.value*d/2)
}

// edges lists the starts of the pieces that lie strictly between two distances.
// The first piece has no edge, since its value also holds before it.
func (s *steps) edges(from, to float64) []float64 {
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

// mirrored returns g(x) = sign·f(−x). Its integrals count from −end, where f's last piece is taken to end.
func (s *steps) mirrored(sign, end float64) steps {
	last := s.pieces[len(s.pieces)-1]
	if end <= last.from {
		end = last.from + 1
	}
	var m steps
	m.add(-end, sign*last.value)
	for i := len(s.pieces) - 1; i > 0; i-- {
		m.add(-s.pieces[i].from, sign*s.pieces[i-1].value)
	}
	return m
}

// plus returns f + weight·g.
func (s *steps) plus(other *steps, weight float64) steps {
	var starts []float64
	for _, p := range slices.Concat(s.pieces, other.pieces) {
		starts = append(starts, p.from)
	}
	slices.Sort(starts)
	var sum steps
	for _, x := range starts {
		sum.add(x, s.at(x).value+weight*other.at(x).value)
	}
	sum.index()
	return sum
}
