package triplog

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/train"
)

func (r *reading) controls() (*train.Samples, error) {
	t, err := r.timeline()
	if err != nil {
		return nil, err
	}
	// A row holds until the next, so none can be spared.
	if r.lost != "" {
		return nil, fmt.Errorf("%s; mend the table", r.lost)
	}
	if rises, _ := trend(t.seconds); rises == 0 {
		r.putInOrder(&t)
	}
	if first := t.seconds[0]; t.zone != nil {
		for i := range t.seconds {
			t.seconds[i] -= first
		}
	}
	return &train.Samples{Time: t.seconds, Channels: r.channels()}, nil
}

func (r *reading) trips() ([]Trip, error) {
	t, err := r.timeline()
	if err != nil {
		return nil, err
	}
	trains := r.putInOrder(&t)
	if err := r.checkResolution(t.seconds); err != nil {
		return nil, err
	}
	s := &train.Samples{Time: t.seconds, Channels: r.channels()}
	basis, err := r.locate(s, t.unitOpen)
	if err != nil {
		return nil, err
	}
	if signals := r.labels[signalTerm]; signals != nil {
		s.Signal = lists.Map(signals.codes, func(code int32) string { return signals.names[code] })
	}
	r.mendClock(s, t.zone != nil)
	if t.zone == nil {
		trains = slices.Concat(lists.Map(trains, func(rows []int) [][]int { return restarts(s.Time, rows) })...)
	} else {
		trains = r.splitAtReboots(s, trains, basis)
	}
	var trips []Trip
	var mended repairs
	for _, rows := range trains {
		sortByTime(s.Time, rows)
		if basis != OnRoute {
			r.measure(s, rows, basis, &mended)
		}
		for _, part := range split(s, rows, r.options.SplitAfter.Seconds()) {
			trips = append(trips, r.trip(s, part, t.zone, basis))
		}
	}
	r.warnings = append(r.warnings, mended.warnings(basis)...)
	return trips, nil
}

func (r *reading) trip(s *train.Samples, rows []int, zone *time.Location, basis Basis) Trip {
	t := Trip{Basis: basis, InWorkbook: r.sheet.Format == table.Workbook}
	if t.Samples = *s; len(rows) < s.Len() || !slices.IsSorted(rows) {
		t.Samples = s.Pick(rows)
	}
	t.Driver, t.Locomotive, t.TrainNumber = r.commonest(driverTerm, rows), r.commonest(locomotiveTerm, rows), r.commonest(trainTerm, rows)
	if zone != nil {
		t.Start = time.Unix(0, 0).In(zone)
	}
	if t.rebase(); basis != OnRoute {
		countUp(t.Position)
	}
	typical := func(term *heading.Term) float64 {
		if c := r.numbers[term]; c != nil {
			return median(pick(c.Values, rows))
		}
		return 0
	}
	if weight := r.numbers[weightTerm]; weight != nil {
		r.infer(weight, heading.Mass.Named("t"))
		if weight.Unit.Name == "tons" && r.numbers[speedTerm] != nil && r.numbers[speedTerm].Unit.Name == "mph" {
			weight.Unit, r.inferred[weightTerm] = heading.Mass.Named("short-tons"), true
		}
		t.Mass = typical(weightTerm) * weight.Unit.Factor
	}
	t.Axles, t.Wagons = int(typical(axlesTerm)), int(cmp.Or(typical(wagonsTerm), typical(loadsTerm)+typical(emptiesTerm)))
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
		t.Start = neverZero(t.Start)
	}
}

// neverZero moves the first instant of the year 1 on a little, since the zero time stands for no timestamp.
func neverZero(at time.Time) time.Time {
	if at.IsZero() {
		return at.Add(time.Microsecond)
	}
	return at
}

// dropScraps leaves out what a split leaves over: a few rows, or a train that stands.
func (l *Log) dropScraps() {
	const shortest, fewest = 50.0, 3 // m, rows
	kept := slices.DeleteFunc(slices.Clone(l.Trips), func(t Trip) bool {
		low, high := math.Inf(1), math.Inf(-1)
		for _, position := range t.Position {
			if !math.IsNaN(position) {
				low, high = min(low, position), max(high, position)
			}
			if high-low >= shortest {
				return t.Len() < fewest
			}
		}
		return true
	})
	if len(kept) == 0 {
		kept = l.Trips[:1]
	}
	if len(kept) < len(l.Trips) {
		l.Warnings = append(l.Warnings, fmt.Sprintf("left out parts of the file in which no train moves: %d", len(l.Trips)-len(kept)))
	}
	l.Trips = kept
}
