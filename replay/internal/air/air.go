// Package air is the automatic brake of a train: orders that travel along the pipe from each locomotive that vents it,
// and a valve, a reservoir and a cylinder on every vehicle.
package air

import (
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

// Application is what the driver asks of the brakes.
type Application struct {
	// Reduction is how far the pipe at the lead locomotive is below its charge.
	Reduction float64
	Emergency bool
	// Locomotive is the locomotives' own brake, as a share of full service. BailOff keeps the train's brake off them.
	Locomotive float64
	BailOff    bool
}

// Sensitivity is the least change in the pipe that applies a released brake, or releases an applied one.
const Sensitivity = 20 * train.Kilopascal

type mode int

const (
	release mode = iota
	service
	emergency
	modes
)

// order is a change at the driver's valve.
type order struct {
	time, reduction float64
	mode            mode
}

// System is the state of a train's brake. It costs nothing while it is released and charged.
type System struct {
	brake  *train.AirBrake
	valves []valve
	hauls  bool // there are braked wagons, so that the locomotives can do without their own brake
	pipe
}

// pipe is the state of the brake, but for that of its valves.
type pipe struct {
	// awake says that a cylinder holds air or a reservoir lacks it, and applied that a cylinder does.
	awake, applied bool
	// The valves are behind the time by owed.
	time, owed float64
	orders     []order
	furthest   float64 // the deepest reduction since the brake was applied, or the least since it was released
}

// New gives a brake that is released and charged.
func New(consist *train.Consist) *System {
	s := &System{brake: &consist.AirBrake, valves: valvesOf(consist)}
	s.hauls = slices.ContainsFunc(consist.Vehicles, func(v train.Vehicle) bool { return !v.Powered() && v.BrakeForce > 0 })
	s.Settle(Application{})
	return s
}

// Settle puts the brake where it would be after a long time under an application.
func (s *System) Settle(a Application) {
	s.pipe = pipe{orders: append(s.orders[:0], order{})}
	for i := range s.valves {
		s.valves[i].state = released
	}
	const long = 1e5 // s
	s.Advance(a, long)
}

// Moment is the state of a brake. The zero value is one that is released and charged.
type Moment struct {
	pipe
	valves []state
}

// take makes the pipe a copy of another, in its own memory.
func (p *pipe) take(other *pipe) {
	*p, p.orders = *other, p.orders[:0]
	p.orders = append(p.orders, other.orders...)
}

// Keep copies the present state into a moment, and reuses its memory.
func (s *System) Keep(m *Moment) {
	m.take(&s.pipe)
	m.valves = m.valves[:0]
	for i := 0; i < len(s.valves) && s.awake; i++ {
		m.valves = append(m.valves, s.valves[i].state)
	}
}

// Resume takes up a moment of a train with as many vehicles.
func (s *System) Resume(m *Moment) {
	if !m.awake {
		s.Settle(Application{})
		return
	}
	s.take(&m.pipe)
	for i := range s.valves {
		s.valves[i].state = m.valves[i]
	}
}

// Applied reports whether any cylinder holds air.
func (s *System) Applied() bool { return s.applied }

// Awake reports whether any cylinder holds air or any reservoir lacks it.
func (s *System) Awake() bool { return s.awake }

// Advance lets time pass under an application.
func (s *System) Advance(a Application, dt float64) {
	s.listen(a, s.time)
	s.pass(dt)
}

// Leap goes from the middle of one step to the middle of the next, which begins with an application.
func (s *System) Leap(a Application, dt float64) {
	s.listen(a, s.time+dt/2)
	s.pass(dt)
}

func (s *System) pass(dt float64) {
	if !s.awake {
		return
	}
	// For minutes after a release only the reservoirs change, and so slowly that long steps will do.
	const longestOwed = 4.0 // s
	s.time += dt
	if s.owed += dt; !s.applied && len(s.orders) == 1 && s.orders[0].mode == release && s.owed < longestOwed {
		return
	}
	applied, spent, oldest := false, false, len(s.orders)-1
	for i := range s.valves {
		v, dt := &s.valves[i], s.owed
		if v.order+1 < len(s.orders) {
			dt = v.receive(s.brake, s.orders, s.time, dt)
		}
		v.follow(dt)
		applied, spent, oldest = applied || v.cylinder > 0, spent || v.spent > 0, min(oldest, v.order)
	}
	s.applied, s.owed = applied, 0
	if oldest > 0 {
		s.orders = slices.Delete(s.orders, 0, oldest)
		for i := range s.valves {
			s.valves[i].order -= oldest
		}
	}
	if s.awake = applied || spent || len(s.orders) > 1 || s.orders[0].mode != release; !s.awake {
		s.time, s.orders[0].time = 0, 0
	}
}

// listen turns the pipe's pressure into orders.
func (s *System) listen(a Application, now float64) {
	const least = 2 * train.Kilopascal // a smaller change is no new order
	last := s.orders[len(s.orders)-1]
	next := order{now, max(a.Reduction, 0), last.mode}
	switch {
	case a.Emergency:
		next.mode, next.reduction = emergency, s.brake.Charge
	case s.brake.GraduatedRelease:
		if next.mode = service; next.reduction < Sensitivity/2 || last.mode == release && next.reduction < Sensitivity {
			next.mode, next.reduction = release, 0
		}
	case last.mode == release:
		if s.furthest = min(s.furthest, next.reduction); next.reduction >= s.furthest+Sensitivity {
			next.mode = service
		} else if !s.awake {
			return
		}
	case next.reduction <= s.furthest-Sensitivity || next.reduction == 0:
		next.mode = release
	default:
		next.reduction = max(next.reduction, s.furthest)
	}
	if next.mode != last.mode || math.Abs(next.reduction-last.reduction) >= least {
		if s.orders, s.awake = append(s.orders, next), true; next.mode != release || last.mode != release {
			s.furthest = next.reduction
		}
	}
}

// Cylinder is a vehicle's cylinder pressure as a share of full service. A locomotive that is working,
// in traction or dynamic brake, is bailed off except in emergency.
func (s *System) Cylinder(vehicle int, a *Application, working bool) float64 {
	v := &s.valves[vehicle]
	switch {
	case !v.powered:
		return v.cylinder
	case a.BailOff || working && s.hauls && !a.Emergency:
		return a.Locomotive
	}
	return max(v.cylinder, a.Locomotive)
}

// Force is the train's brake force at a speed.
func (s *System) Force(a *Application, working bool, speed float64) float64 {
	if !s.applied && a.Locomotive == 0 {
		return 0
	}
	return s.Forces(a, working, speed, 1, 0, nil)
}

// Forces is Force times a gain, plus a further share of every vehicle's brake force. It writes each vehicle's into forces, unless that is nil.
func (s *System) Forces(a *Application, working bool, speed, gain, further float64, forces []float32) (total float64) {
	var grips [len(shoeKinds)]float64
	for k, shoes := range shoeKinds {
		grips[k] = gain * shoes.Grip(speed)
	}
	for i := range s.valves {
		v := &s.valves[i]
		force := v.brakeForce * (grips[v.shoes]*s.Cylinder(i, a, working) + further)
		if total += force; i < len(forces) {
			forces[i] = float32(force)
		}
	}
	return total
}
