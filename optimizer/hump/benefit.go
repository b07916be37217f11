package hump

import (
	"math"

	"github.com/drawbar-rail/drawbar/train"
)

// Benefit is what one mean speed gains over another, if every train is alike.
type Benefit struct {
	// Time and ConstantTime are what the train's length takes to pass the crest.
	Time, ConstantTime float64
	// Capacity and ConstantCapacity are in wagons a day.
	Capacity, ConstantCapacity float64
	YearlySaving               float64
	// Payback is in years, and +Inf if the saving does not cover the upkeep.
	Payback float64
}

// Benefit compares the result with the best constant speed, by Mukha's equation 7:
//
//	365·Δt·(locomotive rate·trains + wagon rate·wagons) + fixed costs·(N₂/N₁ − 1)
//
// with trains and wagons by the day, and N the capacity. Each wagon is taken to gain its own train's Δt, and nothing in the queue.
func (r *Result) Benefit(e train.YardEconomics, wagons int) Benefit {
	const days = 365
	length := 0.0
	for _, c := range r.Cuts {
		length += c.Length
	}
	capacity := func(time float64) float64 { return float64(wagons) * e.WorkingTime / (time + e.BetweenTrains) }
	b := Benefit{Time: length / r.MeanSpeed, ConstantTime: length / r.ConstantSpeed}
	b.Capacity, b.ConstantCapacity = capacity(b.Time), capacity(b.ConstantTime)
	// A hump cannot take more trains than it has time for.
	trains := min(e.TrainsPerDay, b.Capacity/float64(wagons))
	b.YearlySaving = days*(b.ConstantTime-b.Time)*trains*(e.LocomotiveRate+e.WagonRate*float64(wagons)) + e.FixedCosts*(b.Capacity/b.ConstantCapacity-1)
	b.Payback = payback(e, b.YearlySaving)
	return b
}

func payback(e train.YardEconomics, yearlySaving float64) float64 {
	if net := yearlySaving - e.Upkeep*e.Investment; net > 0 {
		return e.Investment / net
	}
	return math.Inf(1)
}
