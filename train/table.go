package train

// Point is one row of a [Table].
type Point struct{ X, Y float64 }

// Table is a piecewise linear function, such as force against speed. Its points are listed by rising X.
type Table []Point

// At returns Y at x, by linear interpolation. Beyond either end it returns that end's Y. The table must not be empty.
func (t Table) At(x float64) float64 {
	low, high := 0, len(t)-1
	if x <= t[low].X {
		return t[low].Y
	}
	if x >= t[high].X {
		return t[high].Y
	}
	for high-low > 1 {
		middle := (low + high) / 2
		if t[middle].X <= x {
			low = middle
		} else {
			high = middle
		}
	}
	a, b := t[low], t[high]
	return a.Y + (x-a.X)*(b.Y-a.Y)/(b.X-a.X)
}

func (t Table) last() Point { return t[len(t)-1] }

func (t Table) xRises() bool {
	for i := 1; i < len(t); i++ {
		if t[i].X <= t[i-1].X {
			return false
		}
	}
	return true
}

func (t Table) yNeverFalls() bool {
	for i := 1; i < len(t); i++ {
		if t[i].Y < t[i-1].Y {
			return false
		}
	}
	return true
}
