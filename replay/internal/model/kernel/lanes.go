package kernel

// The state of a train, as the inner loop needs it. The generator in gen/ reads this file alone to find the offsets
// of the fields, so this file must import nothing.
// A joint is a coupler with its two draft gears, and its stretch is how far it is pulled out from mid-slack.

//go:generate go run -C gen . -out ../advance_amd64.s -pkg kernel

// Width is the number of float32 values, or lanes, in an AVX2 vector.
const Width = 8

// Capacity is the length of a column. It leaves room for the longest train, and keeps the columns from lying
// a multiple of 4 KiB apart, which the processor would take for the same address.
const Capacity = 1160

// Column has a lane for each vehicle, or for the joint behind each vehicle. Spare lanes hold zero.
type Column = [Capacity]float32

// Segment is a range of a joint's stretch over which the loading and unloading curves of its gears are both straight.
// There the force lies between Lower + LowerSlope·stretch and Upper + UpperSlope·stretch. Draft is positive.
type Segment struct {
	From, To          float32 // m
	Lower, LowerSlope float32 // N, N/m
	Upper, UpperSlope float32 // N, N/m
}

// Side is what is known of the joints' forces on one side of zero: in draft, or in buff. Both count as positive.
type Side struct {
	// Peak is the greatest force since the caller cleared it, in N.
	Peak Column
	// LastUnloaded is the number of the last cycle in which the joint carried no force on this side.
	// A cycle is the few steps that the solver takes between two scans of the forces.
	LastUnloaded Column
	// LowestLimit is the lowest force limit that can apply to the joint anywhere, in N. Below it, no limit needs
	// checking. The caller sets it.
	LowestLimit Column
}

// Lanes is the state of a train, as columns. Joint i is behind vehicle i.
type Lanes struct {
	// Speed is relative to FrameSpeed, in m/s. Resistance changes a wagon's speed so little in one step that float32
	// would round the change away if it were added to a full speed such as 20 m/s.
	Speed Column
	// StepPerInertia turns a force into the change of speed that it makes in one step, in s/kg.
	StepPerInertia Column
	// DriveGain is the speed that one step gains from traction and gravity, in m/s.
	DriveGain Column
	// FrictionLoss is the most speed that resistance and brakes can take away in one step, in m/s.
	FrictionLoss Column
	// NetGain is DriveGain less FrictionLoss, which is all that a step needs of them while the train is Rolling.
	NetGain Column

	Force   Column // N, with draft positive
	Stretch Column // m from the middle of the slack
	Locked  Column // N/m: the joint's stiffness while its force lies between the two curves
	// Highest and Lowest are the extremes of Force since the caller last reset them.
	Highest, Lowest Column

	// Each joint's present Segment is cached here, so that a step needs no look-up.
	From, To, Lower, LowerSlope, Upper, UpperSlope Column
	// SegmentIndex is that segment's index in Segments.
	SegmentIndex [Capacity]int32

	// [Lanes.RefreshForces] works DriveGain and FrictionLoss out from the following columns.
	Inertia         Column // kg, with the rotating masses
	Weight          Column // N
	A, B, C         Column // running resistance is A + B·v + C·v², in N
	CurveResistance Column // N·m: multiplied by Curvature, it gives a force
	Slope           Column // rise over distance, under the vehicle
	Curvature       Column // 1/m, under the vehicle
	Braking         Column // N of friction brake

	// Draft and Buff are kept up to date by [Lanes.Scan].
	Draft, Buff Side

	// Segments holds the tables of all kinds of joint. Each table runs from −Inf to +Inf without a break.
	Segments []Segment
	// Vehicles is the number of lanes in use.
	Vehicles int
	// Step is the time step, in s.
	Step float32
	// FrameSpeed is that of the frame of reference, in m/s. It stays near the speed of the head.
	FrameSpeed float32
	// Rolling says that every vehicle runs too fast to come to rest before the next [Lanes.RefreshForces].
	Rolling bool
}

// FindSegment moves a joint's cached segment to the one that holds its stretch.
func (l *Lanes) FindSegment(joint int) {
	stretch, index := l.Stretch[joint], l.SegmentIndex[joint]
	for stretch < l.Segments[index].From {
		index--
	}
	for stretch > l.Segments[index].To {
		index++
	}
	segment := &l.Segments[index]
	l.SegmentIndex[joint] = index
	l.From[joint], l.To[joint] = segment.From, segment.To
	l.Lower[joint], l.LowerSlope[joint] = segment.Lower, segment.LowerSlope
	l.Upper[joint], l.UpperSlope[joint] = segment.Upper, segment.UpperSlope
}
