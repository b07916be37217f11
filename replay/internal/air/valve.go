package air

import (
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

// valve is the brake equipment of one vehicle.
type valve struct {
	// delay is how long an order of each mode takes to arrive, and pipeLag what the pipe adds to a time constant here.
	delay   [modes]float64
	pipeLag float64
	powered bool
	// brakeForce is the vehicle's, and shoes their index in shoeKinds.
	brakeForce float64
	shoes      int
	state
}

var shoeKinds = [...]train.Shoes{"", train.IronShoes, train.CompositeShoes}

type state struct {
	order int // the last to have arrived
	// spent is how far the reservoir is below the charge, and lacked what it was when the brake was applied:
	// a brake that is applied again before it has recharged answers only to the fall beyond that.
	spent, lacked float64
	cylinder      float64 // a share of full service
}

// vent is a place where the pipe is worked, some time after the driver's valve.
type vent struct{ place, delay float64 }

func valvesOf(consist *train.Consist) []valve {
	places, length := make([]float64, len(consist.Vehicles)), 0.0
	for i := range places {
		places[i] = length + consist.Vehicles[i].Length/2
		length += consist.Vehicles[i].Length
	}
	vents := ventsOf(consist, places)
	b, valves := &consist.AirBrake, make([]valve, len(places))
	for i, place := range places {
		v, vehicle := &valves[i], &consist.Vehicles[i]
		v.powered, v.brakeForce, v.shoes = vehicle.Powered(), vehicle.BrakeForce, max(slices.Index(shoeKinds[:], vehicle.Shoes), 0)
		for m, speed := range [modes]float64{release: b.ReleaseWave, service: b.ServiceWave, emergency: b.EmergencyWave} {
			v.delay[m] = math.Inf(1)
			for _, from := range vents {
				v.delay[m] = min(v.delay[m], from.delay+math.Abs(place-from.place)/speed)
			}
		}
		// Between two vents each serves half of the pipe.
		switch behind := firstBehind(vents, place); behind {
		case 0:
			v.pipeLag = b.PipeLag(vents[0].place-place, vents[0].place)
		case len(vents):
			v.pipeLag = b.PipeLag(place-vents[behind-1].place, length-vents[behind-1].place)
		default:
			v.pipeLag = b.PipeLag(place-vents[behind-1].place, (vents[behind].place-vents[behind-1].place)/2)
		}
	}
	return valves
}

func ventsOf(consist *train.Consist, places []float64) (vents []vent) {
	for number, g := range consist.Groups() {
		switch {
		case number == 0 && g.Last < g.First:
			vents = append(vents, vent{place: places[0]}) // a cab car
		case number == 0:
			vents = append(vents, vent{place: places[g.First]})
		case !consist.Vehicles[g.First].NoVent && places[g.First] > vents[len(vents)-1].place:
			vents = append(vents, vent{places[g.First], consist.Vehicles[g.First].RemoteDelay})
		}
	}
	return vents
}

func firstBehind(vents []vent, place float64) (index int) {
	for index < len(vents) && vents[index].place <= place {
		index++
	}
	return index
}

// advance covers the dt that ends now.
func (v *valve) advance(b *train.AirBrake, orders []order, now, dt float64) {
	for k := len(orders) - 1; k > v.order; k-- { // from the newest, since an emergency overtakes a service application
		if since := now - orders[k].time - v.delay[orders[k].mode]; since > 0 {
			v.follow(b, &orders[v.order], max(dt-since, 0))
			if orders[v.order].mode == release {
				v.lacked = v.spent
			}
			v.order, dt = k, min(dt, since)
			break
		}
	}
	v.follow(b, &orders[v.order], dt)
}

func (v *valve) follow(b *train.AirBrake, o *order, dt float64) {
	const emptied, charged = 1e-3, 1 * train.Kilopascal
	target, lag := 0.0, b.Release
	switch {
	case o.mode == emergency:
		target, lag, v.spent = b.EmergencyCylinder/b.FullCylinder, b.EmergencyFill, b.FullReduction
	case b.GraduatedRelease:
		// A control reservoir remembers the charge, so the cylinder always answers to the whole fall.
		if target, v.spent = min(o.reduction/b.FullReduction, 1), 0; target > v.cylinder {
			lag = b.Fill
		}
		lag += v.pipeLag
	case o.mode == service:
		// Reservoir and cylinder equalise at a pressure in proportion to the reservoir's.
		drawn := min(max(o.reduction-v.lacked, 0), b.FullReduction*(1-v.lacked/b.Charge))
		target, lag, v.spent = drawn/b.FullReduction, b.Fill+v.pipeLag, v.lacked+drawn
	case v.spent > o.reduction+charged:
		v.spent = approach(v.spent, o.reduction, dt, b.Recharge+v.pipeLag)
	case o.reduction < Sensitivity:
		v.spent = 0
	}
	if v.cylinder = approach(v.cylinder, target, dt, lag); target == 0 && v.cylinder < emptied {
		v.cylinder = 0
	}
}

// approach is a first-order lag, with exp(−x) taken as 1/(1 + x + x²/2 + x³/6): cheap, and never past the target.
func approach(value, target, dt, lag float64) float64 {
	if value == target {
		return target
	}
	cube := lag * lag * lag // x = dt/lag is multiplied out, which saves a division
	return target + (value-target)*cube/(cube+dt*(lag*lag+dt*(0.5*lag+dt*(1.0/6))))
}
