package recorder

import (
	"math"
	"time"

	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// trip is what the recorder remembers of the one in hand. It is stored as JSON, so its names must stay.
type trip struct {
	// ID is empty between trips.
	ID          string `json:"id"`
	Locomotive  string `json:"locomotive"`
	TrainNumber string `json:"train_number"`
	// Setup is the digest of the options under which it was recorded.
	Setup   string `json:"setup"`
	Stamped bool   `json:"stamped"`
	Rows    int    `json:"rows"`

	LastTime float64 `json:"last_time_s"`
	MovedAt  float64 `json:"moved_at_s"`
	// Position is the latest known, and Stood where the train last counted as moving.
	Position *float64 `json:"position_m"`
	Stood    float64  `json:"stood_m"`
	// Run is the distance since the train last turned, signed. Direction is its sign once it has been long enough.
	Run       float64 `json:"run_m"`
	Direction float64 `json:"direction"`
}

const (
	walkingPace = 1.0   // m/s; satellite speed wanders below this at rest
	wander      = 50.0  // m
	turned      = 200.0 // m
)

func (t *trip) recording() ingest.Recording {
	return ingest.Recording{TripID: t.ID, Locomotive: t.Locomotive}
}

// endsBefore reports whether a sample belongs to another trip.
func (t *trip) endsBefore(s *triplog.Sample, longStop time.Duration) bool {
	const disorder = 60 // s by which a timestamp may be late
	differs := func(now, before string) bool { return now != "" && before != "" && now != before }
	back := t.LastTime - s.Time[0]
	return t.ID != "" && (s.Time[0]-t.MovedAt > longStop.Seconds() || back > disorder || back > 0 && !t.Stamped || t.Stamped == s.At.IsZero() ||
		differs(s.TrainNumber, t.TrainNumber) || differs(s.Locomotive, t.Locomotive) || t.Run*t.Direction < -turned || t.Rows > events.MaxRows/2)
}

// follow takes a sample in, and reports whether the train is moving.
func (t *trip) follow(s *triplog.Sample) (moving bool) {
	now, position, speed := s.Time[0], s.Position[0], math.Abs(s.Speed[0])
	if moving = speed >= walkingPace; math.Abs(position) < 1e9 {
		if t.Position == nil {
			t.Position, t.Stood = &position, position
		}
		// A step counts no further than the speed allows, so that a jump of the position turns nothing.
		step := position - *t.Position
		if reach := 2 * speed * math.Abs(now-t.LastTime); reach < math.Abs(step) {
			step = math.Copysign(reach, step)
		}
		if step*t.Run < 0 {
			t.Run = 0
		}
		if t.Run += step; t.Direction == 0 && math.Abs(t.Run) > turned {
			t.Direction = math.Copysign(1, t.Run)
		}
		moving = moving || speed != 0 && math.Abs(position-t.Stood) > wander
		if t.Position = &position; moving {
			t.Stood = position
		}
	}
	if t.LastTime, t.Stamped = now, !s.At.IsZero(); moving {
		t.MovedAt = now
	}
	return moving
}
