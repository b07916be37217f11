package result

import (
	"cmp"
	"fmt"
	"math"

	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Finding is a run-in, a run-out, a force over its limit or an overspeed, at its peak.
type Finding struct {
	Kind      replay.Kind `json:"kind"`
	TimeS     float64     `json:"time_s"`
	PositionM float64     `json:"position_m"`
	// PostM is what the kilometre posts read there, where that differs from the position.
	PostM     float64 `json:"post_m,omitempty"`
	SpeedKMH  float64 `json:"speed_kmh"`
	Coupler   int     `json:"coupler,omitempty"`
	ForceKN   float64 `json:"force_kn,omitempty"`
	LimitKMH  float64 `json:"limit_kmh,omitempty"`
	DurationS float64 `json:"duration_s,omitempty"`

	Severity replay.Severity `json:"severity"`
	// LimitPercent is the size as a share of the limit, of force or of speed.
	LimitPercent float64    `json:"limit_percent"`
	Confidence   Confidence `json:"confidence"`

	// The rest is for findings of force. Sense is "draft" or "buff".
	Sense       string         `json:"sense,omitempty"`
	ForceLowKN  float64        `json:"force_low_kn,omitempty"`
	ForceHighKN float64        `json:"force_high_kn,omitempty"`
	Limit       *Limit         `json:"limit,omitempty"`
	Cause       replay.Cause   `json:"cause,omitempty"`
	Factors     []replay.Cause `json:"factors,omitempty"`
	Wave        *Wave          `json:"wave,omitempty"`
	Explanation string         `json:"explanation,omitempty"`
	Remedy      string         `json:"remedy,omitempty"`
}

// Limit is the force limit that was most nearly reached, the force that it was held against, and the vehicle at risk.
type Limit struct {
	Hazard      train.Hazard `json:"hazard"`
	LimitKN     float64      `json:"limit_kn"`
	ForceKN     float64      `json:"force_kn"`
	Percent     float64      `json:"percent"`
	Vehicle     int          `json:"vehicle"` // from 1
	VehicleType string       `json:"vehicle_type"`
	// PositionM is where that vehicle was, PostM as in a Finding, and RadiusM that of the curve under it, if any.
	PositionM *float64 `json:"position_m,omitempty"`
	PostM     float64  `json:"post_m,omitempty"`
	RadiusM   float64  `json:"radius_m,omitempty"`
}

// Wave is how the slack closed along the train.
type Wave struct {
	FromCoupler int     `json:"from_coupler"`
	ToCoupler   int     `json:"to_coupler"`
	StartS      float64 `json:"start_s"`
	SpeedMS     float64 `json:"speed_m_s,omitempty"`
}

func findingsOf(body *train.Body, found []replay.Finding, quality Quality) []Finding {
	findings := []Finding{}
	for i := range found {
		findings = append(findings, findingOf(body, &found[i], quality))
	}
	return findings
}

func findingOf(body *train.Body, found *replay.Finding, quality Quality) Finding {
	f := Finding{
		Kind: found.Kind, TimeS: rounded.To(found.Time, 1), SpeedKMH: rounded.KMH(found.Speed), Coupler: found.Coupler, ForceKN: rounded.KN(found.Force),
		LimitKMH: rounded.KMH(found.Limit), DurationS: rounded.To(found.Duration, 1),
		Severity: found.Severity(), LimitPercent: rounded.To(100*found.Share(), 1), Confidence: quality.Energy,
	}
	if f.PositionM, f.PostM = placeOf(body.Track, found.Along); found.Kind == replay.Overspeed {
		return f
	}
	f.Sense, f.ForceLowKN, f.ForceHighKN = SenseOf(found.Draft), rounded.KN(found.Low), rounded.KN(found.High)
	f.Limit, f.Cause, f.Factors = LimitOf(body.Consist, body.Track, found.Exposure), found.Cause, found.Factors
	if w := found.Wave; found.Kind != replay.OverLimit {
		f.Wave = &Wave{w.From, w.To, rounded.To(w.Start, 1), rounded.To(w.Speed, 0)}
	}
	// A force that hangs on what was not recorded is less sure than the log alone would say.
	const wide = 2.5 // high over low
	if f.Confidence = quality.Forces; found.High > wide*found.Low {
		f.Confidence = map[Confidence]Confidence{High: Medium, Medium: Low, Low: Low}[quality.Forces]
	}
	f.Explanation, f.Remedy = f.explanation(quality), f.remedy()
	return f
}

func SenseOf(draft bool) string {
	if draft {
		return "draft"
	}
	return "buff"
}

// placeOf gives a post of zero where it equals the position.
func placeOf(track *train.Track, along float64) (position, post float64) {
	position = track.Position(along)
	if reading := track.Route.Post(position); reading != position {
		post = rounded.To(reading, 1)
	}
	return rounded.To(position, 1), post
}

// LimitOf gives nil where no rule applies. The track may be nil.
func LimitOf(consist *train.Consist, track *train.Track, e replay.Exposure) *Limit {
	if e.Share() == 0 {
		return nil
	}
	l := &Limit{
		Hazard: e.Limit.Hazard, LimitKN: rounded.KN(e.Limit.Force), ForceKN: rounded.KN(e.Force), Percent: rounded.To(100*e.Share(), 1),
		Vehicle: e.Limit.Vehicle + 1, VehicleType: consist.Vehicles[e.Limit.Vehicle].Type,
	}
	if track != nil {
		l.PositionM = new(float64)
		*l.PositionM, l.PostM = placeOf(track, e.Along)
	}
	if e.Curvature > 0 {
		l.RadiusM = math.Round(1 / e.Curvature)
	}
	return l
}

// Kilometre is the finding's place as the posts give it.
func (f Finding) Kilometre() float64 { return cmp.Or(f.PostM, f.PositionM) / train.Kilometre }

// Detail says how large the finding is.
func (f Finding) Detail() string {
	if f.Kind == replay.Overspeed {
		return fmt.Sprintf("%.0f km/h in a limit of %.0f km/h, over it for %.0f s", f.SpeedKMH, f.LimitKMH, f.DurationS)
	}
	size := phrase.Number(f.ForceKN) + " kN"
	if f.ForceHighKN > f.ForceLowKN {
		size += fmt.Sprintf(" (%s to %s)", phrase.Number(rounded.To(f.ForceLowKN, -1)), phrase.Number(rounded.To(f.ForceHighKN, -1)))
	}
	if f.Kind == replay.OverLimit {
		size += " of " + f.Sense
	}
	return fmt.Sprintf("%s at coupler %d, at %.0f km/h", size, f.Coupler, f.SpeedKMH)
}

// String says which limit it is, and how nearly it was reached.
func (l *Limit) String() string {
	if l == nil {
		return "no limit applies"
	}
	text := fmt.Sprintf("%.0f %% of the %s limit of %s kN for vehicle %d (%s)", l.Percent, l.Hazard, phrase.Number(l.LimitKN), l.Vehicle, l.VehicleType)
	if l.PositionM != nil {
		text += fmt.Sprintf(" at km %.2f", cmp.Or(l.PostM, *l.PositionM)/train.Kilometre)
	}
	if l.RadiusM > 0 {
		text += fmt.Sprintf(" in a curve of %.0f m", l.RadiusM)
	}
	return text
}

// GravestForce gives nil where there is no finding of force.
func GravestForce(findings []Finding) (gravest *Finding) {
	for i := range findings {
		if f := &findings[i]; f.Coupler > 0 && (gravest == nil || ByGravity(*f, *gravest) > 0) {
			gravest = f
		}
	}
	return gravest
}

// ByGravity orders findings from the least: by severity, then any force before a speed, then by the share of the limit.
func ByGravity(a, b Finding) int {
	rank := map[replay.Severity]int{replay.Moderate: 1, replay.Major: 2, replay.Severe: 3}
	return cmp.Or(cmp.Compare(rank[a.Severity], rank[b.Severity]), cmp.Compare(min(a.Coupler, 1), min(b.Coupler, 1)),
		cmp.Compare(a.LimitPercent, b.LimitPercent), cmp.Compare(a.ForceKN, b.ForceKN))
}
