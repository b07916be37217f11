package train

// ColdFactor returns, against speed, the factor by which frost multiplies a freight train's running resistance.
// It is 1 down to −25 °C. The figures are quoted as those of the 1520 mm traction rules, but have no checked source.
func ColdFactor(celsius float64) Table {
	degreesBelowZero := []float64{25, 30, 40, 50, 60}
	return factorBySpeed(-celsius, degreesBelowZero, [][]float64{
		{1, 1.01, 1.01, 1.01, 1.01}, // 20 km/h
		{1, 1.03, 1.04, 1.05, 1.06}, // 40 km/h
		{1, 1.05, 1.07, 1.08, 1.09}, // 60 km/h
		{1, 1.07, 1.09, 1.11, 1.12}, // 80 km/h
		{1, 1.09, 1.12, 1.14, 1.15}, // 100 km/h
	})
}

// WindFactor is like [ColdFactor], for a head or side wind of up to 12 m/s. Its figures are unchecked too.
func WindFactor(wind float64) Table {
	windSpeeds := []float64{0, 6, 8, 10, 12}
	return factorBySpeed(wind, windSpeeds, [][]float64{
		{1, 1.11, 1.18, 1.28, 1.40}, // 20 km/h
		{1, 1.09, 1.15, 1.24, 1.32}, // 40 km/h
		{1, 1.08, 1.13, 1.20, 1.27}, // 60 km/h
		{1, 1.07, 1.11, 1.17, 1.23}, // 80 km/h
	})
}

// factorBySpeed interpolates a table of factors at one severity of the weather.
// The table has a column for each of the listed severities, and a row for every 20 km/h.
func factorBySpeed(severity float64, severities []float64, rows [][]float64) (bySpeed Table) {
	const kmhPerRow = 20
	for i, row := range rows {
		bySeverity := make(Table, len(row))
		for k, factor := range row {
			bySeverity[k] = Point{X: severities[k], Y: factor}
		}
		bySpeed = append(bySpeed, Point{X: kmhPerRow * float64(i+1) * KMH, Y: bySeverity.At(severity)})
	}
	return bySpeed
}

// Times multiplies a resistance by a factor that depends on speed. The product is no parabola,
// so the result is the parabola that matches it at 20, 50 and 80 km/h, with A and C kept from being negative.
func (r Resistance) Times(factor Table) Resistance {
	const (
		low    = 20 * KMH
		middle = 50 * KMH
		high   = 80 * KMH
	)
	product := func(speed float64) float64 { return r.At(speed) * factor.At(speed) }
	// Newton's divided differences.
	lowerSlope := (product(middle) - product(low)) / (middle - low)
	upperSlope := (product(high) - product(middle)) / (high - middle)
	c := max((upperSlope-lowerSlope)/(high-low), 0)
	b := (product(high)-product(low))/(high-low) - c*(low+high)
	a := max(product(low)-low*(b+c*low), 0)
	return Resistance{A: a, B: b, C: c}
}
