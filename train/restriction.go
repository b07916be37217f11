package train

import (
	"slices"
	"time"
)

// Restriction is a temporary speed limit.
type Restriction struct {
	From, To, Speed float64
	Direction       Direction
	// Since and Until are readings of the local clock, held as if in UTC. A zero time leaves that end open.
	Since, Until time.Time
}

// Dated reports whether the restriction is in force only at some times.
func (x Restriction) Dated() bool { return !x.Since.IsZero() || !x.Until.IsZero() }

// InForce reports whether the restriction holds at any time of a trip.
func (x Restriction) InForce(start time.Time, duration time.Duration) bool {
	if start.IsZero() {
		return !x.Dated()
	}
	_, offset := start.Zone()
	local := start.Add(time.Duration(offset) * time.Second)
	return !local.Add(duration).Before(x.Since) && (x.Until.IsZero() || local.Before(x.Until))
}

// During returns the route with the restrictions that are in force at any time of a trip laid into its speed limits.
// A trip with a zero start gets only those that have no dates.
func (r *Route) During(start time.Time, duration time.Duration) *Route {
	inForce := slices.DeleteFunc(slices.Clone(r.Restrictions), func(x Restriction) bool { return !x.InForce(start, duration) })
	if len(inForce) == 0 {
		return r
	}
	restricted := *r
	restricted.SpeedLimits, restricted.Restrictions = nil, nil
	for _, direction := range []Direction{Rising, Falling} {
		permanent := limitsOf(r, direction)
		permanent.index()
		var changes []float64
		for _, p := range permanent.pieces {
			changes = append(changes, p.from)
		}
		for _, x := range inForce {
			changes = append(changes, x.From, x.To)
		}
		slices.Sort(changes)
		// The first row also holds before it, where no restriction may reach.
		for _, from := range slices.Compact(slices.Insert(changes, 0, changes[0]-1)) {
			limit := permanent.at(from).value
			for _, x := range inForce {
				if x.Direction != -direction && x.From <= from && from < x.To {
					limit = min(limit, x.Speed)
				}
			}
			restricted.SpeedLimits = append(restricted.SpeedLimits, SpeedLimit{from, limit, direction})
		}
	}
	return &restricted
}
