package airbrake

// The brake of a whole train: the orders in its pipe, and the force that its cylinders give.
// An order is a change at the driver's brake valve, on its way along the pipe to each vehicle's valve.

import (
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

// Application is what the driver asks of the brakes.
type Application struct {
	// Reduction is how far the pipe at the lead locomotive is below its charged pressure, in Pa.
	Reduction float64
	Emergency bool
	// Locomotive is the locomotives' own brake, as a share of full service.
	Locomotive float64
	// BailOff keeps the train's brake off the locomotives.
	BailOff bool
}

// Sensitivity is the least change in the pipe's pressure that applies a released brake, or releases an applied one.
// The figure is a judgement, not a measured value.
const Sensitivity = 20 * train.Kilopascal

const (
	// leastChange is the smallest change of the reduction that makes a new order. It keeps the orders few.
	leastChange = 2 * train.Kilopascal
	// settlingTime, in s, is far longer than any of the brake's lags.
	settlingTime = 1e5
	// rechargeStep is the time step, in s, while only the reservoirs change. They take minutes to fill.
	rechargeStep = 4.0
)

// mode is the kind of an order. Each kind travels along the pipe at its own speed.
type mode int

const (
	release mode = iota
	service
	emergency
	modeCount
)

// order is a change at the driver's brake valve.
type order struct {
	time      float64 // s, on the pipe's clock
	reduction float64 // Pa
	mode      mode
}

// System is the state of a train's brake. It costs nothing to advance while it is released and charged.
type System struct {
	brake  *train.AirBrake
	valves []valve // one a vehicle
	// hasBrakedWagons says that some wagon has a brake.
	// Only then is the train's brake kept off locomotives that are in traction or dynamic brake.
	hasBrakedWagons bool
	pipe
}

// pipe is the state of the brake, apart from its valves.
type pipe struct {
	active  bool    // a cylinder holds air, a reservoir lacks it, or an order is on its way
	applied bool    // a cylinder holds air
	time    float64 // s since the brake became active
	pending float64 // s by which the valves' state is older than time
	// orders starts with the oldest that any valve still obeys.
	orders []order
	// extremeReduction is the deepest reduction since the brake was applied, or the smallest since it was released, in
	// Pa. A brake with direct release changes mode when the pipe moves back from it by Sensitivity.
	extremeReduction float64
}

// New gives a brake that is released and charged.
func New(consist *train.Consist) *System {
	isBrakedWagon := func(v train.Vehicle) bool { return !v.Powered() && v.BrakeForce > 0 }
	s := &System{
		brake:           &consist.AirBrake,
		valves:          valvesOf(consist),
		hasBrakedWagons: slices.ContainsFunc(consist.Vehicles, isBrakedWagon),
	}
	s.Settle(Application{})
	return s
}

// Settle puts the brake where it would be after a long time under an application.
func (s *System) Settle(a Application) {
	// The zero order is a full release, which every valve starts by obeying.
	s.pipe = pipe{orders: append(s.orders[:0], order{})}
	for i := range s.valves {
		s.valves[i].valveState = released
	}
	s.Advance(a, settlingTime)
}

// Applied reports whether any cylinder holds air.
func (s *System) Applied() bool { return s.applied }

// Active reports whether the brake is anything but released and charged.
func (s *System) Active() bool { return s.active }

// Advance lets dt seconds pass under an application.
func (s *System) Advance(a Application, dt float64) {
	s.addOrder(a, s.time)
	s.advanceValves(dt)
}

// AdvanceToMidstep goes from the middle of one step of dt seconds to the middle of the next.
// The application takes effect halfway, where the next step begins.
// The force in the middle of a step is the best single figure for that step.
func (s *System) AdvanceToMidstep(a Application, dt float64) {
	s.addOrder(a, s.time+dt/2)
	s.advanceValves(dt)
}

// addOrder sends an order along the pipe if the application differs enough from the last order.
func (s *System) addOrder(a Application, now float64) {
	last := s.orders[len(s.orders)-1]
	next := order{time: now, reduction: max(a.Reduction, 0), mode: last.mode}
	switch {
	case a.Emergency:
		next.mode = emergency
		next.reduction = s.brake.Charge
	case s.brake.GraduatedRelease:
		next.mode = service
		// The brake releases below half of Sensitivity, and applies again only at the whole of it.
		if next.reduction < Sensitivity/2 || last.mode == release && next.reduction < Sensitivity {
			next.mode = release
			next.reduction = 0
		}
	case last.mode == release:
		s.extremeReduction = min(s.extremeReduction, next.reduction)
		if next.reduction >= s.extremeReduction+Sensitivity {
			next.mode = service
		} else if !s.active {
			return
		}
	case next.reduction <= s.extremeReduction-Sensitivity || next.reduction == 0:
		next.mode = release // a direct-release brake comes right off at any clear rise of the pipe
	default:
		// A direct-release brake cannot be eased, so a small rise of the pipe changes nothing.
		next.reduction = max(next.reduction, s.extremeReduction)
	}
	if next.mode != last.mode || math.Abs(next.reduction-last.reduction) >= leastChange {
		s.orders = append(s.orders, next)
		s.active = true
		if next.mode != release || last.mode != release {
			s.extremeReduction = next.reduction
		}
	}
}

// advanceValves lets dt seconds pass at every valve.
func (s *System) advanceValves(dt float64) {
	if !s.active {
		return
	}
	s.time += dt
	s.pending += dt
	// While only the reservoirs change, the time is saved up and passed to the valves in longer steps.
	if !s.applied && s.onlyReleaseRemains() && s.pending < rechargeStep {
		return
	}
	applied, depleted := false, false
	oldestObeyed := len(s.orders) - 1
	for i := range s.valves {
		v := &s.valves[i]
		remaining := s.pending
		if v.order+1 < len(s.orders) {
			remaining = v.receive(s.brake, s.orders, s.time, remaining)
		}
		v.advance(remaining)
		applied = applied || v.cylinder > 0
		depleted = depleted || v.deficit > 0
		oldestObeyed = min(oldestObeyed, v.order)
	}
	s.applied = applied
	s.pending = 0
	if oldestObeyed > 0 {
		s.orders = slices.Delete(s.orders, 0, oldestObeyed)
		for i := range s.valves {
			s.valves[i].order -= oldestObeyed
		}
	}
	s.active = applied || depleted || !s.onlyReleaseRemains()
	if !s.active {
		s.time = 0
		s.orders[0].time = 0
	}
}

// onlyReleaseRemains reports whether the last order was a release, and has reached every valve.
func (s *System) onlyReleaseRemains() bool { return len(s.orders) == 1 && s.orders[0].mode == release }

// Cylinder is a vehicle's cylinder pressure as a share of full service. outOfIdle says that the locomotives are in
// traction or dynamic brake: the train's brake is then kept off them, except in emergency.
func (s *System) Cylinder(vehicle int, a *Application, outOfIdle bool) float64 {
	v := &s.valves[vehicle]
	switch {
	case !v.powered:
		return v.cylinder
	case a.BailOff || outOfIdle && s.hasBrakedWagons && !a.Emergency:
		return a.Locomotive
	}
	return max(v.cylinder, a.Locomotive)
}

// Force is the whole train's brake force at a speed, in N. outOfIdle is as for [System.Cylinder].
func (s *System) Force(a *Application, outOfIdle bool, speed float64) float64 {
	if !s.applied && a.Locomotive == 0 {
		return 0
	}
	return s.Forces(a, outOfIdle, speed, 1, 0, nil)
}

// Forces is [System.Force] times a gain, plus an extra share of every vehicle's full brake force.
// It also writes each vehicle's force into forces, unless that is nil.
func (s *System) Forces(a *Application, outOfIdle bool, speed, gain, extra float64, forces []float32) (total float64) {
	var friction [len(shoeKinds)]float64
	for k, shoes := range shoeKinds {
		friction[k] = gain * shoes.Grip(speed)
	}
	for i := range s.valves {
		v := &s.valves[i]
		force := v.brakeForce * (friction[v.shoes]*s.Cylinder(i, a, outOfIdle) + extra)
		total += force
		if i < len(forces) {
			forces[i] = float32(force)
		}
	}
	return total
}
