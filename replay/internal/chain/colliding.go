package chain

// PlaceColliding stands the train at rest, but for the vehicles behind the first few, which run into those at a speed.
func (c *Chain) PlaceColliding(along float64, standing int, speed float64) {
	c.PlaceAtRest(along)
	for i := standing; i < len(c.consist.Vehicles); i++ {
		c.lanes.Speed[i] = float32(speed)
	}
}
