package airbrake

import (
	"fmt"
	"math"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

// dt is the time step of these tests, in s.
const dt = 0.05

// rig is 2,000 m of pipe on 100 wagons, with the driver's valve ahead of them.
const rig = `vehicles: [{type: traxx, length_m: 0}, {type: gondola, count: 100, length_m: 20}`

func reduced(kPa float64) Application { return Application{Reduction: kPa * train.Kilopascal} }

// applyAndTime applies the brake for ten minutes. It gives when a vehicle's cylinder starts to fill, its time constant,
// and its last pressure in kPa.
func applyAndTime(t *testing.T, file string, a Application, vehicle int) (arrival, lag, kPa float64) {
	consist := Train(t, file)
	s := New(consist)
	var trace []float64
	for range int(600 / dt) {
		s.Advance(a, dt)
		trace = append(trace, s.Cylinder(vehicle, &a, false))
	}
	last := trace[len(trace)-1]
	for _, share := range trace {
		if share == 0 {
			arrival += dt
		} else if share < last*(1-1/math.E) {
			lag += dt
		}
	}
	return arrival, lag, last * consist.AirBrake.FullCylinder / train.Kilopascal
}

// The rig is that of Spiryagin et al. 2017, as quoted in gaussdynamics/th.
// The tolerances are the differences that docs/investigator/validation.md publishes, rounded up.
func TestTimingAgainstTheMeasuredRig(t *testing.T) {
	for _, c := range []struct {
		wagon               int
		measured, tolerance float64
	}{{1, 9.7, 0.07}, {50, 55, 0.12}, {100, 62, 0.01}} {
		_, lag, _ := applyAndTime(t, rig+"]", reduced(150), c.wagon)
		t.Logf("wagon %d: %.1f s, measured %.1f s", c.wagon, lag, c.measured)
		Within(t, fmt.Sprint("time constant of wagon ", c.wagon), lag, c.measured, c.tolerance)
	}
	head, _, full := applyAndTime(t, rig+"]", reduced(150), 1)
	tail, _, light := applyAndTime(t, rig+"]", reduced(50), 100)
	t.Logf("wave %.0f m/s; cylinders %.0f and %.0f kPa", 99*20/(tail-head), light, full)
	Within(t, "wave speed", 99*20/(tail-head), (266+273)/2.0, 0.01)
	Within(t, "cylinder for 150 kPa", full, 350, 0.005)
	Within(t, "cylinder for 50 kPa", light, 125, 0.07)
}

func TestARemoteLocomotiveStartsAWaveOfItsOwn(t *testing.T) {
	alone, aloneLag, _ := applyAndTime(t, rig+"]", reduced(150), 100)
	arrival, lag, _ := applyAndTime(t, rig+", {type: traxx, length_m: 0, remote_delay_s: 2}]", reduced(150), 100)
	Near(t, "arrival beside the remote", arrival, 2, 0.1)
	Near(t, "time constant beside the remote", lag, 9.7, 0.5)

	// Each half of the pipe is then a train of half the length.
	_, middle, _ := applyAndTime(t, rig+", {type: traxx, length_m: 0}]", reduced(150), 50)
	const halfRig = `vehicles: [{type: traxx, length_m: 0}, {type: gondola, count: 50, length_m: 20}]`
	_, half, _ := applyAndTime(t, halfRig, reduced(150), 50)
	Near(t, "time constant in the middle", middle, half, 2*dt)

	const notVenting = rig + ", {type: traxx, length_m: 0, brake: {vents_pipe: false}}]"
	arrival, lag, _ = applyAndTime(t, notVenting, reduced(150), 100)
	Near(t, "with a remote that does not vent", arrival+lag, alone+aloneLag, 2*dt)
}

func TestEmergencyIsFasterAndHarder(t *testing.T) {
	serviceArrival, serviceLag, servicePressure := applyAndTime(t, "air_brake: aar\n"+rig+"]", reduced(300), 100)
	arrival, lag, pressure := applyAndTime(t, "air_brake: aar\n"+rig+"]", Application{Emergency: true}, 100)
	if arrival >= serviceArrival || lag > serviceLag/5 || pressure <= servicePressure {
		t.Errorf("emergency %.1f s, %.1f s, %.0f kPa; service %.1f s, %.1f s, %.0f kPa",
			arrival, lag, pressure, serviceArrival, serviceLag, servicePressure)
	}
}

// phase is a reduction of the brake pipe, and how long it is held.
type phase struct{ kPa, seconds float64 }

func TestReleaseAndRecharge(t *testing.T) {
	after := func(preset string, steps ...phase) (float64, *System) {
		s := New(Train(t, "{air_brake: "+preset+", vehicles: [{type: traxx}, {type: gondola, count: 20}]}"))
		for _, step := range steps {
			for range int(step.seconds / dt) {
				s.Advance(reduced(step.kPa), dt)
			}
		}
		return s.Cylinder(20, &Application{}, false), s
	}
	applied := phase{kPa: 100, seconds: 300}
	for what, c := range map[string]struct {
		preset string
		steps  []phase
		want   float64
	}{
		"too small a fall":         {"generic", []phase{{15, 300}}, 0},
		"a small rise of the pipe": {"generic", []phase{applied, {90, 300}}, 100.0 / 150},
		"direct release":           {"generic", []phase{applied, {60, 300}}, 0},
		"graduated release":        {"uic-g", []phase{applied, {60, 300}}, 60.0 / 150},
		"again after a recharge":   {"generic", []phase{applied, {0, 600}, applied}, 100.0 / 150},
		"again after one time constant": {
			"{fill_s: 1, recharge_s: 40, diffusivity_m2_s: 1e9}",
			[]phase{applied, {0, 40.75}, applied},
			100 * (1 - 1/math.E) / 150,
		},
	} {
		got, _ := after(c.preset, c.steps...)
		Near(t, what, got, c.want, 0.005)
	}
	if _, s := after("generic", applied, phase{0, 600}); s.Active() {
		t.Error("a brake that is released and charged still costs time")
	}
}

func TestLocomotiveBrakeBailOffAndCutOut(t *testing.T) {
	s := New(Train(t, `vehicles:
- {type: traxx, brake: {max_force_kn: 100}}
- {type: tank, brake: {max_force_kn: 20}}
- {type: tank, brake: {cut_out: true}}`))
	Near(t, "the locomotive's alone", s.Force(&Application{Locomotive: 0.5}, false, 10), 50e3, 1)
	a := reduced(150)
	s.Settle(a)
	Near(t, "all", s.Force(&a, false, 10), 120e3, 1)
	Near(t, "under power", s.Force(&a, true, 10), 20e3, 1)
	a.BailOff = true
	Near(t, "bailed off", s.Force(&a, false, 10), 20e3, 1)
}
