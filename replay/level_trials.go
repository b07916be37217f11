package replay

// Trials on level track, which need no log and no route: a train's make-up before it leaves, and the impact of
// wagons that are shunted together.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/diagnose"
	"github.com/drawbar-rail/drawbar/replay/internal/model/chain"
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
	Speed     float64 // m/s at its start
	Worst     Peak
	// SafeNotch is the notch furthest from idle that keeps the forces within their limits.
	// It is zero if no notch does, and for a stop.
	SafeNotch int
}

// MakeUp is what can be said of a train before it leaves.
type MakeUp struct {
	Trials []Trial
	// EmptyAhead is the index of the first light wagon if much loaded weight is behind it, or else −1.
	EmptyAhead int
	// LoadsBehind is that weight, in kg.
	LoadsBehind float64
	// CutOut lists the indices of the wagons that have no brake.
	CutOut []int
}

// The conditions of the trials. They are judgements, not measured values.
const (
	defaultTopSpeed  = 80 * train.KMH  // the stops start from this if the train states no top speed
	longestStop      = 300             // s for which a stop is followed
	speedStep        = 1 * train.KMH   // between the speeds at which a notch's effort is looked at
	highestSpeed     = 100 * train.KMH // at which a notch's effort is looked at
	trialTrackLength = 1e5             // m of level track
	trialSpeedLimit  = 1e3             // m/s, which no train reaches
)

// CheckMakeUp tries a valid train on level track, and compares its forces with its limits in a curve of the given
// curvature (1/|radius|). Each stop starts from the train's top speed, or from 80 km/h if it states none.
// The train enters each stop in the first notch of power, so its slack is stretched.
func CheckMakeUp(consist *train.Consist, curvature float64) (*MakeUp, error) {
	return CheckMakeUpContext(context.Background(), consist, curvature)
}

// CheckMakeUpContext is [CheckMakeUp], but stops with the context's error when that ends.
func CheckMakeUpContext(ctx context.Context, consist *train.Consist, curvature float64) (*MakeUp, error) {
	makeUp := &MakeUp{EmptyAhead: -1}
	if index, loads, found := diagnose.FindEmptyAheadOfLoads(consist); found {
		makeUp.EmptyAhead = index
		makeUp.LoadsBehind = loads
	}
	for i := range consist.Vehicles {
		vehicle := &consist.Vehicles[i]
		if vehicle.BrakeForce == 0 && !vehicle.Powered() {
			makeUp.CutOut = append(makeUp.CutOut, i)
		}
	}
	if len(consist.Vehicles) < 2 {
		return makeUp, nil
	}

	test := levelTest{consist: consist, curvature: curvature}
	lowest, highest := consist.Notches()
	for _, full := range []struct {
		manoeuvre Manoeuvre
		notch     int
	}{
		{manoeuvre: FullPower, notch: highest},
		{manoeuvre: FullDynamicBrake, notch: lowest},
	} {
		// A train with no traction, or no dynamic brake, has no such trial.
		if full.notch == 0 {
			continue
		}
		trial, err := test.tryNotches(ctx, full.manoeuvre, full.notch)
		if err != nil {
			return nil, err
		}
		makeUp.Trials = append(makeUp.Trials, trial)
	}
	for _, manoeuvre := range []Manoeuvre{FullServiceStop, EmergencyStop} {
		trial, err := test.tryStop(ctx, manoeuvre)
		if err != nil {
			return nil, err
		}
		makeUp.Trials = append(makeUp.Trials, trial)
	}
	return makeUp, nil
}

// levelTest simulates a train on level track, and compares its forces with its limits at a curvature.
type levelTest struct {
	consist   *train.Consist
	curvature float64
}

// tryNotches tries the full notch, at the speed where it gives the most effort.
// If a force is over its limit, it tries one notch less, and so on until all forces are within their limits.
func (t levelTest) tryNotches(ctx context.Context, manoeuvre Manoeuvre, full int) (Trial, error) {
	trial := Trial{Manoeuvre: manoeuvre, Speed: t.speedOfGreatestEffort(float64(full))}
	awayFromIdle := cmp.Compare(full, 0)
	for notch := full; notch != 0; notch -= awayFromIdle {
		holding := func(train.State) Handles { return Handles{Notch: float64(notch)} }
		// The train starts in equilibrium, so one step shows the steady forces.
		worst, err := t.worstForce(ctx, holding, trial.Speed, 0)
		if err != nil {
			return Trial{}, err
		}
		if notch == full {
			trial.Worst = worst
		}
		if worst.Share() <= 1 {
			trial.SafeNotch = notch
			break
		}
	}
	return trial, nil
}

// speedOfGreatestEffort gives the speed, in m/s, at which a notch pulls or brakes hardest.
func (t levelTest) speedOfGreatestEffort(notch float64) float64 {
	best := speedStep
	for speed := speedStep; speed < highestSpeed; speed += speedStep {
		if math.Abs(t.consist.Effort(notch, speed)) > math.Abs(t.consist.Effort(notch, best)) {
			best = speed
		}
	}
	return best
}

// tryStop starts in the first notch, which stretches the slack, and then applies the brake at once.
func (t levelTest) tryStop(ctx context.Context, manoeuvre Manoeuvre) (Trial, error) {
	driver := func(now train.State) Handles {
		// The driver is asked at time zero only to place the train. Every tick that follows has a later time.
		if now.Time == 0 {
			return Handles{Notch: 1}
		}
		return Handles{Brake: 1, Emergency: manoeuvre == EmergencyStop, Done: true}
	}
	speed := cmp.Or(t.consist.MaxSpeed, defaultTopSpeed)
	worst, err := t.worstForce(ctx, driver, speed, longestStop)
	return Trial{Manoeuvre: manoeuvre, Speed: speed, Worst: worst}, err
}

// worstForce drives from a speed for a time, and at least one step. It gives the force nearest to its limit.
func (t levelTest) worstForce(ctx context.Context, driver Driver, speed, seconds float64) (Peak, error) {
	track := levelTrack(trialTrackLength, trialSpeedLimit)
	s, err := NewSimulation(driver, track, t.consist, 0, Options{StartSpeed: speed})
	if err != nil {
		return Peak{}, err
	}
	for {
		running, err := s.StepContext(ctx)
		if err != nil {
			return Peak{}, err
		}
		if !running || s.run.Time >= seconds {
			break
		}
	}
	couplers, _, err := s.detector.Peaks(track)
	if err != nil {
		return Peak{}, err
	}
	var worst Peak
	for j, peaks := range couplers {
		draft := Exposure{Force: peaks.Draft, Limit: t.consist.DraftLimit(j, t.curvature), Curvature: t.curvature}
		if draft.Share() > worst.Share() {
			worst = Peak{Coupler: j + 1, Draft: true, Exposure: draft}
		}
		buff := Exposure{Force: peaks.Buff, Limit: t.consist.BuffLimit(j, t.curvature), Curvature: t.curvature}
		if buff.Share() > worst.Share() {
			worst = Peak{Coupler: j + 1, Exposure: buff}
		}
	}
	return worst, nil
}

// levelTrack is straight and level, with a length in m and a speed limit in m/s.
func levelTrack(length, speedLimit float64) *train.Track {
	route := &train.Route{
		End:         length,
		Gradients:   []train.Gradient{{}}, // one gradient, of zero
		SpeedLimits: []train.SpeedLimit{{Speed: speedLimit}},
	}
	return train.NewTrack(route, train.Rising)
}

// CouplingForce is the greatest compression at any coupler, in N, when wagons run into others at a speed,
// unbraked and on the level.
// Both groups are listed from the head, with their slack in the middle.
// Together they may be at most [train.MaxVehicles].
// It is NaN where [CouplingForceContext] gives an error.
func CouplingForce(struck, striking []train.Vehicle, speed float64) float64 {
	force, err := CouplingForceContext(context.Background(), struck, striking, speed)
	if err != nil {
		return math.NaN()
	}
	return force
}

// How long a coupling impact is followed, so that its wave can reach the far ends.
// The figures are judgements, not measured values.
const (
	impactTime     = 2.0 // s
	timePerVehicle = 0.1 // s more
)

// CouplingForceContext is [CouplingForce], but gives an error when the context ends or the model diverges.
func CouplingForceContext(ctx context.Context, struck, striking []train.Vehicle, speed float64) (float64, error) {
	consist := &train.Consist{Vehicles: slices.Concat(struck, striking)}
	track := levelTrack(1, speed) // 1 m is enough, since the track stays level beyond both ends
	model, err := chain.New(consist, track, 0)
	if err != nil {
		return 0, err
	}
	model.PlaceColliding(0, len(struck), speed)
	var idle chain.Commands
	duration := impactTime + timePerVehicle*float64(len(consist.Vehicles))
	for time := 0.0; time < duration; time += chain.Cycle {
		if err := model.RunCycle(ctx, &idle); err != nil {
			return 0, err
		}
	}
	_, lowest := model.Extremes()
	force := max(0, -float64(slices.Min(lowest)))
	if !chain.PossibleForce(force) {
		return 0, chain.Diverged(track, 0)
	}
	return force, nil
}
