package demo

import (
	"math"
	"slices"
	"sort"

	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// How the simulated drivers drive. The values are invented, and describe no real driver.
const (
	stoppingDistance = 25.0  // m before a station, at which the driver shuts off and brakes to a stop
	dwellTime        = 150.0 // s from the start of that braking until the train leaves again
	holdingBrake     = 0.25  // share of the full air brake at a station

	lookAhead      = 6.0               // s of running that the driver looks ahead
	correctionTime = 20.0              // s in which the driver means to make up an error in speed
	notchDeadBand  = 0.008             // m/s²; another notch must be this much nearer the wanted acceleration
	brakeDeadBand  = 4 * notchDeadBand // m/s²; the air brake is used only if more braking than this is lacking

	pauseNotchingUp   = 5.0  // s before a move of the controller to a higher notch
	pauseNotchingDown = 2.0  // s before a move to a lower one
	pauseNearIdle     = 12.0 // s before a move out of idle or the first notch, which lets the slack settle
)

// habit is a way of driving.
type habit struct {
	name string
	// cruise is the speed in m/s that the driver makes for and holds. If it is zero, the driver follows the plan of
	// least energy instead.
	cruise float64
	// margin is the share by which that plan's time is longer than the fastest.
	margin float64
	// overLimit is how much faster than intended the driver runs, in m/s. All of it applies at the train's top speed,
	// and less in proportion below that.
	overLimit float64
	// abrupt throws the controller from power to dynamic brake, where others move it a notch at a time.
	abrupt bool
}

// driver follows an intended speed from station to station, and decides what to do once a second.
type driver struct {
	habit
	body *train.Body
	// legs are the intended runs between stations that are still to come, with the present one first.
	legs []optimizer.Trajectory

	handles  replay.Handles
	notches  []float64 // the notch at each second so far
	movedAt  float64   // s; when the controller was last moved
	stopping bool      // the train is stopping or standing at a station
	leaveAt  float64   // s; when it may leave that station
}

// newDriver plans the run that a driver of some habit intends between each two stations.
func newDriver(h habit, body *train.Body) (*driver, error) {
	var stops []float64
	for _, station := range body.Track.Route.Stations {
		stops = append(stops, body.Track.Along(station.At))
	}
	slices.Sort(stops)
	intended := *body.Consist
	if h.cruise > 0 {
		intended.MaxSpeed = h.cruise
	}
	intendedBody := train.NewBody(&intended, body.Track)
	d := &driver{habit: h, body: body, movedAt: math.Inf(-1)}
	for i := 1; i < len(stops); i++ {
		request := optimizer.Request{From: stops[i-1], To: stops[i]}
		leg, err := optimizer.Plan(intendedBody, request)
		if err == nil && h.margin > 0 {
			request.Time = leg.Time() * (1 + h.margin)
			leg, err = optimizer.Plan(intendedBody, request)
		}
		if err != nil {
			return nil, err
		}
		d.legs = append(d.legs, leg)
	}
	return d, nil
}

// drive is the [replay.Driver]. It decides once a second, and gives the same controls if it is called again within that
// second.
func (d *driver) drive(now train.State) replay.Handles {
	if int(now.Time) < len(d.notches) {
		return d.handles
	}
	leg := d.legs[0]
	switch {
	case !d.stopping && leg[len(leg)-1].Along-now.Along < stoppingDistance:
		d.stopping = true
		d.leaveAt = now.Time + dwellTime
	case d.stopping && len(d.legs) > 1 && now.Time >= d.leaveAt:
		d.stopping = false
		d.legs = d.legs[1:]
	case d.stopping:
		d.moveController(0, now.Time)
		d.handles.Brake = holdingBrake
		d.handles.Done = len(d.legs) == 1
	default:
		d.follow(leg, now)
	}
	d.notches = append(d.notches, d.handles.Notch)
	return d.handles
}

// follow sets the controls for the effort that the intended run needs a little way ahead. It asks for more if the train
// is too slow, and for less if it is too fast.
func (d *driver) follow(leg optimizer.Trajectory, now train.State) {
	ahead := now.Along + lookAhead*now.Speed
	next := sort.Search(len(leg), func(i int) bool { return leg[i].Along > ahead })
	next = min(max(next, 1), len(leg)-1)
	from, to := leg[next-1], leg[next]
	acceleration := (to.Speed - from.Speed) / (to.Time - from.Time)
	wantedSpeed := to.Speed - acceleration*lookAhead + d.overLimit*min(to.Speed/d.body.Consist.MaxSpeed, 1)
	// The effort must give the intended acceleration, make up the error in speed, and overcome the track's forces and
	// the running resistance.
	effort := d.body.Inertia*(acceleration+(wantedSpeed-now.Speed)/correctionTime) +
		d.body.TrackForce(ahead, ahead) + d.body.Resistance.At(now.Speed)

	lowest, highest := d.body.Consist.Notches()
	effortError := func(notch float64) float64 { return math.Abs(d.body.Consist.Effort(notch, now.Speed) - effort) }
	best := d.handles.Notch
	for notch := float64(lowest); notch <= float64(highest); notch++ {
		if effortError(notch) < effortError(best)-notchDeadBand*d.body.Inertia {
			best = notch
		}
	}
	d.moveController(best, now.Time)
	// The air brake makes up what the dynamic brake does not give, once power is off.
	brakingLacked := d.body.Consist.Effort(d.handles.Notch, now.Speed) - effort
	d.handles.Brake = 0
	if d.handles.Notch <= 0 && brakingLacked > brakeDeadBand*d.body.Inertia {
		d.handles.Brake = brakingLacked / d.body.BrakeForce
	}
}

// moveController moves one notch toward a wanted one, if the pause since the last move is over.
func (d *driver) moveController(toward, time float64) {
	notch, pause := d.handles.Notch, pauseNotchingUp
	if notch == 0 || notch == 1 || (notch == -1 && toward >= 0) {
		pause = pauseNearIdle
	} else if toward < notch {
		pause = pauseNotchingDown
	}
	switch {
	case toward == notch:
		return
	// An abrupt driver goes straight into dynamic brake, with no pause.
	case d.abrupt && toward < 0 && notch >= 0:
		notch = toward
	case time-d.movedAt >= pause:
		notch += math.Copysign(1, toward-notch)
	default:
		return
	}
	d.handles.Notch = notch
	d.movedAt = time
}
