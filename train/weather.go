package train

// ColdFactor multiplies a freight train's running resistance at an air temperature in °C, against speed.
// The figures are quoted for the 1520 mm traction rules, and are unverified.
func ColdFactor(celsius float64) Table {
	return factorAt(-celsius, []float64{25, 30, 40, 50, 60}, [][]float64{
		{1, 1.01, 1.01, 1.01, 1.01}, {1, 1.03, 1.04, 1.05, 1.06}, {1, 1.05, 1.07, 1.08, 1.09}, {1, 1.07, 1.09, 1.11, 1.12}, {1, 1.09, 1.12, 1.14, 1.15},
	})
}

// WindFactor is the same for a head or side wind of up to 12 m/s, and is as unverified.
func WindFactor(wind float64) Table {
	return factorAt(wind, []float64{0, 6, 8, 10, 12}, [][]float64{
		{1, 1.11, 1.18, 1.28, 1.40}, {1, 1.09, 1.15, 1.24, 1.32}, {1, 1.08, 1.13, 1.20, 1.27}, {1, 1.07, 1.11, 1.17, 1.23},
	})
}

// factorAt reads a table that has a row for every 20 km/h.
func factorAt(severity float64, columns []float64, rows [][]float64) (bySpeed Table) {
	for i, row := range rows {
		across := make(Table, len(row))
		for k := range row {
			across[k] = Point{columns[k], row[k]}
		}
		bySpeed = append(bySpeed, Point{20 * float64(i+1) * KMH, across.At(severity)})
	}
	return bySpeed
}

// Times multiplies a resistance by a factor that depends on speed. The result is the parabola that is exact at 20, 50 and 80 km/h.
func (r Resistance) Times(factor Table) Resistance {
	const low, middle, high = 20 * KMH, 50 * KMH, 80 * KMH
	at := func(speed float64) float64 { return r.At(speed) * factor.At(speed) }
	lower, upper := (at(middle)-at(low))/(middle-low), (at(high)-at(middle))/(high-middle)
	c := max((upper-lower)/(high-low), 0)
	b := (at(high)-at(low))/(high-low) - c*(low+high)
	return Resistance{A: max(at(low)-low*(b+c*low), 0), B: b, C: c}
}
