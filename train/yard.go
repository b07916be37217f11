package train

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Yard is a hump yard. Locomotives push a train over the hump's crest, and each [Cut] rolls down through switches and
// retarders to its classification track. Positions are metres from the crest, and rise toward the tracks.
type Yard struct {
	Name      string
	Gradients []Gradient // the same on the way to every track
	Curves    []YardCurve
	Switches  []Switch   // by position
	Retarders []Retarder // by position
	Tracks    []ClassificationTrack
	// Wagon supplies what a list of cuts leaves out, such as a wagon's length.
	// Its mass is that of the wagons that are already in the tracks.
	Wagon Vehicle
	// Pusher is the hump locomotives. Its curve resistance holds for the cuts too.
	Pusher    *Consist
	Rolling   Rolling
	Humping   Humping
	Economics YardEconomics
}

// TrackSet is the numbers of some classification tracks, in rising order.
type TrackSet []int

// Has reports whether a track is in the set.
func (s TrackSet) Has(track int) bool { return slices.Contains(s, track) }

// String writes successive numbers as a range, as in "1-4, 7".
func (s TrackSet) String() string {
	var runs []string
	for first := 0; first < len(s); {
		last := first
		for last+1 < len(s) && s[last+1] == s[last]+1 {
			last++
		}
		run := strconv.Itoa(s[first])
		if last > first {
			run += "-" + strconv.Itoa(s[last])
		}
		runs = append(runs, run)
		first = last + 1
	}
	return strings.Join(runs, ", ")
}

// YardCurve is a curve on the way to some tracks.
type YardCurve struct {
	Curve
	Tracks TrackSet
}

// Switch sends cuts to one of two sets of tracks. It cannot be thrown while an axle is on its track circuit.
type Switch struct {
	Name        string
	Left, Right TrackSet
	// CircuitFrom and CircuitTo are the ends of the track circuit.
	CircuitFrom, CircuitTo float64
	// Fouling is the fouling point, from which the two sides are far enough apart for cuts to pass each other.
	Fouling float64
}

// Retarder brakes the cuts for some tracks.
type Retarder struct {
	Tracks   TrackSet
	From, To float64
	// EnergyHeight is the most energy that the retarder can take from a cut, divided by the cut's weight, in metres.
	EnergyHeight float64
	// ExitSpeed is the speed at which the retarder lets a cut go. If it is zero, the retarder instead brakes the cut
	// so that it meets the wagons in its track at the coupling speed.
	ExitSpeed float64
}

// ClassificationTrack runs from From to End. The first cut meets wagons, or the stop block, at Standing.
type ClassificationTrack struct {
	Number              int
	From, Standing, End float64
}

// Rolling is what holds a cut back, beside gradients and curves. Its resistances are shares of the cut's weight.
type Rolling struct {
	// Good and Bad are the resistances of a wagon that rolls well and of one that rolls badly.
	// A wagon that was not measured lies between them.
	Good, Bad float64
	// Spread is the most by which a measured resistance may be wrong, either way.
	Spread float64
	// Headwind is in m/s, and is negative from behind. Temperature is in kelvin.
	Headwind, Temperature float64
	// Cold is the resistance added for each kelvin below freezing.
	Cold float64
	// LeadingDrag and TrailingDrag are drag coefficient times area, in m², of the first wagon and of each later one.
	LeadingDrag, TrailingDrag float64
	// SwitchLoss is in s²/m. A cut at speed v loses the energy SwitchLoss·v²·weight in each switch.
	SwitchLoss float64
	// Overhang is the distance from a coupler to the nearest axle.
	Overhang float64
}

// Humping is the rules by which trains are pushed over the hump.
type Humping struct {
	// MinSpeed and MaxSpeed bound the speed of pushing.
	MinSpeed, MaxSpeed float64
	// MaxAcceleration bounds the change of the pushing speed, either way.
	MaxAcceleration float64
	// ThrowTime is how long a switch's circuit must be clear, and MinGap how near two rolling cuts may come.
	ThrowTime, MinGap float64
	// ExitTolerance is how far a retarder may miss its exit speed, either way.
	ExitTolerance float64
	// CouplingSpeed is what the retarders aim at. Above MaxCouplingSpeed a coupling is hard.
	CouplingSpeed, MaxCouplingSpeed float64
}

// YardEconomics prices time at the hump, in any one currency.
type YardEconomics struct {
	Currency     string
	TrainsPerDay float64
	// WorkingTime is the seconds of a day in which the hump works.
	// BetweenTrains is the seconds from the end of one train to the start of the next.
	WorkingTime, BetweenTrains float64
	// LocomotiveRate and WagonRate are the cost of one second of a locomotive and of a wagon.
	// FixedCosts are for a year. Upkeep is the share of Investment that is spent each year.
	LocomotiveRate, WagonRate, FixedCosts, Investment, Upkeep float64
}

// Cut is one wagon, or several coupled ones, that roll together to one track.
type Cut struct {
	Name string
	// Line is the cut's line in the file that lists it, for messages. It is zero if that is not known.
	Line   int
	Track  int
	Wagons []CutWagon // from the head
}

// CutWagon is a wagon of a cut. A zero Length is that of the yard's wagon.
type CutWagon struct {
	Mass, Length float64
	// Resistance is the rolling resistance as a share of weight, without air drag. It is NaN if it was not measured.
	Resistance float64
}

func (c *Cut) String() string {
	if c.Line == 0 {
		return "cut " + c.Name
	}
	return fmt.Sprintf("cut %s (line %d)", c.Name, c.Line)
}

// TrackNumbers lists all the classification tracks.
func (y *Yard) TrackNumbers() (all TrackSet) {
	for _, t := range y.Tracks {
		all = append(all, t.Number)
	}
	slices.Sort(all)
	return all
}

// Way returns the route from the approach, over the crest, to the end of a track.
func (y *Yard) Way(track ClassificationTrack) *Route {
	// A route needs a speed limit, so the way is given the highest speed of pushing.
	way := &Route{End: track.End, Gradients: y.Gradients, SpeedLimits: []SpeedLimit{{Speed: y.Humping.MaxSpeed}}}
	for _, c := range y.Curves {
		if c.Tracks.Has(track.Number) {
			way.Curves = append(way.Curves, c.Curve)
		}
	}
	slices.SortFunc(way.Curves, func(a, b Curve) int { return cmp.Compare(a.From, b.From) })
	return way
}

// Parting returns the switch at which the ways to two tracks divide, or nil if they are the same track.
func (y *Yard) Parting(a, b int) *Switch {
	for i := range y.Switches {
		s := &y.Switches[i]
		if s.Left.Has(a) && s.Right.Has(b) || s.Left.Has(b) && s.Right.Has(a) {
			return s
		}
	}
	return nil
}

// Leads reports whether the way to a track runs over the switch.
func (s *Switch) Leads(track int) bool { return s.Left.Has(track) || s.Right.Has(track) }
