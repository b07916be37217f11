package train

// Timetable is a train's calls in the order of travel. Times are seconds from the first departure.
type Timetable struct {
	Name  string
	Calls []Call
	// Departure is the first's, in seconds from midnight.
	Departure float64
}

// Call is a stop, or a place that is passed.
type Call struct {
	Name string
	At   float64
	Pass bool
	// Arrival is that of the timetable in force, or zero where it gives none. The last call has one.
	Arrival, Dwell float64
	// Earliest and Latest bound the arrival, and are infinite where there is no window.
	Earliest, Latest float64
}
