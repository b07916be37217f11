package result

import (
	"fmt"

	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Confidence grades a result by the log behind it. It presumes that the route and the train are described rightly.
type Confidence string

// The grades.
const (
	High   Confidence = "high"
	Medium Confidence = "medium"
	Low    Confidence = "low"
)

const recorded = "recorded"

// Quality says how a result was reached, and how far to trust it.
type Quality struct {
	// Controls and AirBrake are "recorded" or "inferred".
	Controls        string     `json:"controls"`
	AirBrake        string     `json:"air_brake"`
	Samples         int        `json:"samples"`
	DroppedSamples  int        `json:"dropped_samples"`
	SampleIntervalS float64    `json:"sample_interval_s"`
	BridgedKM       float64    `json:"bridged_km"`
	CorrectionMS2   float64    `json:"correction_m_s2"`
	StepMS          float64    `json:"step_ms"`
	Forces          Confidence `json:"force_confidence"`
	Energy          Confidence `json:"energy_confidence"`
}

func qualityOf(q replay.Quality, distance float64) Quality {
	const (
		dense, sparse          = 2.5, 30.0  // s between samples
		small, large           = 0.01, 0.03 // m/s² of correction
		fewHoles, manyHoles    = 0.05, 0.25 // share of the distance
		tooSparseToSeeHandling = 5.0        // s
	)
	bridged := q.BridgedDistance / max(distance, 1)
	source := map[bool]string{true: recorded, false: "inferred"}
	doubtful := q.Correction > large || bridged > manyHoles
	sound := q.Correction <= small && bridged <= fewHoles && q.Interval <= dense
	return Quality{
		Controls: source[q.ControlsRecorded], AirBrake: source[q.BrakeRecorded],
		Samples: q.Samples, DroppedSamples: q.Dropped, SampleIntervalS: rounded.To(q.Interval, 2),
		BridgedKM: rounded.To(q.BridgedDistance/train.Kilometre, 3), CorrectionMS2: rounded.To(q.Correction, 4), StepMS: rounded.To(q.Step*1e3, 4),
		Forces: grade(sound && q.ControlsRecorded, doubtful || q.Interval > tooSparseToSeeHandling && !q.ControlsRecorded || q.Interval > sparse),
		Energy: grade(sound, doubtful || q.Interval > sparse),
	}
}

func grade(high, low bool) Confidence {
	switch {
	case low:
		return Low
	case high:
		return High
	}
	return Medium
}

// ControlsInferred reports whether the effort was worked out from the motion. About one in five of such a trip's run-ins did not happen.
func (q Quality) ControlsInferred() bool { return q.Controls != recorded }

// Basis says in a phrase what the result rests on.
func (q Quality) Basis() string {
	controls := "recorded controls"
	if q.ControlsInferred() {
		controls = "effort inferred from the motion"
	}
	if q.AirBrake == recorded {
		controls += " and the recorded brake pipe"
	}
	return fmt.Sprintf("%s, a sample every %.3g s, correction %.3f m/s²", controls, q.SampleIntervalS, q.CorrectionMS2)
}
