package train

import (
	"math"
	"slices"
)

// Validate reports every fault of the yard. The other functions of this module assume that there is none.
func (y *Yard) Validate() error {
	var f faults
	all := y.TrackNumbers()
	f.unless(len(all) > 0, "tracks: give at least one row")
	f.unless(len(slices.Compact(slices.Clone(all))) == len(all), "tracks: a track is in two rows")
	f.unless(len(y.Gradients) > 0 && y.Gradients[0].From < 0, "gradients: the first row must start before the crest, which is at 0 m")
	for i := 1; i < len(y.Gradients); i++ {
		f.inOrder("gradients", i, y.Gradients[i-1].From, y.Gradients[i].From)
	}
	h := y.Humping
	f.unless(h.MinSpeed > 0 && h.MinSpeed <= h.MaxSpeed, "humping: min_speed_m_s must be above zero, and not above max_speed_m_s")
	f.unless(h.CouplingSpeed <= h.MaxCouplingSpeed, "humping: coupling_speed_m_s is above max_coupling_speed_m_s")
	f.unless(y.Rolling.Good <= y.Rolling.Bad, "rolling: good_kgf_t is above bad_kgf_t")
	f.unless(y.Wagon.Length > 2*y.Rolling.Overhang, "wagon: it must be longer than twice rolling's overhang_m")
	_, top := y.Pusher.Notches()
	f.unless(top > 0, "locomotives: none of them has traction")
	for i, c := range y.Curves {
		f.unless(c.To > c.From && math.Abs(c.Radius) >= 1, "curves row %d: it must end beyond its start, and have a radius", i+1)
	}
	for _, r := range y.Retarders {
		f.unless(r.To > r.From, "the retarder at %g m must end beyond its start", r.From)
	}
	if len(f) == 0 {
		y.checkLadder(&f)
	}
	// Many tracks share a way, so one track's faults are enough.
	for i := 0; i < len(y.Tracks) && len(f) == 0; i++ {
		y.checkWay(&f, y.Tracks[i])
	}
	return f.err()
}

// checkLadder follows the switches down: each must part one lead in two, until every track has its own.
func (y *Yard) checkLadder(f *faults) {
	leads := []TrackSet{y.TrackNumbers()}
	for _, s := range y.Switches {
		f.unless(s.CircuitFrom < s.CircuitTo && s.CircuitTo <= s.Fouling,
			"switch %q: circuit_from_m, circuit_to_m and fouling_m must come in that order", s.Name)
		both := TrackSet(slices.Sorted(slices.Values(slices.Concat(s.Left, s.Right))))
		i := slices.IndexFunc(leads, func(lead TrackSet) bool { return lead.Has(both[0]) })
		if i < 0 || !slices.Equal(leads[i], both) {
			f.unless(false, "switch %q parts tracks %s from %s, but the lead at %g m is for tracks %s; each of those must be on one side",
				s.Name, s.Left, s.Right, s.CircuitFrom, leads[max(i, 0)])
			return
		}
		leads = append(slices.Delete(leads, i, i+1), s.Left, s.Right)
	}
	for _, lead := range leads {
		f.unless(len(lead) == 1, "switches: none parts tracks %s", lead)
	}
}

func (y *Yard) checkWay(f *faults, t ClassificationTrack) {
	f.unless(t.From < t.Standing && t.Standing <= t.End, "track %d: from_m, standing_m and end_m must come in that order", t.Number)
	for _, s := range y.Switches {
		f.unless(!s.Leads(t.Number) || s.Fouling <= t.From, "track %d starts at %g m, before it is clear of switch %q", t.Number, t.From, s.Name)
	}
	for _, r := range y.Retarders {
		f.unless(!r.Tracks.Has(t.Number) || r.To <= t.From, "track %d starts at %g m, before its retarder ends at %g m", t.Number, t.From, r.To)
	}
	curves := y.Way(t).Curves
	for i := 1; i < len(curves); i++ {
		f.unless(curves[i].From >= curves[i-1].To, "curves: those from %g m and %g m overlap on the way to track %d", curves[i-1].From, curves[i].From, t.Number)
	}
}
