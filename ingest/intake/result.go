package intake

// Result says what became of a [Request]. Its JSON is printed by drawbar ingest, and is the response to an upload.
type Result struct {
	// Stored lists the request's trips that are now in the event log.
	Stored []StoredTrip `json:"trips"`
	// Refused lists the files and the trips that were left out.
	Refused []Refusal `json:"refused"`
}

// StoredTrip is a trip that is now in the event log.
type StoredTrip struct {
	// ID is the trip's id, which depends only on what was recorded.
	ID string `json:"id"`
	// Source is the name of the source that held the trip.
	Source string `json:"file"`
	// New is false if the event log already had the trip. It is always true with Kafka, which cannot tell.
	New bool `json:"new"`
	// Warnings say, for a new trip, what was assumed or repaired. For one that was already stored, they say where the
	// request differs from what the event log has.
	Warnings []Warning `json:"warnings"`
	// Description is the trip's summary in one line, from [Trip.Describe].
	Description string `json:"-"`
}

// Warning is something that the user should know of a stored trip. In JSON it is its text.
type Warning struct {
	Text string
	// Settings are the options that the user could give to mend the cause.
	// Only this package's own warnings list any. Those of the file readers do not.
	Settings []Setting
}

// MarshalText gives the warning's text.
func (w Warning) MarshalText() ([]byte, error) { return []byte(w.Text), nil }

// Refusal is a file, or a trip in one, that was left out. In JSON it is the text of its reason.
type Refusal struct {
	// Source is the name of the file or the stream.
	Source string
	// Reason is worded to be shown alone. It is a [*SettingError] if this package knows an option that would help.
	Reason error
}

// MarshalText gives the text of the refusal's reason.
func (r Refusal) MarshalText() ([]byte, error) { return []byte(r.Reason.Error()), nil }
