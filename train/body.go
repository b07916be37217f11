package train

import "slices"

// Body is a whole train on a track, moving as one: what plans and energy need, without the couplers.
type Body struct {
	Consist *Consist
	Track   *Track

	Inertia    float64
	Resistance Resistance
	BrakeForce float64
	// Efficiency and Regeneration are the locomotives' own, weighted by the effort that each can give.
	Efficiency, Regeneration float64
	// DieselShare is the part of the source energy that is fuel.
	DieselShare float64
	// Dead lists where the head is while the train is not [Body.Supplied].
	Dead []Stretch

	length, auxiliaryPower float64
	drag                   steps // the gradient, plus the slope that would resist as the curves do
	blocks                 []block
	traction, dynamicBrake envelope
	engines                []engines
}

// block is a run of vehicles over which mass is spread evenly. Its ends are metres behind the head.
type block struct{ front, back, mass, density float64 }

// NewBody puts a valid consist on a track.
func NewBody(consist *Consist, track *Track) *Body {
	b := &Body{Consist: consist, Track: track, length: consist.Length()}
	for i := range consist.Vehicles {
		v := &consist.Vehicles[i]
		b.Inertia += v.Inertia()
		b.BrakeForce += v.BrakeForce
		b.auxiliaryPower += v.AuxiliaryPower + v.Traction.idling()
		b.Resistance = Resistance{b.Resistance.A + v.Resistance.A, b.Resistance.B + v.Resistance.B, b.Resistance.C + v.Resistance.C}
	}
	b.drag = track.slope.plus(&track.curvature, consist.CurveResistance/Gravity)
	b.blocks = blocksOf(consist)
	b.traction = envelopeOf(consist, func(v *Vehicle) *Drive { return v.Traction })
	b.dynamicBrake = envelopeOf(consist, func(v *Vehicle) *Drive { return v.DynamicBrake })
	b.Efficiency = 1
	if perJoule := b.traction.weighted(func(d *Drive) float64 { return 1 / d.Efficiency }); perJoule > 0 {
		b.Efficiency = 1 / perJoule
	}
	b.DieselShare = b.Efficiency * b.traction.weighted(func(d *Drive) float64 {
		if d.Burns() {
			return 1 / d.Efficiency
		}
		return 0
	})
	b.engines, b.Dead = enginesOf(b.traction.drives), deadStretches(consist, track)
	b.Regeneration = b.dynamicBrake.weighted(func(d *Drive) float64 { return d.Efficiency })
	return b
}

// blocksOf merges neighbours of one density. A train of many different loads is cut into at most about
// mostBlocks equal lengths, which bounds the cost of TrackForce.
func blocksOf(c *Consist) []block {
	const mostBlocks = 24
	merge := func(shortest float64) (blocks []block) {
		behind := 0.0
		for i := range c.Vehicles {
			v := &c.Vehicles[i]
			n := len(blocks)
			alike := i > 0 && v.Mass*c.Vehicles[i-1].Length == c.Vehicles[i-1].Mass*v.Length
			if n == 0 || !alike && blocks[n-1].back-blocks[n-1].front >= shortest {
				blocks = append(blocks, block{front: behind})
			}
			behind += v.Length
			last := &blocks[len(blocks)-1]
			last.back, last.mass = behind, last.mass+v.Mass
			last.density = last.mass / (last.back - last.front)
		}
		return blocks
	}
	if exact := merge(0); len(exact) <= mostBlocks {
		return exact
	}
	return merge(c.Length() / mostBlocks)
}

// TrackForce is the mean force with which gradient and curves, under the whole length of the train,
// hold it back while its head runs between two distances.
func (b *Body) TrackForce(from, to float64) float64 {
	if to-from < shortestRun {
		middle := (from + to) / 2
		from, to = middle-shortestRun/2, middle+shortestRun/2
	}
	return (b.TrackWork(to) - b.TrackWork(from)) / (to - from)
}

// shortestRun is in metres. Over less, rounding would swamp a difference of work.
const shortestRun = 0.05

// TrackForces writes the [Body.TrackForce] between each distance and the next into forces, which is one shorter, at half the cost.
func (b *Body) TrackForces(along, forces []float64) {
	work := b.TrackWork(along[0])
	for i := range forces {
		from, to, before := along[i], along[i+1], work
		if work = b.TrackWork(to); to-from < shortestRun {
			forces[i] = b.TrackForce(from, to)
		} else {
			forces[i] = (work - before) / (to - from)
		}
	}
}

// TrackWork is the work done against gradient and curves in bringing the head to a distance, from an arbitrary zero.
func (b *Body) TrackWork(along float64) float64 {
	work, p := 0.0, b.drag.at(along)
	ahead := p.secondTo(along)
	for i := range b.blocks {
		k := &b.blocks[i]
		tail := along - k.back
		if tail < p.from {
			p = b.drag.at(tail)
		}
		behind := p.secondTo(tail)
		if k.back-k.front < 1 {
			work += k.mass * p.integralTo(tail)
		} else {
			work += k.density * (ahead - behind)
		}
		ahead = behind
	}
	return Gravity * work
}

// MeanResistance is the running resistance over a distance covered at constant acceleration between two speeds.
func (b *Body) MeanResistance(entry, exit float64) float64 {
	return b.Resistance.A + b.Resistance.B*(entry+exit)/2 + b.Resistance.C*(entry*entry+exit*exit)/2
}

// MaxTraction gives the greatest tractive effort at a speed, and its derivative by speed.
func (b *Body) MaxTraction(speed float64) (force, slope float64) { return b.traction.at(speed) }

// MaxDynamicBrake gives the greatest dynamic braking effort at a speed, and its derivative by speed.
func (b *Body) MaxDynamicBrake(speed float64) (force, slope float64) { return b.dynamicBrake.at(speed) }

// Limit is the lowest limit under the train with its head at a distance, or the train's own if that is lower.
func (b *Body) Limit(along float64) float64 {
	limits := &b.Track.limit
	i := limits.find(along)
	lowest := limits.pieces[i].value
	for ; i > 0 && limits.pieces[i].from > along-b.length; i-- {
		lowest = min(lowest, limits.pieces[i-1].value)
	}
	if top := b.Consist.MaxSpeed; top > 0 {
		return min(lowest, top)
	}
	return lowest
}

// LimitChanges lists, in order, where Limit changes strictly between two distances.
func (b *Body) LimitChanges(from, to float64) []float64 {
	const aside = 1e-6
	changes := b.Track.limit.edges(from, to)
	for _, edge := range b.Track.limit.edges(from-b.length, to-b.length) {
		changes = append(changes, edge+b.length)
	}
	slices.Sort(changes)
	return slices.DeleteFunc(slices.Compact(changes), func(x float64) bool { return b.Limit(x-aside) == b.Limit(x+aside) })
}

// GradientChanges lists, in order, where the head meets a new gradient strictly between two distances.
func (b *Body) GradientChanges(from, to float64) []float64 { return b.Track.slope.edges(from, to) }
