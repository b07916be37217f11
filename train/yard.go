package train

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Yard is a hump with its classification tracks. Positions count from the crest, and rise toward the tracks.
type Yard struct {
	Name      string
	Gradients []Gradient // the same on the way to every track
	Curves    []YardCurve
	Switches  []Switch   // by position
	Retarders []Retarder // by position
	Tracks    []ClassificationTrack
	// Wagon stands for what a cut list does not say. Its mass is that of the wagons found standing in the tracks.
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

// String writes runs as ranges: "1-4, 7".
func (s TrackSet) String() string {
	var runs []string
	for first, last := 0, 0; first < len(s); first = last + 1 {
		for last = first; last+1 < len(s) && s[last+1] == s[last]+1; {
			last++
		}
		if runs = append(runs, strconv.Itoa(s[first])); last > first {
			runs[len(runs)-1] += "-" + strconv.Itoa(s[last])
		}
	}
	return strings.Join(runs, ", ")
}

// YardCurve is a curve on the way to some tracks.
type YardCurve struct {
	Curve
	Tracks TrackSet
}

// Switch parts the ways to two sets of tracks. It cannot be thrown while an axle is on its track circuit.
type Switch struct {
	Name                   string
	Left, Right            TrackSet
	CircuitFrom, CircuitTo float64
	// Fouling is where the two ways are far enough apart for cuts to pass each other.
	Fouling float64
}

// Retarder brakes the cuts for some tracks.
type Retarder struct {
	Tracks   TrackSet
	From, To float64
	// EnergyHeight is the most that it can take from a cut: the work done, over the cut's weight.
	EnergyHeight float64
	// ExitSpeed is what it lets a cut go at. With zero it aims at the coupling speed.
	ExitSpeed float64
}

// ClassificationTrack runs from From to End. The first cut meets wagons, or the stop block, at Standing.
type ClassificationTrack struct {
	Number              int
	From, Standing, End float64
}

// Rolling is what holds a cut back, beside the track. Specific resistances are shares of weight.
type Rolling struct {
	// Good and Bad are the resistances between which that of an unmeasured wagon lies.
	Good, Bad float64
	// Spread is how far a measured resistance may be out, either way.
	Spread float64
	// Headwind is negative from behind. Temperature is in kelvin.
	Headwind, Temperature float64
	// Cold is the resistance added for each kelvin below freezing.
	Cold float64
	// LeadingDrag and TrailingDrag are drag coefficient times area, of a cut's first wagon and of each other.
	LeadingDrag, TrailingDrag float64
	// SwitchLoss times the speed squared is the energy height lost in one switch.
	SwitchLoss float64
	// Overhang is from a coupler to the nearest axle.
	Overhang float64
}

// Freezing is 0 °C in kelvin.
const Freezing = 273.15

// Humping is the rules of work.
type Humping struct {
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
	// WorkingTime is the seconds of a day in which the hump works, and BetweenTrains those from one train's end to the next's start.
	WorkingTime, BetweenTrains float64
	// LocomotiveRate and WagonRate are for a second. FixedCosts and Upkeep, a share of Investment, are for a year.
	LocomotiveRate, WagonRate, FixedCosts, Investment, Upkeep float64
}

// Cut is wagons that roll together to one track.
type Cut struct {
	Name string
	// Line is where its list has it, for messages; zero if not known.
	Line   int
	Track  int
	Wagons []CutWagon // from the head
}

// CutWagon is a wagon of a cut. A zero Length is that of the yard's wagon.
type CutWagon struct {
	Mass, Length float64
	// Resistance is a share of weight, without the air. It is NaN where it was not measured.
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

// Way is the line from the approach to the end of a track.
func (y *Yard) Way(track ClassificationTrack) *Route {
	way := &Route{End: track.End, Gradients: y.Gradients, SpeedLimits: []SpeedLimit{{Speed: y.Humping.MaxSpeed}}}
	for _, c := range y.Curves {
		if c.Tracks.Has(track.Number) {
			way.Curves = append(way.Curves, c.Curve)
		}
	}
	slices.SortFunc(way.Curves, func(a, b Curve) int { return cmp.Compare(a.From, b.From) })
	return way
}

// Parting is the switch at which the ways to two tracks part, or nil for one track.
func (y *Yard) Parting(a, b int) *Switch {
	for i := range y.Switches {
		if s := &y.Switches[i]; s.Left.Has(a) && s.Right.Has(b) || s.Left.Has(b) && s.Right.Has(a) {
			return s
		}
	}
	return nil
}

// Leads reports whether the way to a track runs over the switch.
func (s *Switch) Leads(track int) bool { return s.Left.Has(track) || s.Right.Has(track) }
