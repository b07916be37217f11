package hump

import "github.com/drawbar-rail/drawbar/train"

// Result is how a train is humped. Times count from the moment when the first cut separates from the train.
type Result struct {
	Cuts []Rolled
	// MeanSpeed is the distance pushed over the time taken, from the first separation to the last, in m/s.
	MeanSpeed float64
	// ConstantSpeed is the highest single speed that would be safe for the whole train.
	ConstantSpeed float64
	// Findings are in the order of their cuts.
	Findings []Finding
}

// Rolled is what becomes of one cut. Speeds are in m/s.
type Rolled struct {
	// Mass is in kilograms and Length in metres. Resistance is a share of the weight, and includes the cold.
	Mass, Length, Resistance float64
	// Speed is the train's as the cut separates. MaxSpeed is the most that the cuts around it permit.
	Speed, MaxSpeed float64
	// HeldBy is the index of the cut that sets MaxSpeed, or −1 for the yard's own limit.
	HeldBy int
	// Parting is the switch at which it parts from the cut before. It is nil for the first cut, and for the same track.
	Parting *train.Switch
	// PairSpeed is the most that this cut and the one before permit by themselves.
	// SwitchSpare is the seconds left once their switch has been thrown.
	PairSpeed, SwitchSpare float64
	// Aim is the position at which the retarders leave the cut with the coupling speed.
	Aim float64
	// Path runs from the cut's separation to where it comes to rest.
	Path []Point
	// CouplingSpeed is relative to the wagons that it meets, and is zero if it stops short.
	// CouplingForce is the peak of that impact, in newtons.
	CouplingSpeed, CouplingForce float64
}

// Point is where a cut's head is at a time, and how fast it moves: seconds, metres from the crest, and m/s.
type Point struct{ Time, Position, Speed float64 }
