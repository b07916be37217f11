package train

import (
	"math"
	"slices"
)

// Validate checks the yard's parts, then its switches, and then the way to each track. It reports the faults of the
// first of these checks that finds any. The rest of drawbar assumes that a yard has no faults.
func (y *Yard) Validate() error {
	var f faults
	y.checkParts(&f)
	if len(f) == 0 {
		y.checkSwitches(&f)
	}
	for _, track := range y.Tracks {
		if len(f) > 0 {
			break // many tracks share most of their way, so the next would repeat the faults
		}
		y.checkWay(&f, track)
	}
	return f.err()
}

// checkParts checks each part of the yard by itself.
func (y *Yard) checkParts(f *faults) {
	numbers := y.TrackNumbers()
	f.require(len(numbers) > 0, "tracks: give at least one row")
	// The numbers are sorted, so Compact shortens the list only if a number is repeated.
	f.require(len(slices.Compact(slices.Clone(numbers))) == len(numbers), "tracks: a track is in two rows")
	f.require(len(y.Gradients) > 0 && y.Gradients[0].From < 0,
		"gradients: the first row must start before the crest, which is at 0 m")
	for i := 1; i < len(y.Gradients); i++ {
		f.requireRising("gradients", i, y.Gradients[i-1].From, y.Gradients[i].From)
	}
	f.require(y.Humping.MinSpeed > 0 && y.Humping.MinSpeed <= y.Humping.MaxSpeed,
		"humping: min_speed_m_s must be above zero, and not above max_speed_m_s")
	f.require(y.Humping.CouplingSpeed <= y.Humping.MaxCouplingSpeed,
		"humping: coupling_speed_m_s is above max_coupling_speed_m_s")
	f.require(y.Rolling.Good <= y.Rolling.Bad, "rolling: good_kgf_t is above bad_kgf_t")
	f.require(y.Wagon.Length > 2*y.Rolling.Overhang, "wagon: it must be longer than twice rolling's overhang_m")
	_, topNotch := y.Pusher.Notches()
	f.require(topNotch > 0, "locomotives: none of them has traction")
	for i, curve := range y.Curves {
		f.require(curve.To > curve.From && math.Abs(curve.Radius) >= 1,
			"curves row %d: it must end beyond its start, and have a radius", i+1)
	}
	for _, retarder := range y.Retarders {
		f.require(retarder.To > retarder.From, "the retarder at %g m must end beyond its start", retarder.From)
	}
}

// checkSwitches follows the switches down from the crest. A lead is a stretch of line that serves a set of tracks,
// and at the crest one lead serves them all. Each switch must divide one lead in two, until each track has its own.
func (y *Yard) checkSwitches(f *faults) {
	leads := []TrackSet{y.TrackNumbers()}
	for _, s := range y.Switches {
		f.require(s.CircuitFrom < s.CircuitTo && s.CircuitTo <= s.Fouling,
			"switch %q: circuit_from_m, circuit_to_m and fouling_m must come in that order", s.Name)
		served := slices.Concat(s.Left, s.Right)
		slices.Sort(served)
		i := slices.IndexFunc(leads, func(lead TrackSet) bool { return lead.Has(served[0]) })
		if i < 0 || !slices.Equal(leads[i], served) {
			f.add("switch %q parts tracks %s from %s, but the lead at %g m is for tracks %s; "+
				"each of those must be on one side", s.Name, s.Left, s.Right, s.CircuitFrom, leads[max(i, 0)])
			return
		}
		leads = append(slices.Delete(leads, i, i+1), s.Left, s.Right)
	}
	for _, lead := range leads {
		f.require(len(lead) == 1, "switches: none parts tracks %s", lead)
	}
}

// checkWay checks the way from the crest to one track. Its switches and retarders must end before the track starts,
// and its curves must not overlap.
func (y *Yard) checkWay(f *faults, track ClassificationTrack) {
	f.require(track.From < track.Standing && track.Standing <= track.End,
		"track %d: from_m, standing_m and end_m must come in that order", track.Number)
	for _, s := range y.Switches {
		f.require(!s.Leads(track.Number) || s.Fouling <= track.From,
			"track %d starts at %g m, before it is clear of switch %q", track.Number, track.From, s.Name)
	}
	for _, retarder := range y.Retarders {
		f.require(!retarder.Tracks.Has(track.Number) || retarder.To <= track.From,
			"track %d starts at %g m, before its retarder ends at %g m", track.Number, track.From, retarder.To)
	}
	curves := y.Way(track).Curves
	for i := 1; i < len(curves); i++ {
		f.require(curves[i].From >= curves[i-1].To,
			"curves: those from %g m and %g m overlap on the way to track %d",
			curves[i-1].From, curves[i].From, track.Number)
	}
}
