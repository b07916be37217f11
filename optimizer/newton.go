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

func (s *search) factor() {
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
		for j := costed; j < constraints; j++ {
			add(st.is[j].price/st.is[j].slack, st.is[j].byEntry, st.is[j].byExit)
		}
		// Eliminating z leaves the differences between its constraints. Summed by pairs, nothing large cancels.
		weights, total := st.costWeights()
		for j := range costed {
			a, b := &st.is[j], &st.is[(j+1)%costed]
			add(weights[j]*weights[(j+1)%costed]/total, a.byEntry-b.byEntry, a.byExit-b.byExit)
		}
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
}

func (st *stage) costWeights() (weights [costed]float64, total float64) {
	for j := range weights {
		weights[j] = st.is[j].price / st.is[j].slack
		total += weights[j]
	}
	return weights, total
}

// substitute solves in place for the inner nodes. The two ends are fixed.
func (m *newtonSystem) substitute(x []float64) {
	last := len(x) - 1
	x[0], x[last] = 0, 0
	for i := 2; i < last; i++ {
		x[i] -= m.beside[i-1] * x[i-1]
	}
	for i := last - 1; i > 0; i-- {
		x[i] = x[i]*m.diagonal[i] - m.beside[i]*x[i+1]
	}
}

// pull is the price that a constraint would have after a step that left e and z as they are.
func (k *constraint) pull() float64 { return (k.aim - k.price*(k.value-k.slack)) / k.slack }

// solve finds the step toward the constraints' aims that also removes the lateness.
func (s *search) solve(late float64) {
	m := &s.system
	clear(m.step)
	for i := range s.stages {
		st, length := &s.stages[i], s.course.sections[i].length
		entry := -preferSlow*length - s.timePrice*st.timeByEntry
		exit := -preferSlow*length - s.timePrice*st.timeByExit
		unpaid := -length
		for j := range constraints {
			pull := st.is[j].pull()
			entry, exit = entry+pull*st.is[j].byEntry, exit+pull*st.is[j].byExit
			if j < costed {
				unpaid += pull
			}
		}
		weights, total := st.costWeights()
		st.costStep = unpaid / total
		for j, weight := range weights {
			entry, exit = entry-st.costStep*weight*st.is[j].byEntry, exit-st.costStep*weight*st.is[j].byExit
		}
		m.step[i] += entry
		m.step[i+1] += exit
	}
	m.substitute(m.step)
	s.timePriceStep = (late + floats.Dot(m.timeSlope, m.step)) / floats.Dot(m.timeSlope, m.timeResponse)
	floats.AddScaled(m.step, -s.timePriceStep, m.timeResponse)

	for i := range s.stages {
		st, entry, exit := &s.stages[i], m.step[i], m.step[i+1]
		weights, total := st.costWeights()
		for j, weight := range weights {
			st.costStep -= weight * (st.is[j].byEntry*entry + st.is[j].byExit*exit) / total
		}
		for j := range constraints {
			k := &st.is[j]
			k.slackStep = k.byEntry*entry + k.byExit*exit + k.value - k.slack
			if j < costed {
				k.slackStep += st.costStep
			}
			k.priceStep = (k.aim-k.price*k.slackStep)/k.slack - k.price
		}
	}
}
