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

	// Under the present order the cylinder goes toward target, and in a direct release spent goes toward floor.
	target, floor       float64
	filling, recharging lag
	releasing           bool
}

// lag is a first-order lag. It remembers the share of a difference that remained after the last step, since most steps are alike.
type lag struct{ constant, step, remaining float64 }

// after takes exp(−x) as 1/(1 + x + x²/2 + x³/6): cheap, and never past the target.
func (l *lag) after(dt float64) float64 {
	if dt != l.step {
		x := dt / l.constant
		l.step, l.remaining = dt, 1/(1+x*(1+x*(0.5+x*(1.0/6))))
	}
	return l.remaining
}

func lagOf(constant float64) lag { return lag{constant, 0, 1} }

// released is the state of a valve that is charged.
var released = state{filling: lagOf(1)}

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

// receive takes the newest order that has arrived in the dt that ends now, and gives the time that has passed since.
func (v *valve) receive(b *train.AirBrake, orders []order, now, dt float64) float64 {
	for k := len(orders) - 1; k > v.order; k-- { // from the newest, since an emergency overtakes a service application
		if since := now - orders[k].time - v.delay[orders[k].mode]; since > 0 {
			if v.follow(max(dt-since, 0)); orders[v.order].mode == release {
				v.lacked = v.spent
			}
			v.order = k
			v.obey(b, &orders[k])
			return min(dt, since)
		}
	}
	return dt
}

func (v *valve) obey(b *train.AirBrake, o *order) {
	v.target, v.releasing = 0, false
	constant := b.Release
	switch {
	case o.mode == emergency:
		v.target, constant, v.spent = b.EmergencyCylinder/b.FullCylinder, b.EmergencyFill, b.FullReduction
	case b.GraduatedRelease:
		// A control reservoir remembers the charge, so the cylinder always answers to the whole fall.
		if v.target, v.spent = min(o.reduction/b.FullReduction, 1), 0; v.target > v.cylinder {
			constant = b.Fill
		}
		constant += v.pipeLag
	case o.mode == service:
		// Reservoir and cylinder equalise at a pressure in proportion to the reservoir's.
		drawn := min(max(o.reduction-v.lacked, 0), b.FullReduction*(1-v.lacked/b.Charge))
		v.target, constant, v.spent = drawn/b.FullReduction, b.Fill+v.pipeLag, v.lacked+drawn
	default:
		v.releasing, v.floor, v.recharging = true, o.reduction, lagOf(b.Recharge+v.pipeLag)
	}
	v.filling = lagOf(constant)
}

func (v *valve) follow(dt float64) {
	const emptied, charged = 1e-3, 1 * train.Kilopascal
	if v.cylinder = v.target + (v.cylinder-v.target)*v.filling.after(dt); v.target == 0 && v.cylinder < emptied {
		v.cylinder = 0
	}
	switch {
	case !v.releasing:
	case v.spent > v.floor+charged:
		v.spent = v.floor + (v.spent-v.floor)*v.recharging.after(dt)
	case v.floor < Sensitivity:
		v.spent = 0
	}
}
