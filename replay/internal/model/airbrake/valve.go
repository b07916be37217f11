package airbrake

// How one vehicle's brake answers to an order: a change at the driver's brake valve that has come along the pipe.

import "github.com/drawbar-rail/drawbar/train"

// valve is the brake equipment of one vehicle: its control valve, reservoir and cylinder.
type valve struct {
	delay      [modeCount]float64 // s that an order of each mode takes to arrive
	pipeLag    float64            // s that the pipe adds to a time constant here
	powered    bool               // the vehicle is a locomotive
	brakeForce float64            // N in full service
	shoes      int                // an index in shoeKinds
	valveState
}

// shoeKinds lists the kinds of brake shoe. The first, with no name, has a friction that does not change with speed.
var shoeKinds = [...]train.Shoes{"", train.IronShoes, train.CompositeShoes}

// valveState is the part of a valve that changes.
type valveState struct {
	// order is the index of the last order to have arrived.
	order int
	// deficit is how far the reservoir is below the charged pressure, in Pa.
	deficit float64
	// deficitAtApplication is what the deficit was when the brake was applied. A brake that is applied again before
	// it has recharged answers only to the fall of the pipe beyond that.
	deficitAtApplication float64
	// cylinder is the pressure, as a share of full service.
	cylinder float64

	// Under the present order the cylinder goes toward cylinderTarget. releasing is set while a brake with direct
	// release is released. The reservoir then recharges, and the deficit goes toward deficitTarget.
	cylinderTarget, deficitTarget float64
	filling, recharging           lag
	releasing                     bool
}

// released is the state of a valve with an empty cylinder and a charged reservoir.
// The cylinder is already at its target, so any time constant above zero would do in place of the 1 s.
var released = valveState{filling: lagOf(1)}

// A lag never quite reaches its target, so within these margins it counts as having done so.
const (
	emptyCylinder    = 1e-3 // share of full service
	chargedReservoir = 1 * train.Kilopascal
)

// receive takes the newest order that has arrived in the dt seconds up to now.
// It advances the valve to that arrival, and returns the seconds that remain.
func (v *valve) receive(brake *train.AirBrake, orders []order, now, dt float64) float64 {
	// Search from the newest, since an emergency overtakes a service application.
	for k := len(orders) - 1; k > v.order; k-- {
		sinceArrival := now - orders[k].time - v.delay[orders[k].mode]
		if sinceArrival > 0 {
			v.advance(max(dt-sinceArrival, 0))
			if orders[v.order].mode == release {
				v.deficitAtApplication = v.deficit
			}
			v.order = k
			v.obey(brake, &orders[k])
			return min(dt, sinceArrival)
		}
	}
	return dt
}

// obey sets the targets and the lags for an order that has just arrived.
func (v *valve) obey(brake *train.AirBrake, o *order) {
	v.cylinderTarget = 0
	v.releasing = false
	timeConstant := brake.Release
	switch {
	case o.mode == emergency:
		v.cylinderTarget = brake.EmergencyCylinder / brake.FullCylinder
		v.deficit = brake.FullReduction
		timeConstant = brake.EmergencyFill
	case brake.GraduatedRelease:
		// A control reservoir remembers the charged pressure, so the cylinder always answers to the whole fall.
		v.cylinderTarget = min(o.reduction/brake.FullReduction, 1)
		v.deficit = 0
		if v.cylinderTarget > v.cylinder {
			timeConstant = brake.Fill
		}
		timeConstant += v.pipeLag
	case o.mode == service:
		// Reservoir and cylinder equalise at a pressure in proportion to the reservoir's.
		available := brake.FullReduction * (1 - v.deficitAtApplication/brake.Charge)
		drawn := min(max(o.reduction-v.deficitAtApplication, 0), available)
		v.cylinderTarget = drawn / brake.FullReduction
		v.deficit = v.deficitAtApplication + drawn
		timeConstant = brake.Fill + v.pipeLag
	default:
		// This is the release of a brake with direct release.
		v.releasing = true
		v.deficitTarget = o.reduction
		v.recharging = lagOf(brake.Recharge + v.pipeLag)
	}
	v.filling = lagOf(timeConstant)
}

// advance lets dt seconds pass under the present order.
func (v *valve) advance(dt float64) {
	v.cylinder = v.cylinderTarget + (v.cylinder-v.cylinderTarget)*v.filling.remainingAfter(dt)
	if v.cylinderTarget == 0 && v.cylinder < emptyCylinder {
		v.cylinder = 0
	}
	if !v.releasing {
		return
	}
	if v.deficit > v.deficitTarget+chargedReservoir {
		v.deficit = v.deficitTarget + (v.deficit-v.deficitTarget)*v.recharging.remainingAfter(dt)
	} else if v.deficitTarget < Sensitivity {
		v.deficit = 0
	}
}

// lag is a first-order lag. It caches its result for the last time step, since most steps are alike.
type lag struct {
	timeConstant float64 // s
	step         float64 // s
	remaining    float64 // the share of a difference that remains after the step
}

func lagOf(timeConstant float64) lag { return lag{timeConstant: timeConstant, remaining: 1} }

// remainingAfter gives the share of a difference that remains after dt seconds, exp(−x) with x = dt/timeConstant.
// It takes that as 1/(1 + x + x²/2 + x³/6), which is cheap, and never passes the target.
func (l *lag) remainingAfter(dt float64) float64 {
	if dt != l.step {
		x := dt / l.timeConstant
		l.step = dt
		l.remaining = 1 / (1 + x*(1+x*(0.5+x*(1.0/6))))
	}
	return l.remaining
}
