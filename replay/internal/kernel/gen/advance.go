package main

import (
	"github.com/mmcloughlin/avo/attr"
	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// stepper writes advanceGo's twin. One pass along the train moves each vector's joints, and then its vehicles.
type stepper struct {
	*kernel
	rolling              bool
	segments, strays     reg.GPVirtual
	step, rest, rotation reg.VecVirtual
	// ahead has in its first lane the force of the last joint of the vector before.
	ahead                 reg.VecVirtual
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

// advance takes the steps in pairs, of which the second notes the extremes of both. An odd number starts with such a second.
func (k *kernel) advance(rotation operand.Mem, rolling bool) {
	s := &stepper{
		kernel: k, rolling: rolling, segments: avo.GP64(), strays: avo.GP32(), step: avo.YMM(), rest: zeros(), rotation: avo.YMM(),
		ahead: avo.YMM(), speed: avo.YMM(), moved: avo.YMM(), stretch: avo.YMM(),
	}
	steps, frame := avo.Load(avo.Param("steps"), avo.GP64()), avo.YMM()
	avo.MOVQ(k.field("Segments", k.lanes), s.segments)
	avo.VBROADCASTSS(k.field("Step", k.lanes), s.step)
	avo.VBROADCASTSS(k.field("Frame", k.lanes), frame)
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

	for _, pass := range []string{"first", "second"} {
		avo.Label(pass + "Seek")
		s.seek(pass)
		avo.JNZ(operand.LabelRef(pass + "Seek"))
		avo.JMP(operand.LabelRef(pass + "Forces"))
	}
}

func (k *stepper) pass(name string, noting bool) {
	avo.Label(name)
	avo.VXORPS(k.ahead, k.ahead, k.ahead)
	k.eachVector(name+"Vector", func() {
		k.stretchJoints()
		avo.JNZ(operand.LabelRef(name + "Seek"))
		avo.Label(name + "Forces")
		k.moveVehicles(k.clampForces(noting))
	})
}

// stretchJoints leaves in strays a bit for each joint that has left its segment, and the flags set by it.
func (k *stepper) stretchJoints() {
	below, above := avo.YMM(), avo.YMM()
	avo.VMOVUPS(k.column("Speed"), k.speed)
	avo.VSUBPS(k.column("Speed").Offset(4), k.speed, k.moved)
	avo.VMULPS(k.step, k.moved, k.moved)
	avo.VADDPS(k.column("Stretch"), k.moved, k.stretch)
	avo.VMOVUPS(k.stretch, k.column("Stretch"))
	avo.VCMPPS(operand.U8(less), k.column("From"), k.stretch, below)
	avo.VCMPPS(operand.U8(greater), k.column("To"), k.stretch, above)
	avo.VORPS(below, above, below)
	avo.VMOVMSKPS(below, k.strays)
	avo.TESTL(k.strays, k.strays)
}

func (k *stepper) clampForces(noting bool) (force reg.VecVirtual) {
	before, force, bound := avo.YMM(), avo.YMM(), avo.YMM()
	avo.VMOVUPS(k.column("Force"), before)
	avo.VMULPS(k.column("Locked"), k.moved, force)
	avo.VADDPS(before, force, force)
	avo.VMULPS(k.column("LowerSlope"), k.stretch, bound)
	avo.VADDPS(k.column("Lower"), bound, bound)
	avo.VMAXPS(force, bound, force)
	avo.VMULPS(k.column("UpperSlope"), k.stretch, bound)
	avo.VADDPS(k.column("Upper"), bound, bound)
	avo.VMINPS(force, bound, force)
	avo.VMOVUPS(force, k.column("Force"))
	if noting {
		avo.VMAXPS(k.column("Highest"), before, bound)
		avo.VMAXPS(force, bound, bound)
		avo.VMOVUPS(bound, k.column("Highest"))
		avo.VMINPS(k.column("Lowest"), before, bound)
		avo.VMINPS(force, bound, bound)
		avo.VMOVUPS(bound, k.column("Lowest"))
	}
	return force
}

func (k *stepper) moveVehicles(force reg.VecVirtual) {
	const firstLane = 1
	byJoints, rotated := avo.YMM(), avo.YMM()
	avo.VPERMPS(force, k.rotation, rotated)
	avo.VBLENDPS(operand.U8(firstLane), k.ahead, rotated, byJoints)
	avo.VMOVAPS(rotated, k.ahead)
	avo.VSUBPS(force, byJoints, byJoints)
	avo.VMULPS(k.column("Kick"), byJoints, byJoints)
	if k.rolling {
		avo.VADDPS(k.column("Gain"), k.speed, k.speed)
		avo.VADDPS(byJoints, k.speed, k.speed)
	} else {
		low, high := avo.YMM(), avo.YMM()
		avo.VADDPS(k.column("Push"), k.speed, k.speed)
		avo.VADDPS(byJoints, k.speed, k.speed)
		avo.VMOVUPS(k.column("Grip"), high)
		avo.VSUBPS(high, k.speed, low)
		avo.VADDPS(high, k.speed, high)
		avo.VMAXPS(k.rest, low, k.speed)
		avo.VMINPS(k.speed, high, k.speed)
	}
	avo.VMOVUPS(k.speed, k.column("Speed"))
}

// seek is Lanes.Seek for the lowest lane in strays. It clears that bit, and leaves the flags set by what remains.
func (k *stepper) seek(pass string) {
	lane, cursor, segment, word, stretch := avo.GP64(), avo.GP64(), avo.GP64(), avo.GP32(), avo.XMM()
	avo.BSFL(k.strays, lane.As32())
	avo.LEAQ(operand.Mem{Base: k.at, Index: lane, Scale: 4}, lane)
	avo.MOVL(k.field("Cursor", lane), cursor.As32())
	avo.IMUL3Q(operand.U8(k.segmentBytes), cursor, segment)
	avo.ADDQ(k.segments, segment)
	avo.VMOVSS(k.field("Stretch", lane), stretch)

	edge := avo.XMM()
	avo.Label(pass + "Down")
	avo.VMOVSS(k.segmentField("From", segment), edge)
	avo.VUCOMISS(stretch, edge)
	avo.JLS(operand.LabelRef(pass + "Up"))
	avo.DECQ(cursor)
	avo.SUBQ(operand.U8(k.segmentBytes), segment)
	avo.JMP(operand.LabelRef(pass + "Down"))
	avo.Label(pass + "Up")
	avo.VUCOMISS(k.segmentField("To", segment), stretch)
	avo.JLS(operand.LabelRef(pass + "Found"))
	avo.INCQ(cursor)
	avo.ADDQ(operand.U8(k.segmentBytes), segment)
	avo.JMP(operand.LabelRef(pass + "Up"))

	avo.Label(pass + "Found")
	avo.MOVL(cursor.As32(), k.field("Cursor", lane))
	for _, name := range []string{"From", "To", "Lower", "LowerSlope", "Upper", "UpperSlope"} {
		avo.MOVL(k.segmentField(name, segment), word)
		avo.MOVL(word, k.field(name, lane))
	}
	avo.MOVL(k.strays, word)
	avo.DECL(word)
	avo.ANDL(word, k.strays)
}
