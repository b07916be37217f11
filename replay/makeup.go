package replay

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// Manoeuvre is something that any train may have to do.
type Manoeuvre string

// The manoeuvres of a make-up check.
const (
	FullPower        Manoeuvre = "full-power"
	FullDynamicBrake Manoeuvre = "full-dynamic-brake"
	FullServiceStop  Manoeuvre = "full-service-stop"
	EmergencyStop    Manoeuvre = "emergency-stop"
)

// Trial is the worst that a manoeuvre does to a train.
type Trial struct {
	Manoeuvre Manoeuvre
	Speed     float64 // at its start
	Worst     Peak
	// SafeNotch is the furthest notch that keeps within the limits. It is zero for a stop.
	SafeNotch int
}

// Peak is a force at the coupler, counted from 1, that is nearest its limit.
type Peak struct {
	Coupler int
	Draft   bool
	Exposure
}

// MakeUp is what can be said of a train before it leaves.
type MakeUp struct {
	Trials []Trial
	// EmptyAhead is the index of the first light wagon with much loaded weight behind it, or −1, and LoadsBehind that weight.
	EmptyAhead  int
	LoadsBehind float64
	// CutOut lists the indices of the wagons that have no brake.
	CutOut []int
}

// CheckMakeUp tries a valid train on level track, and holds its forces against its limits in a curve of the given curvature (1/|radius|).
// The stops are from the train's top speed, or 80 km/h, with the slack stretched by a moment's power.
func CheckMakeUp(consist *train.Consist, curvature float64) (*MakeUp, error) {
	return CheckMakeUpContext(context.Background(), consist, curvature)
}

// CheckMakeUpContext is [CheckMakeUp], but stops with the context's error when that ends.
func CheckMakeUpContext(ctx context.Context, consist *train.Consist, curvature float64) (*MakeUp, error) {
	m := &MakeUp{EmptyAhead: -1}
	if index, found := emptiesAheadOfLoads(consist); found {
		m.EmptyAhead, m.LoadsBehind = index, loadsBehind(consist, index)
	}
	for i := range consist.Vehicles {
		if v := &consist.Vehicles[i]; v.BrakeForce == 0 && !v.Powered() {
			m.CutOut = append(m.CutOut, i)
		}
	}
	if len(consist.Vehicles) < 2 {
		return m, nil
	}
	lowest, highest := consist.Notches()
	for _, t := range []struct {
		manoeuvre Manoeuvre
		notch     int
	}{{FullPower, highest}, {FullDynamicBrake, lowest}} {
		if t.notch == 0 {
			continue
		}
		trial, err := tryNotches(ctx, consist, curvature, t.manoeuvre, t.notch)
		if err != nil {
			return nil, err
		}
		m.Trials = append(m.Trials, trial)
	}
	for _, manoeuvre := range []Manoeuvre{FullServiceStop, EmergencyStop} {
		const longest = 300 // s
		trial := Trial{Manoeuvre: manoeuvre, Speed: cmp.Or(consist.MaxSpeed, 80*train.KMH)}
		var err error
		trial.Worst, err = worstOnTheLevel(ctx, consist, curvature, trial.Speed, longest, func(now train.State) Handles {
			if now.Time == 0 {
				return Handles{Notch: 1}
			}
			return Handles{Brake: 1, Emergency: manoeuvre == EmergencyStop, Done: true}
		})
		if err != nil {
			return nil, err
		}
		m.Trials = append(m.Trials, trial)
	}
	return m, nil
}

// tryNotches holds a notch at the speed where it gives most, and then each lesser one until the limits are kept.
func tryNotches(ctx context.Context, consist *train.Consist, curvature float64, manoeuvre Manoeuvre, full int) (Trial, error) {
	trial := Trial{Manoeuvre: manoeuvre, Speed: 1 * train.KMH}
	for speed := trial.Speed; speed < 100*train.KMH; speed += 1 * train.KMH {
		if math.Abs(consist.Effort(float64(full), speed)) > math.Abs(consist.Effort(float64(full), trial.Speed)) {
			trial.Speed = speed
		}
	}
	for trial.SafeNotch = full; trial.SafeNotch != 0; trial.SafeNotch -= cmp.Compare(full, 0) {
		worst, err := worstOnTheLevel(ctx, consist, curvature, trial.Speed, 0, func(train.State) Handles { return Handles{Notch: float64(trial.SafeNotch)} })
		if trial.SafeNotch == full {
			trial.Worst = worst
		}
		if err != nil || worst.Share() <= 1 {
			return trial, err
		}
	}
	return trial, nil
}

func worstOnTheLevel(ctx context.Context, consist *train.Consist, curvature, speed, seconds float64, driver Driver) (Peak, error) {
	level := &train.Route{End: 1e5, Gradients: []train.Gradient{{}}, SpeedLimits: []train.SpeedLimit{{Speed: 1e3}}}
	s, err := NewSimulation(driver, train.NewTrack(level, train.Rising), consist, 0, Options{StartSpeed: speed})
	if err != nil {
		return Peak{}, err
	}
	for running := true; running; {
		if running, err = s.StepContext(ctx); err != nil {
			return Peak{}, err
		}
		running = running && s.time < seconds
	}
	var worst Peak
	for j, peaks := range s.gauge.peaks() {
		if !chain.PossibleForce(peaks.Draft) || !chain.PossibleForce(peaks.Buff) {
			return Peak{}, chain.Diverged(s.result.Body.Track, s.chain.Along)
		}
		worst = slices.MaxFunc([]Peak{
			worst,
			{j + 1, true, Exposure{Force: peaks.Draft, Limit: consist.DraftLimit(j, curvature), Curvature: curvature}},
			{j + 1, false, Exposure{Force: peaks.Buff, Limit: consist.BuffLimit(j, curvature), Curvature: curvature}},
		}, func(a, b Peak) int { return cmp.Compare(a.Share(), b.Share()) })
	}
	return worst, nil
}

// emptiesAheadOfLoads finds the first light wagon, if the loads behind it are a third of the train and 1,000 t or more.
func emptiesAheadOfLoads(consist *train.Consist) (index int, found bool) {
	index = slices.IndexFunc(consist.Vehicles, func(v train.Vehicle) bool { return !v.Powered() && v.AxleLoad() < train.LightAxleLoad })
	return index, index >= 0 && loadsBehind(consist, index) >= max(consist.Mass()/3, 1000*train.Tonne)
}

func loadsBehind(consist *train.Consist, index int) (mass float64) {
	for _, v := range consist.Vehicles[index+1:] {
		if !v.Powered() && v.AxleLoad() >= train.LightAxleLoad {
			mass += v.Mass
		}
	}
	return mass
}
