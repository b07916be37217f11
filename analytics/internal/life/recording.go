package life

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/drawbar-rail/drawbar/internal/dates"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// Recording is the events with one trip id: one download, or one run of a recorder.
type Recording struct {
	ID, Locomotive string
	// Events are in the order of the log.
	Events []Event
	// Started is nil until it arrives.
	Started *events.TripStarted
	// Rows counts those that have arrived, and Expected those that its end says it has, or is −1.
	Rows, Expected int
	// Finished says that it has ended or been closed, though it may have been reopened since.
	Finished bool

	closed      bool
	withdrawnAt int64 // the offset since which it is withdrawn, or −1
	spells      []spell
}

// spell is a stretch of Unix time in which the train moved, mostly one way.
type spell struct {
	from, to  float64
	direction int8
}

// Recordings groups events, which have different ids, by trip id.
func Recordings(all []Event) (recordings []*Recording) {
	slices.SortFunc(all, inLogOrder)
	byID := map[string]*Recording{}
	for _, e := range all {
		r := byID[e.TripID]
		if r == nil {
			r = &Recording{ID: e.TripID, Expected: -1, withdrawnAt: -1}
			byID[e.TripID], recordings = r, append(recordings, r)
		}
		r.Events, r.Locomotive = append(r.Events, e), cmp.Or(r.Locomotive, e.Locomotive)
	}
	for _, r := range recordings {
		r.fold()
	}
	return recordings
}

func inLogOrder(a, b Event) int {
	return cmp.Or(cmp.Compare(a.Partition, b.Partition), cmp.Compare(a.Offset, b.Offset))
}

func (r *Recording) fold() {
	r.Rows = r.rowsBelow(events.MaxRows)
	for _, e := range r.Events {
		switch events.Kind(e.Kind) {
		case events.Started:
			r.Started = cmp.Or(r.Started, e.Decoded().GetTripStarted())
		case events.Ended:
			r.Finished, r.Expected = true, int(e.Decoded().GetTripEnded().GetRows())
		case events.Closed:
			r.Finished, r.closed = true, r.closed || e.Decoded().GetTripClosed().GetRows() == uint64(r.Rows)
		case events.Withdrawn:
			if e.Decoded().GetTripWithdrawn().GetRestored() {
				r.withdrawnAt = -1
			} else if r.withdrawnAt < 0 {
				r.withdrawnAt = e.Offset
			}
		default:
		}
	}
	for _, e := range r.Events {
		if origin, recorded := r.Origin(&e); recorded && r.Locomotive != "" && r.Started != nil {
			for i, from := range e.SpellFrom {
				// A clock that restarts gives every trip the same times, so they do not show that two recordings overlap.
				if !dates.Restarted(time.Unix(int64(origin+from), 0)) {
					r.spells = append(r.spells, spell{origin + from, origin + e.SpellTo[i], e.SpellDirection[i]})
				}
			}
		}
	}
}

// Origin is the Unix time from which the times of some samples count, and whether a recorder's clock gave it.
func (r *Recording) Origin(samples *Event) (origin float64, recorded bool) {
	if samples.UnixTime {
		return 0, true
	}
	return unix(r.Started.Date()), r.Started.GetDating() == events.Dating_DATING_RECORDED
}

func unix(t time.Time) float64 { return float64(t.Unix()) + float64(t.Nanosecond())/1e9 }

// rowsBelow counts the different rows with a number below a limit. Chunks may overlap.
func (r *Recording) rowsBelow(limit uint64) int {
	chunks := slices.DeleteFunc(slices.Clone(r.Events), func(e Event) bool { return !e.Is(events.Samples) })
	slices.SortFunc(chunks, func(a, b Event) int { return cmp.Compare(a.FirstRow, b.FirstRow) })
	var count, reached uint64
	for _, chunk := range chunks {
		if from, to := max(chunk.FirstRow, reached), min(chunk.FirstRow+chunk.Rows, limit); to > from {
			count, reached = count+to-from, to
		}
	}
	return int(count)
}

// Whole says that its start, its end and every row between have arrived.
func (r *Recording) Whole() bool {
	return r.Started != nil && r.Expected >= 0 && r.rowsBelow(uint64(r.Expected)) == r.Expected
}

// Running says that more of it is awaited.
func (r *Recording) Running() bool { return !r.closed && !r.Whole() }

// Extent is the Unix times between which it can overlap another. It is empty for one that never can.
func (r *Recording) Extent() (first, last float64) {
	if !r.Finished || len(r.spells) == 0 {
		return 0, 0
	}
	first, last = math.Inf(1), math.Inf(-1)
	for _, s := range r.spells {
		first, last = min(first, s.from), max(last, s.to)
	}
	return first, last
}

// overlaps reports whether a later recording is of the same trip: the same locomotive, running the same way at the same time.
// One that came after the other was withdrawn replaces it. Later events never turn a yes into a no, so trips only grow.
func (r *Recording) overlaps(later *Recording) bool {
	a, b := r.Started.GetTrainNumber(), later.Started.GetTrainNumber()
	if !r.Finished || !later.Finished || r.Locomotive != later.Locomotive || a != b && a != "" && b != "" ||
		r.withdrawnAt >= 0 && r.withdrawnAt < later.Events[0].Offset {
		return false
	}
	for _, s := range r.spells {
		if slices.ContainsFunc(later.spells, func(t spell) bool { return s.direction == t.direction && s.from < t.to && t.from < s.to }) {
			return true
		}
	}
	return false
}

// faults lists the events that could not be read, less the damaged ones of which a sound copy has arrived.
func (r *Recording) faults() (faults []Event) {
	for _, e := range r.Events {
		mended := func(other Event) bool { return other.ID == e.ID && !other.Is(Damaged) }
		if e.Is(events.Newer) || e.Is(Damaged) && !slices.ContainsFunc(r.Events, mended) {
			faults = append(faults, e)
		}
	}
	return faults
}
