package problem

import "github.com/drawbar-rail/drawbar/train"

// Caution asks for gentler driving over a stretch of track. A field that is zero sets no limit.
type Caution struct {
	train.Stretch
	// Traction and DynamicBrake are the shares of the greatest effort that may be used, up to 1.
	Traction, DynamicBrake float64
	// Deceleration, in m/s², and Speed, in m/s, are the highest allowed.
	Deceleration, Speed float64
	// Sweep is the least time, in seconds, in which the controller may go from off to full, or back.
	Sweep float64
}

// CautionAt combines the cautions that hold at a place, taking the strictest value of each field.
// In the result, Traction and DynamicBrake are 1, and not zero, where nothing limits them.
func CautionAt(cautions []Caution, along float64) Caution {
	combined := Caution{Traction: 1, DynamicBrake: 1}
	for _, c := range cautions {
		if c.From <= along && along < c.To {
			combined.Traction = Stricter(combined.Traction, c.Traction)
			combined.DynamicBrake = Stricter(combined.DynamicBrake, c.DynamicBrake)
			combined.Deceleration = Stricter(combined.Deceleration, c.Deceleration)
			combined.Speed = Stricter(combined.Speed, c.Speed)
			combined.Sweep = max(combined.Sweep, c.Sweep)
		}
	}
	return combined
}

// Stricter returns the lower of two limits, where zero means no limit.
func Stricter(a, b float64) float64 {
	if a == 0 {
		return b
	}
	if b == 0 {
		return a
	}
	return min(a, b)
}
