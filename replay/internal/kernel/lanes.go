// Package kernel is the inner loop of the coupler solver: AVX2 assembly, and a pure Go twin that gives the same bits.
// Build with the purego tag to turn the assembly off.
package kernel

// The generator reads this file for field offsets, so it must import nothing.

//go:generate go run -C gen . -out ../advance_amd64.s -pkg kernel

// Width is the number of lanes in a vector.
const Width = 8

// Capacity leaves room for the longest train, and keeps the columns from lying a multiple of 4 KiB apart,
// which the processor would take for the same address.
const Capacity = 1160

// Column has a lane for each vehicle, or for the joint behind each vehicle. Spare lanes hold zero.
type Column = [Capacity]float32

// Segment is a range of a joint's stretch over which both curves of its gears are straight:
// the force lies between Lower + LowerSlope·stretch and Upper + UpperSlope·stretch. Draft is positive.
type Segment struct{ From, To, Lower, LowerSlope, Upper, UpperSlope float32 }

// Side follows the joints' forces in one direction. Both count as positive.
type Side struct {
	// Peak is the greatest force since the caller cleared it.
	Peak Column
	// Open is the last beat in which the joint carried no such force.
	Open Column
	// Floor is the force above which the joint always needs a closer look.
	Floor Column
}

// Lanes is the state of a train, as columns. Units are SI.
type Lanes struct {
	// Speed is relative to Frame: beside 20 m/s, float32 would round away a wagon's resistance.
	Speed Column
	// Kick is the step divided by the inertia.
	Kick Column
	// Push is the speed that a step gains from the forces that have a direction of their own: traction and gravity.
	Push Column
	// Grip is the most speed that friction (resistance and brakes) can take away in a step.
	Grip Column
	// Gain is Push less Grip, which is all that a step needs of them while the train is Rolling.
	Gain Column

	Force   Column
	Stretch Column
	Locked  Column
	// Highest and Lowest are the extremes of Force since the caller last reset them.
	Highest, Lowest Column

	// Each joint's present Segment is cached here, so that a step needs no look-up.
	From, To, Lower, LowerSlope, Upper, UpperSlope Column
	// Cursor is that segment's index in Segments.
	Cursor [Capacity]int32

	// What [Lanes.Load] makes Push, Grip and Gain of. Running resistance is A + B·v + C·v², and Curving is that at a curvature of 1.
	Inertia, Weight, A, B, C, Curving Column
	Slope, Curvature, Braking         Column
	// Draft and Buff are what [Lanes.Watch] keeps.
	Draft, Buff Side

	// Segments holds the tables of all kinds of joint. Each runs from −Inf to +Inf without a gap.
	Segments    []Segment
	Vehicles    int
	Step, Frame float32
	// Rolling says that every vehicle runs too fast to come to rest before the next [Lanes.Load].
	Rolling bool
}

// Seek moves a joint's cached segment to the one that holds its stretch.
func (l *Lanes) Seek(joint int) {
	stretch, cursor := l.Stretch[joint], l.Cursor[joint]
	for stretch < l.Segments[cursor].From {
		cursor--
	}
	for stretch > l.Segments[cursor].To {
		cursor++
	}
	s := &l.Segments[cursor]
	l.Cursor[joint], l.From[joint], l.To[joint] = cursor, s.From, s.To
	l.Lower[joint], l.LowerSlope[joint], l.Upper[joint], l.UpperSlope[joint] = s.Lower, s.LowerSlope, s.Upper, s.UpperSlope
}
