package train

// This file gives the force of gradients and curves on a Body, under the whole length of the train.
// To save computing time, neighbouring vehicles are merged into blocks, over each of which the mass is spread evenly.

const (
	// A force is found as work divided by distance. Over less than shortestDistance, rounding would swamp the result.
	shortestDistance = 0.05 // m
	// shortestBlock is the length below which a block of mass is taken as a point.
	shortestBlock = 1 // m
	// mostBlocks bounds the time that TrackWork takes for a train of many different loads.
	mostBlocks = 24
)

// TrackForce is the mean force with which gradients and curves hold the train back
// while its head runs between two distances. The two may be equal.
func (b *Body) TrackForce(from, to float64) float64 {
	if to-from < shortestDistance {
		middle := (from + to) / 2
		from, to = middle-shortestDistance/2, middle+shortestDistance/2
	}
	return (b.TrackWork(to) - b.TrackWork(from)) / (to - from)
}

// TrackForces sets forces[i] to the [Body.TrackForce] from along[i] to along[i+1].
// It takes half the time of separate calls.
func (b *Body) TrackForces(along, forces []float64) {
	workBefore := b.TrackWork(along[0])
	for i := range forces {
		from, to := along[i], along[i+1]
		work := b.TrackWork(to)
		if to-from < shortestDistance {
			forces[i] = b.TrackForce(from, to)
		} else {
			forces[i] = (work - workBefore) / (to - from)
		}
		workBefore = work
	}
}

// TrackWork is the work done against gradients and curves in bringing the head to a distance, from an arbitrary zero.
//
// It is the train's potential energy, with curves counted as extra slope. The slope's integral is the height,
// so a block of even density has g·density·∫height dx, which is a difference of the slope's second integral.
func (b *Body) TrackWork(along float64) float64 {
	massTimesHeight := 0.0
	slope := b.equivalentSlope.at(along)
	atFront := slope.secondIntegralTo(along)
	for i := range b.blocks {
		block := &b.blocks[i]
		back := along - block.back
		if back < slope.from {
			slope = b.equivalentSlope.at(back)
		}
		atBack := slope.secondIntegralTo(back)
		if block.back-block.front < shortestBlock {
			massTimesHeight += block.mass * slope.integralTo(back)
		} else {
			massTimesHeight += block.density * (atFront - atBack)
		}
		atFront = atBack
	}
	return Gravity * massTimesHeight
}

// massBlock is a row of successive vehicles over which the mass is taken to be spread evenly.
type massBlock struct {
	front, back float64 // m behind the head
	mass        float64 // kg
	density     float64 // kg/m
}

// massBlocksOf makes one block of each row of successive vehicles that have the same density.
// If that gives too many blocks, it cuts the train into about mostBlocks of equal length instead.
func massBlocksOf(c *Consist) []massBlock {
	exact := mergeIntoBlocks(c.Vehicles, 0)
	if len(exact) <= mostBlocks {
		return exact
	}
	return mergeIntoBlocks(c.Vehicles, c.Length()/mostBlocks)
}

// mergeIntoBlocks starts a new block at each change of density, once the last block has reached a least length.
func mergeIntoBlocks(vehicles []Vehicle, leastLength float64) (blocks []massBlock) {
	behindHead := 0.0
	for i := range vehicles {
		v := &vehicles[i]
		startsBlock := i == 0
		if i > 0 {
			ahead, last := &vehicles[i-1], blocks[len(blocks)-1]
			sameDensity := v.Mass*ahead.Length == ahead.Mass*v.Length
			startsBlock = !sameDensity && last.back-last.front >= leastLength
		}
		if startsBlock {
			blocks = append(blocks, massBlock{front: behindHead})
		}
		behindHead += v.Length
		block := &blocks[len(blocks)-1]
		block.back = behindHead
		block.mass += v.Mass
		block.density = block.mass / (block.back - block.front)
	}
	return blocks
}
