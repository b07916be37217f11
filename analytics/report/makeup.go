package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/analytics/internal/result"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// MakeUp is the check of a train before it leaves.
type MakeUp struct {
	Train       string  `json:"train"`
	MassT       float64 `json:"mass_t"`
	LengthM     float64 `json:"length_m"`
	Vehicles    int     `json:"vehicles"`
	ForceLimits string  `json:"force_limits"`
	// RadiusM is the curve in which the limits were taken, or zero for straight track.
	RadiusM  float64   `json:"radius_m"`
	Trials   []Trial   `json:"trials"`
	Concerns []Concern `json:"concerns"`
	Warnings []string  `json:"warnings"`
}

// Trial is the worst that a manoeuvre does to the train.
type Trial struct {
	Manoeuvre replay.Manoeuvre `json:"manoeuvre"`
	SpeedKMH  float64          `json:"speed_kmh"`
	Coupler   int              `json:"coupler"`
	Sense     string           `json:"sense"`
	ForceKN   float64          `json:"force_kn"`
	Limit     *Limit           `json:"limit"`
}

// Concern is something to put right, or to tell the driver. Kind is a manoeuvre, empties-ahead-of-loads or cut-out-brakes.
type Concern struct {
	Kind string `json:"kind"`
	Text string `json:"text"`
}

// CheckMakeUp holds a train against its force limits in a curve of the given curvature (1/|radius|).
func CheckMakeUp(consist *train.Consist, curvature float64) (*MakeUp, error) {
	return CheckMakeUpContext(context.Background(), consist, curvature)
}

// CheckMakeUpContext is [CheckMakeUp], but stops with the context's error when that ends.
func CheckMakeUpContext(ctx context.Context, consist *train.Consist, curvature float64) (*MakeUp, error) {
	checked, err := replay.CheckMakeUpContext(ctx, consist, curvature)
	if err != nil {
		return nil, err
	}
	m := &MakeUp{
		Train: consist.Name, MassT: rounded.To(consist.Mass()/train.Tonne, 1), LengthM: rounded.To(consist.Length(), 1), Vehicles: len(consist.Vehicles),
		ForceLimits: consist.Limits.Name, Trials: []Trial{}, Concerns: []Concern{}, Warnings: []string{},
	}
	if curvature > 0 {
		m.RadiusM = math.Round(1 / curvature)
	}
	if checked.EmptyAhead >= 0 {
		m.concern(string(replay.EmptiesAheadOfLoads), "Vehicle %d is empty or light, with %s t of loads behind it. %s",
			checked.EmptyAhead+1, phrase.Number(checked.LoadsBehind/train.Tonne), result.Remedy(replay.EmptiesAheadOfLoads))
	}
	m.checkCutOuts(checked.CutOut)
	m.warnOfDescription(consist)
	for _, t := range checked.Trials {
		trial := Trial{t.Manoeuvre, rounded.KMH(t.Speed), t.Worst.Coupler, result.SenseOf(t.Worst.Draft), rounded.KN(t.Worst.Force), result.LimitOf(consist, nil, t.Worst.Exposure)}
		if m.Trials = append(m.Trials, trial); t.Worst.Share() > 1 {
			m.concern(string(t.Manoeuvre), "%s reaches %s. %s", trial.Name(), trial.Limit, adviceFor(t))
		}
	}
	return m, nil
}

func (m *MakeUp) concern(kind, format string, args ...any) {
	m.Concerns = append(m.Concerns, Concern{kind, fmt.Sprintf(format, args...)})
}

func (m *MakeUp) warnOfDescription(consist *train.Consist) {
	const strong = 0.75 // N/kg
	if m.Vehicles == 1 {
		m.Warnings = append(m.Warnings, "the train is described as one body, so it has no coupler forces to check; list its vehicles")
	}
	if slices.ContainsFunc(consist.Vehicles, func(v train.Vehicle) bool {
		return !v.Powered() && v.AxleLoad() > 2*train.LightAxleLoad && v.BrakeForce > strong*v.Mass
	}) {
		m.Warnings = append(m.Warnings, "loaded wagons have the default brake or one as strong, about twice the usual, so the stops' forces are overstated; "+
			"give their brake: {mode: auto} or {max_force_kn: ...}")
	}
}

// checkCutOuts goes by the usual rules, which are unverified: few in all, no three together, and not the last.
func (m *MakeUp) checkCutOuts(cutOut []int) {
	const kind, mostShare, together = "cut-out-brakes", 0.15, 3
	if float64(len(cutOut)) > mostShare*float64(m.Vehicles) {
		m.concern(kind, "%d of the %d vehicles have no brake, which lengthens every stop.", len(cutOut), m.Vehicles)
	}
	for i := together - 1; i < len(cutOut); i++ {
		if cutOut[i]-cutOut[i-together+1] == together-1 {
			m.concern(kind, "Vehicle %d starts a run of %d or more with no brake. Spread them along the train.", cutOut[i-together+1]+1, together)
			break
		}
	}
	if len(cutOut) > 0 && cutOut[len(cutOut)-1] == m.Vehicles-1 {
		m.concern(kind, "The last vehicle has no brake, and would run away if it parted.")
	}
}

// Name says the manoeuvre in words.
func (t Trial) Name() string {
	return fmt.Sprintf(map[replay.Manoeuvre]string{
		replay.FullPower: "Full power at %.0f km/h", replay.FullDynamicBrake: "Full dynamic brake at %.0f km/h",
		replay.FullServiceStop: "A full service stop from %.0f km/h", replay.EmergencyStop: "An emergency stop from %.0f km/h",
	}[t.Manoeuvre], t.SpeedKMH)
}

func adviceFor(t replay.Trial) string {
	switch {
	case t.Manoeuvre == replay.FullServiceStop:
		return "Brake with a light first reduction."
	case t.Manoeuvre == replay.EmergencyStop:
		return "Only another make-up, or a locomotive that vents the pipe further back, lessens that."
	case t.SafeNotch == 0:
		return "No notch keeps within it."
	}
	return fmt.Sprintf("At that speed keep to notch %d, or move a locomotive further back.", t.SafeNotch)
}
