package triplog

import (
	"errors"
	"math"
	"slices"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
	"github.com/drawbar-rail/drawbar/train"
)

// samples gives the times and the channels, oldest first.
func (r *reading) samples() (*train.Samples, *time.Location, error) {
	t, err := r.timeline()
	if err != nil {
		return nil, nil, err
	}
	if newestFirst(t.seconds) {
		slices.Reverse(t.seconds)
		for _, c := range r.numbers {
			slices.Reverse(c.Values)
		}
		for _, l := range r.labels {
			slices.Reverse(l.codes)
		}
		r.warn("the newest row comes first, so the rows were reversed")
	}
	return &train.Samples{Time: t.seconds, Channels: r.channels()}, t.zone, nil
}

func (r *reading) controls() (*train.Samples, error) {
	s, zone, err := r.samples()
	if err != nil {
		return nil, err
	}
	for _, c := range r.numbers {
		if c.Unreadable > 0 {
			return nil, errors.New(c.Fault()) // a row holds until the next, so none can be spared
		}
	}
	if first := s.Time[0]; zone != nil {
		for i := range s.Time {
			s.Time[i] -= first
		}
	}
	return s, nil
}

func (r *reading) trips() ([]Trip, error) {
	s, zone, err := r.samples()
	if err != nil {
		return nil, err
	}
	basis, err := r.locate(s)
	if err != nil {
		return nil, err
	}
	if signals := r.labels[signalTerm]; signals != nil {
		s.Signal = make([]string, r.rows)
		for i, code := range signals.codes {
			s.Signal[i] = signals.names[code]
		}
	}
	r.mendClock(s, zone != nil)
	if basis == Odometer && !known(s.Position) {
		r.warn("there is no position column, so distance was worked out from the speed")
	}
	var trips []Trip
	jumps := 0
	for _, group := range r.byTrain(s) {
		for _, rows := range split(s, group, basis == OnRoute, r.options.SplitAfter.Seconds()) {
			trip := r.trip(s, rows, zone, basis)
			if basis != OnRoute {
				jumps += fromStart(&trip.Samples, basis)
			}
			trips = append(trips, trip)
		}
	}
	if jumps > 0 {
		r.warn("jumps of the %s were replaced by what the speed says: %d", basis, jumps)
	}
	return r.withoutScraps(trips), nil
}

func (r *reading) trip(s *train.Samples, rows []int, zone *time.Location, basis Basis) Trip {
	t := Trip{Basis: basis, InWorkbook: r.sheet.Format == table.Workbook}
	t.Samples = s.Pick(rows)
	t.Driver, t.Locomotive, t.TrainNumber = r.commonest(driverTerm, rows), r.commonest(locomotiveTerm, rows), r.commonest(trainTerm, rows)
	if zone != nil {
		t.Start = time.Unix(0, 0).In(zone)
	}
	t.rebase()
	typical := func(term *heading.Term) float64 {
		c := r.numbers[term]
		if c == nil {
			return 0
		}
		values := make([]float64, len(rows))
		for i, row := range rows {
			values[i] = c.Values[row]
		}
		return median(values)
	}
	if weight := r.numbers[weightTerm]; weight != nil {
		r.infer(weight, heading.Mass.Named("t"))
		t.Mass = typical(weightTerm) * weight.Unit.Factor
	}
	t.Axles, t.Wagons = int(typical(axlesTerm)), int(typical(wagonsTerm))
	return t
}

// rebase makes times count from the first row. They are kept to the microsecond, so that a trip is the same in any file.
func (t *Trip) rebase() {
	first := slices.IndexFunc(t.Time, func(time float64) bool { return !math.IsNaN(time) })
	if first < 0 {
		return
	}
	origin := t.Time[first]
	for i := range t.Time {
		t.Time[i] = math.Round((t.Time[i]-origin)*1e6) / 1e6
	}
	if t.Start.IsZero() {
		t.After += time.Duration(origin * float64(time.Second))
	} else {
		whole := math.Floor(origin)
		t.Start = time.Unix(t.Start.Unix()+int64(whole), int64(t.Start.Nanosecond())+int64(math.Round((origin-whole)*1e6))*1e3).In(t.Start.Location())
	}
}

// commonest gives the label that most of the rows have.
func (r *reading) commonest(term *heading.Term, rows []int) string {
	l := r.labels[term]
	if l == nil {
		return ""
	}
	counts, best := map[int32]int{}, int32(0)
	for _, row := range rows {
		if code := l.codes[row]; code != 0 {
			if counts[code]++; counts[code] > counts[best] {
				best = code
			}
		}
	}
	if term == driverTerm && len(counts) > 1 {
		r.warn("a trip has %d drivers, and is put down to %q, who has most of its rows", len(counts), l.names[best])
	}
	return l.names[best]
}

// withoutScraps leaves out what a split leaves over: a few rows, or a train that stands.
func (r *reading) withoutScraps(trips []Trip) []Trip {
	const shortest, fewest = 50.0, 3 // m, rows
	kept := slices.DeleteFunc(slices.Clone(trips), func(t Trip) bool {
		low, high := math.Inf(1), math.Inf(-1)
		for _, position := range t.Position {
			if !math.IsNaN(position) {
				low, high = min(low, position), max(high, position)
			}
		}
		return t.Len() < fewest || high-low < shortest
	})
	if len(kept) == 0 {
		return trips[:1]
	}
	if len(kept) < len(trips) {
		r.warn("left out parts of the file in which no train moves: %d", len(trips)-len(kept))
	}
	return kept
}
