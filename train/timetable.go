package train

// Timetable is a train's calls in the order of travel. Their times are seconds from the first departure.
type Timetable struct {
	Name  string
	Calls []Call
	// Departure is the time of day of the first departure, in seconds from midnight.
	Departure float64
}

// Call is a place in a timetable, at which the train stops or which it passes.
type Call struct {
	Name string
	// At is the position on the route.
	At float64
	// Pass is true if the train does not stop.
	Pass bool
	// Arrival is the timetabled time, or zero where the timetable gives none. The last call always has one.
	// Dwell is how long the train stops.
	Arrival, Dwell float64
	// Earliest and Latest bound the arrival. They are −Inf and +Inf where the timetable gives no bound.
	Earliest, Latest float64
}
