package main

import (
	"github.com/mmcloughlin/avo/attr"
	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// stepper writes the assembly counterpart of advanceGo in ../advance.go. One pass along the train is one time step:
// for each vector it moves the joints, and then the vehicles. A vector has eight lanes, one for each vehicle and the
// joint behind it. A segment is a straight piece of a joint's force curves.
type stepper struct {
	*routine
	rolling      bool           // no vehicle can come to rest, so friction needs no clamp
	segments     reg.GPVirtual  // points to the first of Lanes.Segments
	outOfSegment reg.GPVirtual  // has a bit for each joint of the vector that has left its segment
	step         reg.VecVirtual // the time step
	rest         reg.VecVirtual // the speed of a vehicle that stands, relative to the frame
	rotation     reg.VecVirtual // see rotationTable
	// ahead has in its first lane the force of the last joint of the vector before.
	ahead reg.VecVirtual
	// speed, moved and stretch are the variables of advanceGo, for the present vector.
	speed, moved, stretch reg.VecVirtual
}

// rotationTable is the permutation that moves each lane up by one, and the last to the first.
func rotationTable() operand.Mem {
	table := avo.GLOBL("rotation", attr.RODATA|attr.NOPTR)
	for lane := range 8 {
		avo.DATA(4*lane, operand.U32((lane+7)%8))
	}
	return table
}

// advance writes a function that takes the steps in pairs. To save loads and stores, only the second step of a pair
// updates the extremes of force, and it covers the forces of both steps.
// An odd number of steps starts with such a second step.
func (r *routine) advance(rotation operand.Mem, rolling bool) {
	s := &stepper{
		routine: r, rolling: rolling, segments: avo.GP64(), outOfSegment: avo.GP32(),
		step: avo.YMM(), rest: zeros(), rotation: avo.YMM(),
		ahead: avo.YMM(), speed: avo.YMM(), moved: avo.YMM(), stretch: avo.YMM(),
	}
	steps, frame := avo.Load(avo.Param("steps"), avo.GP64()), avo.YMM()
	avo.MOVQ(r.field("Segments", r.lanes), s.segments)
	avo.VBROADCASTSS(r.field("Step", r.lanes), s.step)
	avo.VBROADCASTSS(r.field("FrameSpeed", r.lanes), frame)
	avo.VSUBPS(frame, s.rest, s.rest)
	avo.VMOVUPS(rotation, s.rotation)

	avo.TESTQ(operand.U32(1), steps)
	avo.JNZ(operand.LabelRef("second"))
	s.pass("first", false)
	s.pass("second", true)
	avo.SUBQ(operand.U8(2), steps)
	avo.JG(operand.LabelRef("first"))
	avo.VZEROUPPER()
	avo.RET()

	// A joint seldom leaves its segment, so the search for the new one lies outside the main loop.
	for _, pass := range []string{"first", "second"} {
		avo.Label(pass + "Seek")
		s.findSegment(pass)
		avo.JNZ(operand.LabelRef(pass + "Seek"))
		avo.JMP(operand.LabelRef(pass + "Forces"))
	}
}

// pass writes one time step, under a label.
func (s *stepper) pass(name string, updateExtremes bool) {
	avo.Label(name)
	avo.VXORPS(s.ahead, s.ahead, s.ahead)
	s.eachVector(name+"Vector", func() {
		s.stretchJoints()
		avo.JNZ(operand.LabelRef(name + "Seek"))
		avo.Label(name + "Forces")
		s.moveVehicles(s.clampForces(updateExtremes))
	})
}

// stretchJoints moves the joints, and fills outOfSegment.
// It leaves the processor's zero flag set if no joint has left its segment.
func (s *stepper) stretchJoints() {
	below, above := avo.YMM(), avo.YMM()
	avo.VMOVUPS(s.column("Speed"), s.speed)
	// One float32, or 4 bytes, further on is the speed of the vehicle behind.
	avo.VSUBPS(s.column("Speed").Offset(4), s.speed, s.moved)
	avo.VMULPS(s.step, s.moved, s.moved)
	avo.VADDPS(s.column("Stretch"), s.moved, s.stretch)
	avo.VMOVUPS(s.stretch, s.column("Stretch"))
	avo.VCMPPS(operand.U8(less), s.column("From"), s.stretch, below)
	avo.VCMPPS(operand.U8(greater), s.column("To"), s.stretch, above)
	avo.VORPS(below, above, below)
	avo.VMOVMSKPS(below, s.outOfSegment)
	avo.TESTL(s.outOfSegment, s.outOfSegment)
}

// clampForces changes each force at the locked stiffness, and clamps it between the curves of its gears.
func (s *stepper) clampForces(updateExtremes bool) (force reg.VecVirtual) {
	before, force, bound := avo.YMM(), avo.YMM(), avo.YMM()
	avo.VMOVUPS(s.column("Force"), before)
	avo.VMULPS(s.column("Locked"), s.moved, force)
	avo.VADDPS(before, force, force)
	avo.VMULPS(s.column("LowerSlope"), s.stretch, bound)
	avo.VADDPS(s.column("Lower"), bound, bound)
	avo.VMAXPS(force, bound, force)
	avo.VMULPS(s.column("UpperSlope"), s.stretch, bound)
	avo.VADDPS(s.column("Upper"), bound, bound)
	avo.VMINPS(force, bound, force)
	avo.VMOVUPS(force, s.column("Force"))
	if updateExtremes {
		avo.VMAXPS(s.column("Highest"), before, bound)
		avo.VMAXPS(force, bound, bound)
		avo.VMOVUPS(bound, s.column("Highest"))
		avo.VMINPS(s.column("Lowest"), before, bound)
		avo.VMINPS(force, bound, bound)
		avo.VMOVUPS(bound, s.column("Lowest"))
	}
	return force
}

// moveVehicles changes each vehicle's speed by the forces of the joints ahead of it and behind it, and those from
// outside.
func (s *stepper) moveVehicles(force reg.VecVirtual) {
	// firstLane is a mask for VBLENDPS, in which bit 0 selects the first lane.
	const firstLane = 1
	byJoints, rotated := avo.YMM(), avo.YMM()
	avo.VPERMPS(force, s.rotation, rotated)
	avo.VBLENDPS(operand.U8(firstLane), s.ahead, rotated, byJoints)
	avo.VMOVAPS(rotated, s.ahead)
	avo.VSUBPS(force, byJoints, byJoints)
	avo.VMULPS(s.column("StepPerInertia"), byJoints, byJoints)
	if s.rolling {
		avo.VADDPS(s.column("NetGain"), s.speed, s.speed)
		avo.VADDPS(byJoints, s.speed, s.speed)
	} else {
		low, high := avo.YMM(), avo.YMM()
		avo.VADDPS(s.column("DriveGain"), s.speed, s.speed)
		avo.VADDPS(byJoints, s.speed, s.speed)
		avo.VMOVUPS(s.column("FrictionLoss"), high)
		avo.VSUBPS(high, s.speed, low)
		avo.VADDPS(high, s.speed, high)
		avo.VMAXPS(s.rest, low, s.speed)
		avo.VMINPS(s.speed, high, s.speed)
	}
	avo.VMOVUPS(s.speed, s.column("Speed"))
}

// findSegment writes Lanes.FindSegment for the lowest lane in outOfSegment, and clears that lane's bit.
// It leaves the processor's zero flag set if no bit remains.
func (s *stepper) findSegment(pass string) {
	lane, index, segment, word, stretch := avo.GP64(), avo.GP64(), avo.GP64(), avo.GP32(), avo.XMM()
	avo.BSFL(s.outOfSegment, lane.As32())
	avo.LEAQ(operand.Mem{Base: s.at, Index: lane, Scale: 4}, lane)
	avo.MOVL(s.field("SegmentIndex", lane), index.As32())
	avo.IMUL3Q(operand.U8(s.segmentBytes), index, segment)
	avo.ADDQ(s.segments, segment)
	avo.VMOVSS(s.field("Stretch", lane), stretch)

	edge := avo.XMM()
	avo.Label(pass + "Down")
	avo.VMOVSS(s.segmentField("From", segment), edge)
	avo.VUCOMISS(stretch, edge)
	avo.JLS(operand.LabelRef(pass + "Up"))
	avo.DECQ(index)
	avo.SUBQ(operand.U8(s.segmentBytes), segment)
	avo.JMP(operand.LabelRef(pass + "Down"))
	avo.Label(pass + "Up")
	avo.VUCOMISS(s.segmentField("To", segment), stretch)
	avo.JLS(operand.LabelRef(pass + "Found"))
	avo.INCQ(index)
	avo.ADDQ(operand.U8(s.segmentBytes), segment)
	avo.JMP(operand.LabelRef(pass + "Up"))

	avo.Label(pass + "Found")
	avo.MOVL(index.As32(), s.field("SegmentIndex", lane))
	for _, name := range []string{"From", "To", "Lower", "LowerSlope", "Upper", "UpperSlope"} {
		avo.MOVL(s.segmentField(name, segment), word)
		avo.MOVL(word, s.field(name, lane))
	}
	// x & (x − 1) clears the lowest set bit of x.
	avo.MOVL(s.outOfSegment, word)
	avo.DECL(word)
	avo.ANDL(word, s.outOfSegment)
}
