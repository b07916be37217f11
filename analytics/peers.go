package analytics

import (
	"cmp"
	"context"
	"slices"
	"time"
)

// Peer is a locomotive against others of its type, on the same stretch of line in the same direction, adjusted for train mass.
type Peer struct {
	Locomotive string `json:"locomotive"`
	// Metered says that its own meter or fuel gauge was held against the model's energy for the same runs, which takes the driving out.
	// Otherwise the model's energy per tonne-km is compared: that shows how it was driven and loaded, and cannot show a defect.
	Metered bool `json:"metered"`
	// Trips are those that had a like trip by another locomotive, and PeerTrips are those others.
	Trips     int `json:"trips"`
	PeerTrips int `json:"peer_trips"`
	// ExcessPercent is how much more it burns than its peers. It is nil on too few trips.
	ExcessPercent *Interval `json:"excess_percent"`
}

const (
	pricedTrips  = "energy_sure AND energy_kwh > 0 AND distance_km > 0"
	logSpecific  = "log(energy_kwh / (mass_t * distance_km))"
	meteredTrips = "metered_kwh > 0"
)

// Locomotives compares those of a scope with their peers, from the one that burns most. The scope's Locomotives do not narrow the peers.
func (s *Store) Locomotives(ctx context.Context, scope Scope) ([]Peer, error) {
	settings, err := s.Settings(ctx)
	if err != nil {
		return nil, err
	}
	wanted := scope.Locomotives
	scope.Locomotives = nil
	var metered, modelled map[string]standingAmong
	among := func(into *map[string]standingAmong, y, where string) func() error {
		return func() (err error) {
			*into, err = s.compare(ctx, &statement{}, scope, contrast{"locomotive", "likeness", y, "locomotive != '' AND " + where}, settings.LeastTrips)
			return err
		}
	}
	err = together(among(&metered, "log(metered_kwh / energy_kwh)", pricedTrips+" AND "+meteredTrips), among(&modelled, logSpecific, pricedTrips))
	peers := []Peer{}
	for name, standing := range modelled {
		byMeter := metered[name].effect != nil
		if byMeter {
			standing = metered[name]
		}
		if chosen(wanted, name) {
			peers = append(peers, Peer{name, byMeter, int(standing.Matched), int(standing.Peers), percentOfLog(standing.effect)})
		}
	}
	slices.SortFunc(peers, func(a, b Peer) int {
		return cmp.Or(byEstimate(a.ExcessPercent, b.ExcessPercent, -1), cmp.Compare(a.Locomotive, b.Locomotive))
	})
	return peers, err
}

// byEstimate orders intervals upward, or with a sign of −1 downward. Those that are nil come last.
func byEstimate(a, b *Interval, sign int) int {
	switch {
	case a != nil && b != nil:
		return sign * cmp.Compare(a.Estimate, b.Estimate)
	case a != nil:
		return -1
	case b != nil:
		return 1
	}
	return 0
}

// Change compares the trips after a moment with those before it.
type Change struct {
	At time.Time `json:"at"`
	// The trips counted are those that have a like trip on the other side: the same stretch of line, direction and type of locomotive.
	BeforeTrips int `json:"before_trips"`
	AfterTrips  int `json:"after_trips"`
	// EnergyPercent is the change in the model's energy per tonne-km, adjusted for train mass and line. It is nil on too few trips.
	EnergyPercent *Interval `json:"energy_percent"`
	// RunInsPer1000KM is the change in that rate, adjusted likewise.
	RunInsPer1000KM *Interval `json:"run_ins_per_1000_km"`
}

// BeforeAfter compares the trips of a scope that start from some moment with the earlier ones.
// It cannot tell the change from anything else that changed then, such as the season.
func (s *Store) BeforeAfter(ctx context.Context, scope Scope, at time.Time) (Change, error) {
	if at.IsZero() {
		return Change{}, badQueryf("give the date of the change")
	}
	settings, err := s.Settings(ctx)
	if err != nil {
		return Change{}, err
	}
	var energy, runIns map[string]standingAmong
	across := func(into *map[string]standingAmong, y, where string) func() error {
		return func() (err error) {
			q := &statement{}
			*into, err = s.compare(ctx, q, scope.dated(), contrast{"toUInt8(start_time >= " + q.instant(at) + ")", "likeness", y, where}, settings.LeastTrips)
			return err
		}
	}
	err = together(across(&energy, logSpecific, pricedTrips),
		across(&runIns, "1000 * "+countStanding("run_in_key", dismissed)+" / distance_km", "forces_sure AND distance_km > 0"))
	return Change{at, int(energy["0"].Matched), int(energy["1"].Matched), percentOfLog(energy["1"].effect), runIns["1"].effect}, err
}
