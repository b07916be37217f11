package optimizer

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// newtonSystem is the search's linear system. With slacks, prices and costs eliminated it is tridiagonal in e,
// and bordered by the one constraint on time.
type newtonSystem struct {
	diagonal, beside []float64 // after factoring: 1/D and L of L·D·Lᵀ
	step             []float64
	timeSlope        []float64 // of the running time, by e
	timeResponse     []float64 // the system's solution for timeSlope
}

func newNewtonSystem(nodes int) newtonSystem {
	column := func() []float64 { return make([]float64, nodes) }
	return newtonSystem{column(), column(), column(), column(), column()}
}

// factor builds the system and factors it. It returns the gap: the mean of slack·price per metre.
func (s *search) factor() (gap float64) {
	m := &s.system
	clear(m.diagonal)
	clear(m.timeSlope)
	// A negative price of time would make the system indefinite; it is never negative at the optimum.
	curving := math.Abs(s.timePrice)
	for i := range s.stages {
		st := &s.stages[i]
		entry, cross, exit := curving*st.timeCurve[0], curving*st.timeCurve[1], curving*st.timeCurve[2]
		add := func(weight, byEntry, byExit float64) {
			entry, cross, exit = entry+weight*byEntry*byEntry, cross+weight*byEntry*byExit, exit+weight*byExit*byExit
		}
		a, b, c := &st.is[paysTraction], &st.is[earnsBraking], &st.is[earnsNoMore]
		products := a.slack*a.price + b.slack*b.price + c.slack*c.price
		for j := costed; j < constraints; j++ {
			k := &st.is[j]
			add(k.price*k.perSlack, k.byEntry, k.byExit)
			products += k.slack * k.price
		}
		gap += products
		// Eliminating z leaves the differences between its constraints. Summed by pairs, nothing large cancels.
		wa, wb, wc := a.price*a.perSlack, b.price*b.perSlack, c.price*c.perSlack
		per := 1 / (wa + wb + wc)
		add(wa*wb*per, a.byEntry-b.byEntry, a.byExit-b.byExit)
		add(wb*wc*per, b.byEntry-c.byEntry, b.byExit-c.byExit)
		add(wc*wa*per, c.byEntry-a.byEntry, c.byExit-a.byExit)
		st.costByEntry, st.costByExit = -(wa*a.byEntry+wb*b.byEntry+wc*c.byEntry)*per, -(wa*a.byExit+wb*b.byExit+wc*c.byExit)*per
		st.perCostWeight = per

		m.diagonal[i] += entry
		m.diagonal[i+1] += exit
		m.beside[i] = cross
		m.timeSlope[i] += st.timeByEntry
		m.timeSlope[i+1] += st.timeByExit
	}
	for i := 1; i < len(s.stages); i++ {
		pivot := m.diagonal[i]
		m.diagonal[i] = 1 / pivot
		cross := m.beside[i]
		m.beside[i] = cross / pivot
		// The floor guards against a pivot lost to rounding.
		m.diagonal[i+1] = max(m.diagonal[i+1]-cross*m.beside[i], 1e-14*m.diagonal[i+1])
	}
	copy(m.timeResponse, m.timeSlope)
	m.substitute(m.timeResponse)
	return gap / (constraints * s.length)
}

// substitute solves in place for the inner nodes. The two ends are fixed.
func (m *newtonSystem) substitute(x []float64) {
	last := len(x) - 1
	x[0], x[last] = 0, 0
	diagonal, beside, neighbour := m.diagonal[:last], m.beside[:last], x[1]
	for i := 2; i < last; i++ {
		neighbour = x[i] - beside[i-1]*neighbour
		x[i] = neighbour
	}
	neighbour = 0
	for i := last - 1; i > 0; i-- {
		neighbour = x[i]*diagonal[i] - beside[i]*neighbour
		x[i] = neighbour
	}
}

// direction describes a Newton step.
type direction struct {
	// primal and dual are its longest multiples that keep the slacks and the prices positive.
	primal, dual float64
	// The sums over all constraints of slackStep·price, slack·priceStep and slackStep·priceStep.
	byPrimal, byDual, byBoth float64
}

// gapChange is what steps of those lengths add to the sum of slack·price.
func (d direction) gapChange(primal, dual float64) float64 {
	return primal*d.byPrimal + dual*d.byDual + primal*dual*d.byBoth
}

// solve finds the step that removes the lateness, and aims each slack·price at a gap per metre,
// less a share of the second-order error of the step found before.
func (s *search) solve(late, gap, correction float64) direction {
	m := &s.system
	clear(m.step)
	for i := range s.stages {
		st, length := &s.stages[i], s.course.sections[i].length
		entry := -preferSlow*length - s.timePrice*st.timeByEntry
		exit := -preferSlow*length - s.timePrice*st.timeByExit
		unpaid, aim := -length, gap*length
		for j := range st.is {
			// priceStep holds the aim until the step is known. The pull is the price after a step that left e and z as they are.
			k := &st.is[j]
			k.priceStep = aim - correction*k.slackStep*k.priceStep
			pull := (k.priceStep - k.price*k.miss) * k.perSlack
			if entry, exit = entry+pull*k.byEntry, exit+pull*k.byExit; j < costed {
				unpaid += pull
			}
		}
		st.costStep = unpaid * st.perCostWeight
		m.step[i] += entry + unpaid*st.costByEntry
		m.step[i+1] += exit + unpaid*st.costByExit
	}
	m.substitute(m.step)
	s.timePriceStep = (late + floats.Dot(m.timeSlope, m.step)) / floats.Dot(m.timeSlope, m.timeResponse)
	floats.AddScaled(m.step, -s.timePriceStep, m.timeResponse)
	return s.restore()
}

// restore works the steps of the eliminated variables out from that of e.
func (s *search) restore() direction {
	const mostLost = 0.75 // time is far from linear in e near zero, so e may lose only part of itself in a round
	primal, dual := 2.0, 2.0
	var byPrimal, byDual, byBoth float64
	for i := range s.stages {
		st, entry, exit := &s.stages[i], s.system.step[i], s.system.step[i+1]
		st.costStep += st.costByEntry*entry + st.costByExit*exit
		for j := range st.is {
			k := &st.is[j]
			slackStep := k.byEntry*entry + k.byExit*exit + k.miss
			if j < costed {
				slackStep += st.costStep
			}
			priced := k.price * slackStep
			priceStep := (k.priceStep-priced)*k.perSlack - k.price
			k.slackStep, k.priceStep = slackStep, priceStep
			byPrimal, byDual, byBoth = byPrimal+priced, byDual+k.slack*priceStep, byBoth+slackStep*priceStep
			if k.slack+primal*slackStep < 0 {
				primal = -k.slack / slackStep
			}
			if k.price+dual*priceStep < 0 {
				dual = -k.price / priceStep
			}
		}
		if k := &st.is[moving]; mostLost*k.slack+primal*k.slackStep < 0 {
			primal = -mostLost * k.slack / k.slackStep
		}
	}
	return direction{primal, dual, byPrimal, byDual, byBoth}
}
