package train

import "time"

// Outline sums up a trip from its samples alone: the rows of its log, once the impossible ones have been dropped.
type Outline struct {
	// Start is the time of the first sample that was kept. It is the zero time if the log has no timestamps.
	Start time.Time
	// Duration is in seconds, Distance in metres and MaxSpeed in m/s.
	Duration, Distance, MaxSpeed float64
	// From and To are the positions of the first and the last sample, in metres.
	From, To float64
	// Stops counts the stops on the way, and Dropped the samples that were left out.
	Stops, Dropped int
	// Warnings say what was dropped or repaired.
	Warnings []string
}
