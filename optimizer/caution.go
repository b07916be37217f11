package optimizer

import (
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

// Caution is gentler driving over a stretch. A zero field leaves that part as it is.
type Caution struct {
	train.Stretch
	// Traction and DynamicBrake are the shares of the greatest effort that may be used.
	Traction, DynamicBrake float64
	Deceleration, Speed    float64
	// Sweep is the least time in which the controller may go from off to full, or back.
	Sweep float64
}

// cautionAt joins the cautions that hold at a place. In the result the two shares are never zero.
func cautionAt(cautions []Caution, along float64) Caution {
	all := Caution{Traction: 1, DynamicBrake: 1}
	for _, c := range cautions {
		if c.From <= along && along < c.To {
			all.Traction, all.DynamicBrake = stricter(all.Traction, c.Traction), stricter(all.DynamicBrake, c.DynamicBrake)
			all.Deceleration, all.Speed, all.Sweep = stricter(all.Deceleration, c.Deceleration), stricter(all.Speed, c.Speed), max(all.Sweep, c.Sweep)
		}
	}
	return all
}

// stricter is the lower of two limits, of which zero is none.
func stricter(a, b float64) float64 {
	if a == 0 || b == 0 {
		return a + b
	}
	return min(a, b)
}

// restrain applies neutral sections and cautions to a section and its limit, and returns the deceleration allowed there.
func (s *section) restrain(body *train.Body, cautions []Caution, along float64, limit *float64) float64 {
	const trace = 1e-6 // so that a precedent can still show that there was power
	c := cautionAt(cautions, along)
	s.boost, *limit = s.boost*c.Traction, stricter(*limit, c.Speed)
	if !body.Supplied(along) {
		s.boost *= trace
	}
	return stricter(body.Consist.MaxDeceleration, c.Deceleration)
}

// marksOf lists, in order, where the rules change, but not within a margin of the run's ends.
func marksOf(body *train.Body, request Request, margin float64) []float64 {
	from, to := request.From+margin, request.To-margin
	marks := body.LimitChanges(from, to)
	for _, s := range body.Dead {
		marks = append(marks, s.From, s.To)
	}
	for _, c := range request.Cautions {
		marks = append(marks, c.From, c.To)
	}
	slices.Sort(marks)
	return slices.DeleteFunc(marks, func(mark float64) bool { return mark <= from || mark >= to })
}

// brakeBySpeed gives each section the deceleration for the speed of the braking curve there, which every plan that brakes joins.
func (c *course) brakeBySpeed(exitSpeed float64) {
	bySpeed, e := c.body.Consist.Deceleration, energyOf(exitSpeed)
	for i := len(c.sections) - 1; i >= 0 && len(bySpeed) > 0; i-- {
		s, exit := &c.sections[i], speedOf(e)
		allowed := min(bySpeed.At(exit), bySpeed.At(speedOf(e+s.deceleration*s.length)))
		traction, _ := c.body.MaxTraction(exit)
		s.deceleration = min(s.deceleration, max(allowed, 1.01*(s.drag+exit*(c.b+exit*c.c)-traction*s.boost)))
		e = min(c.ceiling[i], e+s.deceleration*s.length)
	}
}
