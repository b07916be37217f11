package train

import (
	"slices"
	"sort"
)

// steps is a piecewise constant function of distance, with its first two integrals.
// The first and last values hold beyond the ends.
type steps struct {
	pieces []piece
	bucket []int32 // the piece in force at each bucketLength from the first, for look-up without a search
}

type piece struct{ from, value, integral, second float64 }

// bucketLength, in metres, is a power of two, so that its reciprocal is exact.
const bucketLength = 32.0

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
func (s *steps) index() {
	first := s.pieces[0].from
	s.bucket = make([]int32, int((s.pieces[len(s.pieces)-1].from-first)/bucketLength)+1)
	i := 0
	for b := range s.bucket {
		for i+1 < len(s.pieces) && s.pieces[i+1].from <= first+float64(b)*bucketLength {
			i++
		}
		s.bucket[b] = int32(i)
	}
}

func (s *steps) at(x float64) *piece {
	b := min(max(int((x-s.pieces[0].from)*(1/bucketLength)), 0), len(s.bucket)-1)
	i := int(s.bucket[b])
	for i+1 < len(s.pieces) && s.pieces[i+1].from <= x {
		i++
	}
	return &s.pieces[i]
}

func (p *piece) integralTo(x float64) float64 { return p.integral + p.value*(x-p.from) }

func (p *piece) secondTo(x float64) float64 {
	d := x - p.from
	return p.second + d*(p.integral+p.value*d/2)
}

// edges lists the starts of the pieces that lie strictly between two distances.
func (s *steps) edges(from, to float64) []float64 {
	var found []float64
	first := sort.Search(len(s.pieces), func(i int) bool { return s.pieces[i].from > from })
	for _, p := range s.pieces[first:] {
		if p.from >= to {
			break
		}
		found = append(found, p.from)
	}
	return found
}

// mirrored returns g(x) = sign·f(−x).
func (s *steps) mirrored(sign float64) steps {
	var m steps
	m.add(-s.pieces[len(s.pieces)-1].from-1, sign*s.pieces[len(s.pieces)-1].value)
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
