package life

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/schemas/events"
)

// The states of a trip.
const (
	Running   = "running"
	Analysed  = "analysed"
	Failed    = "failed"
	Withdrawn = "withdrawn"
	// Analysing is the state of a trip that was too slow to be analysed in its turn, and is analysed beside the others.
	Analysing = "analysing"
	// Merged is the state of a recording that is part of another's trip.
	Merged = "merged"
)

// Trip is one or more recordings of a journey, in the order of the log. The first gives it its id.
type Trip []*Recording

// Trips joins the recordings that overlap.
func Trips(recordings []*Recording) (trips []Trip) {
	byLogOrder := func(a, b *Recording) int { return inLogOrder(a.Events[0], b.Events[0]) }
	for _, r := range slices.SortedFunc(slices.Values(recordings), byLogOrder) {
		joined := Trip{r}
		if first, last := r.Extent(); first < last {
			trips = slices.DeleteFunc(trips, func(t Trip) bool {
				same := slices.ContainsFunc(t, func(earlier *Recording) bool { return earlier.overlaps(r) })
				if same {
					joined = append(joined, t...)
				}
				return same
			})
		}
		slices.SortFunc(joined, byLogOrder)
		trips = append(trips, joined)
	}
	return trips
}

// Events lists those of all the recordings, in the order of the log.
func (t Trip) Events() (all []Event) {
	for _, r := range t {
		all = append(all, r.Events...)
	}
	slices.SortFunc(all, inLogOrder)
	return all
}

// Facts counts the events that bear on the trip's result. It never falls, and tells one result from another.
// The samples of a trip that has never finished do not count: they are shown as they are. Nor do reviews, which change no result.
func (t Trip) Facts() (count uint64) {
	for _, r := range t {
		for _, e := range r.Events {
			if !e.Is(events.Reviewed) && (r.Finished || !e.Is(events.Samples)) {
				count++
			}
		}
	}
	return count
}

// State gives Analysed for a trip that is ready to be, and a reason with Failed and Withdrawn.
func (t Trip) State() (state, reason string) {
	var withdrawal *events.TripWithdrawn
	for _, e := range t.Events() {
		if e.Is(events.Withdrawn) {
			withdrawal = e.Decoded().GetTripWithdrawn()
		}
	}
	if withdrawal != nil && !withdrawal.Restored {
		return Withdrawn, withdrawal.Reason
	}
	for _, r := range t {
		for _, fault := range r.faults() {
			if fault.Is(events.Newer) || r.Expected >= 0 && !r.Whole() {
				return Failed, fault.Fault()
			}
		}
	}
	switch {
	case slices.ContainsFunc(t, (*Recording).Running):
		return Running, ""
	case t[0].Started == nil:
		return Failed, "the event that starts it never arrived, so it has no route or train"
	}
	return Analysed, ""
}

// Description is the first recording's start, with its blanks filled from the others and every correction applied.
// Its notes say what a reader of the results should know of the trip's history.
func (t Trip) Description() *events.TripStarted {
	d := &events.TripStarted{}
	if t[0].Started != nil {
		d = proto.CloneOf(t[0].Started)
	}
	sources := []string{d.Source}
	for _, r := range t[1:] {
		s := r.Started
		d.DriverId, d.Depot, d.TrainNumber = cmp.Or(d.DriverId, s.DriverId), cmp.Or(d.Depot, s.Depot), cmp.Or(d.TrainNumber, s.TrainNumber)
		d.Simulated, sources = d.Simulated || s.Simulated, append(sources, s.Source)
	}
	if len(t) > 1 {
		d.Notes = append(d.Notes, fmt.Sprintf("%d recordings overlap, and were joined: %s; the route and train are those of the first", len(t), strings.Join(sources, ", ")))
	}
	newer := false
	for _, e := range t.Events() {
		if e.Is(events.Started) || e.Is(events.Corrected) {
			event := e.Decoded()
			newer = newer || hasNewerFields(event.ProtoReflect())
			correct(d, event.GetTripCorrected())
		}
	}
	if newer {
		d.Notes = append(d.Notes, "the trip was described by a newer drawbar, and some of that was not understood; upgrade, and run drawbar rebuild")
	}
	for _, r := range t {
		d.Notes = append(d.Notes, r.notes()...)
	}
	return d
}

func correct(d *events.TripStarted, c *events.TripCorrected) {
	if c == nil {
		return
	}
	if c.DriverId != nil {
		d.DriverId = *c.DriverId
	}
	if c.Depot != nil {
		d.Depot = *c.Depot
	}
	d.Route, d.Consist = cmp.Or(c.Route, d.Route), cmp.Or(c.Consist, d.Consist)
	if c.Route != nil || c.Consist != nil {
		note := Corrected(c)
		if len(d.Notes) > 0 {
			note += "; what is said above of what it replaced no longer applies"
		}
		d.Notes = slices.Concat(d.Notes, []string{note}, c.Notes)
	}
}

// Corrected says in words what a correction changed.
func Corrected(c *events.TripCorrected) string {
	var changes []string
	if c.DriverId != nil {
		changes = append(changes, fmt.Sprintf("the driver to %q", *c.DriverId))
	}
	if c.Depot != nil {
		changes = append(changes, fmt.Sprintf("the depot to %q", *c.Depot))
	}
	if c.Route != nil {
		changes = append(changes, fmt.Sprintf("the route to %q", c.Route.Name))
	}
	if c.Consist != nil {
		changes = append(changes, fmt.Sprintf("the train to %q, of %d vehicles", c.Consist.Name, len(c.Consist.Vehicles)))
	}
	return "corrected " + strings.Join(changes, " and ")
}

func (r *Recording) notes() (notes []string) {
	for _, fault := range r.faults() {
		notes = append(notes, fault.Fault())
	}
	switch {
	case !r.closed || r.Whole():
	case r.Expected < 0:
		notes = append(notes, "the recording never ended, and was closed after a silence; it may lack its last part")
	default:
		notes = append(notes, fmt.Sprintf("only %d of the recording's %d rows arrived before it was closed", r.Rows, r.Expected))
	}
	return notes
}
