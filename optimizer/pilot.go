package optimizer

import (
	"context"
	"fmt"
	"math"

	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// pilot works the handles of the coupler model as the speed regulator asks: dynamic brake first, and air for the rest.
type pilot struct {
	regulator
	cautions []Caution
	// most, if given, is the highest notch to use. The target is then a ceiling.
	most func(train.State) float64
	// holdBack, if given, points to the least braking to use, in m/s².
	holdBack *float64

	handles  replay.Handles
	decided  float64 // when the handles were last set
	air      float64 // the share of full service that is thought to be acting
	lacking  float64 // and the share that the reservoirs lack
	stopping bool
}

func (p *pilot) drive(now train.State) replay.Handles {
	const interval = 0.5 // s
	if now.Time > 0 && now.Time < p.decided+interval {
		return p.handles
	}
	body, consist, brake := p.body, p.body.Consist, &p.body.Consist.AirBrake
	dt, caution := now.Time-p.decided, cautionAt(p.cautions, now.Along)
	lag := brake.Fill + p.pipeLag() + consist.Length()/2/brake.ServiceWave
	applied, following := max(p.handles.Brake-p.lacking, 0), lag
	if applied == 0 {
		following = brake.Release
	}
	p.decided, p.air = now.Time, p.air+(applied-p.air)*(1-math.Exp(-dt/following))
	fullAir := 1.0
	for i := range consist.Vehicles {
		fullAir += consist.Vehicles[i].BrakeForce * consist.Vehicles[i].Shoes.Grip(now.Speed)
	}
	traction, _ := body.MaxTraction(now.Speed)
	dynamic, _ := body.MaxDynamicBrake(now.Speed)
	if !body.Supplied(now.Along) {
		traction, dynamic = 0, 0
	}
	traction, dynamic = traction*caution.Traction, dynamic*caution.DynamicBrake

	// Each control answers late, so each is set for where the train will be by then.
	load := p.load(now.Along, now.Speed)
	present := consist.Effort(p.handles.Notch, now.Speed)
	ahead := func(lead, effort float64) float64 {
		meanAir := applied + (p.air-applied)*(1-math.Exp(-lead/lag))*lag/lead
		acceleration := (effort - load - meanAir*fullAir) / body.Inertia
		if acceleration < 0 {
			lead = min(lead, -now.Speed/acceleration)
		}
		force := p.force(now.Along+lead*(now.Speed+acceleration*lead/2), now.Speed+acceleration*lead)
		if p.holdBack != nil && *p.holdBack > 0 {
			return min(force, -*p.holdBack*body.Inertia)
		}
		return force
	}
	const driveLead, slack = 2.0, 1.5 * train.KMH // s; below the target before a release
	target, _ := p.at(now.Along)
	unpowered := min(present, 0) // power would be shut off before any air was used
	force, braking := ahead(driveLead, present), -min(ahead(lag, unpowered), ahead(lag/2, unpowered), ahead(driveLead, unpowered))
	slowed := now.Speed < target-slack || braking < 0 && now.Speed < target
	lasting := dynamic
	// As far as the dynamic brake can stand in while the air builds up, braking has only the drive's lag.
	blended := max(lag*(1-dynamic/(consist.MaxDeceleration*body.Inertia)), 2*driveLead)
	if needed, stopping := p.toStop(now, blended, (p.air*fullAir+load-unpowered)/body.Inertia); stopping {
		braking, slowed = needed*body.Inertia-load, false
		fading, _ := body.MaxDynamicBrake(now.Speed - needed*lag)
		force, lasting = -max(braking, 0), min(dynamic, fading)
	} else if now.Speed < target && p.nearStop(now, 3*lag) {
		braking = min(braking, 0) // an application now could not be taken back in time
	}
	p.setAir((braking-lasting)/fullAir, dynamic/fullAir, dt, slowed)
	// The dynamic brake gives way to the air, but power is never set against it.
	effort := min(force+p.air*fullAir, max(force, 0), traction)
	if p.handles.Brake > 0 {
		effort = min(effort, 0)
	}
	notch, _ := consist.NotchFor(0.9999*max(effort, -dynamic), now.Speed)
	if p.most != nil {
		notch = min(notch, p.most(now))
	}
	if lowest, top := consist.Notches(); caution.Sweep > 0 && body.Supplied(now.Along) {
		step := float64(max(top, -lowest)) * dt / caution.Sweep
		notch = min(max(notch, p.handles.Notch-step), p.handles.Notch+step)
	}
	p.handles.Notch = notch
	return p.handles
}

// nearStop reports whether the braking for the run's stop is due within a time.
func (p *pilot) nearStop(now train.State, time float64) bool {
	end := p.target[len(p.target)-1]
	_, planned := p.at(end.Along)
	return end.Speed == 0 && now.Speed*now.Speed >= -2*planned*(end.Along-now.Along-now.Speed*time)
}

// toStop gives the deceleration that ends a run at its stop, once it is time to brake for that, from the one now acting.
// It errs on the light side, since a brake can always be deepened and perhaps not eased.
func (p *pilot) toStop(now train.State, lag, acting float64) (needed float64, stopping bool) {
	const light, crept = 0.92, 0.3 // a share; m/s
	end := p.target[len(p.target)-1]
	_, planned := p.at(end.Along)
	left, square := max(end.Along-now.Along, 1), now.Speed*now.Speed
	p.stopping = now.Speed > crept && (p.stopping || p.nearStop(now, lag))
	if needed = square / (2 * left); left > 2.5*now.Speed*lag {
		// v² = 2·a·left − 2·v·lag·(a − acting), for a brake that closes on a with that lag.
		needed = (square - 2*now.Speed*lag*acting) / (2 * (left - now.Speed*lag))
	} else if acting < needed {
		needed = min(needed*needed/max(acting, needed/2), max(needed, -planned)) // too near for that, which would overshoot
	}
	return light * needed, p.stopping
}

// setAir takes the share of full service that is wanted beside the dynamic brake, that brake's own share,
// and whether the train has slowed enough. A brake that cannot be eased is left on until it has, and for as long
// as easing the dynamic brake will do instead. Applied again before it has recharged, it needs a deeper reduction.
func (p *pilot) setAir(wanted, dynamic, dt float64, slowed bool) {
	brake, handle := &p.body.Consist.AirBrake, &p.handles.Brake
	least := 20 * train.Kilopascal / brake.FullReduction // the valves pass over less
	applied := max(*handle-p.lacking, 0)
	switch {
	case wanted > applied && wanted > least/4:
		*handle = min(max(wanted, least)+p.lacking, 1)
	case *handle == 0:
		p.lacking *= math.Exp(-dt / (brake.Recharge + p.pipeLag()))
	case brake.GraduatedRelease && wanted > 0:
		*handle = max(wanted, least)
	case brake.GraduatedRelease:
		*handle = 0
	case slowed && wanted+dynamic < applied/2 && p.air > 0.7*applied: // not before it has taken hold
		*handle, p.lacking = 0, *handle
	}
}

// pipeLag is that of the middle of the train.
func (p *pilot) pipeLag() float64 {
	consist := p.body.Consist
	return consist.AirBrake.PipeLag(consist.Length()/2, consist.Length()) / float64(len(consist.Groups()))
}

// run drives the coupler model from a state to the end of the target.
func (p *pilot) run(ctx context.Context, start train.State) (*replay.Result, error) {
	const nearEnough, patience = 30.0, 300.0 // m short of a stop; s without headway
	body, end := p.body, p.target[len(p.target)-1]
	s, err := replay.NewSimulation(p.drive, body.Track, body.Consist, body.Track.Position(start.Along), replay.Options{StartSpeed: start.Speed})
	if err != nil {
		return nil, err
	}
	for steps, headway := 1, start; ; steps++ {
		running, err := s.StepContext(ctx)
		if err != nil {
			return nil, err
		}
		if !running {
			break
		}
		now := s.State()
		if now.Along > headway.Along+1 {
			headway = now
		}
		if steps%replay.StepsPerSecond != 0 {
			continue
		}
		if now.Along >= end.Along || end.Speed == 0 && now.Along > max(end.Along-nearEnough, (start.Along+end.Along)/2) && now.Speed < 0.1 {
			break
		}
		if now.Time > headway.Time+patience {
			return nil, fmt.Errorf("in the coupler model the train comes to a stand at km %.3f", body.Track.Position(now.Along)/train.Kilometre)
		}
	}
	return s.ResultContext(ctx)
}

// Replay drives the coupler model by the card, with the lags of the locomotives and the air brake.
// The driver leaves the card only to win back speed that the air brake, being slow to release, has taken beyond the card's.
func (c *Card) Replay(body *train.Body) (*replay.Result, error) {
	return c.ReplayContext(context.Background(), body)
}

// ReplayContext is [Card.Replay], but stops with the context's error when that ends.
func (c *Card) ReplayContext(ctx context.Context, body *train.Body) (*replay.Result, error) {
	const lead, noticed = 2.0, 0.5 * train.KMH // s by which the controller is moved early; speed below the card's
	p, card, overbraked := &pilot{regulator: regulator{body, c.Ceiling}}, regulator{body, c.Run.States()}, false
	p.most = func(now train.State) float64 {
		wanted, _ := card.at(now.Along)
		notch := float64(c.notchAt(now.Along + lead*now.Speed))
		if overbraked = now.Speed < wanted-noticed && (overbraked || p.air > 0.02); overbraked {
			recovering, _ := body.Consist.NotchFor(card.force(now.Along, now.Speed), now.Speed)
			return max(notch, recovering)
		}
		return notch
	}
	return p.run(ctx, c.Run[0].State)
}
