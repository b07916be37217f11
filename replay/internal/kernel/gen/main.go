// Command gen writes the AVX2 kernel. It is a module of its own so that drawbar does not depend on avo.
package main

import (
	"github.com/mmcloughlin/avo/attr"
	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const vectorBytes = 32

// The comparisons, which are quiet, and false for NaN.
const less, atLeast, greater = 0x11, 0x1d, 0x1e

// kernel holds the registers that live through the whole function.
type kernel struct {
	layout
	lanes, at, end, segments reg.Register // at points to the present vector of the first column
	step, rest               reg.VecVirtual
}

func main() {
	avo.ConstraintExpr("!purego")
	fields := readLayout("../lanes.go")
	begin(fields, "advanceAVX2", "func(lanes *struct{}, steps int)").advance()
	begin(fields, "loadAVX2", "func(lanes *struct{}, shift, correction float32)").load()
	begin(fields, "momentumAVX2", "func(lanes *struct{}, sums *[8]float32)").momentum()
	begin(fields, "watchAVX2", "func(lanes *struct{}, beat, since, threshold float32) int").watch()
	avo.Generate()
}

func begin(fields layout, name, signature string) *kernel {
	avo.TEXT(name, attr.NOSPLIT, signature)
	k := &kernel{layout: fields, at: avo.GP64(), end: avo.GP64(), lanes: avo.Load(avo.Param("lanes"), avo.GP64())}
	avo.MOVQ(k.field("Vehicles", k.lanes), k.end)
	avo.LEAQ(operand.Mem{Base: k.lanes, Index: k.end, Scale: 4}, k.end)
	return k
}

func (k *kernel) advance() {
	k.segments, k.step, k.rest = avo.GP64(), avo.YMM(), avo.YMM()
	steps := avo.Load(avo.Param("steps"), avo.GP64())
	avo.MOVQ(k.field("Segments", k.lanes), k.segments)
	avo.VBROADCASTSS(k.field("Step", k.lanes), k.step)
	frame := avo.YMM()
	avo.VBROADCASTSS(k.field("Frame", k.lanes), frame)
	avo.VXORPS(k.rest, k.rest, k.rest)
	avo.VSUBPS(frame, k.rest, k.rest)

	stretch, moved, strays := avo.YMM(), avo.YMM(), avo.GP32()
	avo.Label("step")
	k.eachVector("joints", func() {
		k.stretchJoints(stretch, moved, strays)
		avo.JNZ(operand.LabelRef("seek"))
		avo.Label("forces")
		k.clampForces(stretch, moved)
	})
	k.eachVector("vehicles", k.moveVehicles)
	avo.DECQ(steps)
	avo.JG(operand.LabelRef("step"))
	avo.VZEROUPPER()
	avo.RET()

	avo.Label("seek")
	k.seek(strays)
	avo.JNZ(operand.LabelRef("seek"))
	avo.JMP(operand.LabelRef("forces"))
}

func (k *kernel) column(name string) operand.Mem { return k.field(name, k.at) }

func (k *kernel) eachVector(label string, body func()) {
	avo.MOVQ(k.lanes, k.at)
	avo.Label(label)
	body()
	avo.ADDQ(operand.U8(vectorBytes), k.at)
	avo.CMPQ(k.at, k.end)
	avo.JB(operand.LabelRef(label))
}

// stretchJoints leaves in strays a bit for each joint that has left its segment, and the flags set by it.
func (k *kernel) stretchJoints(stretch, moved reg.VecVirtual, strays reg.GPVirtual) {
	below, above := avo.YMM(), avo.YMM()
	avo.VMOVUPS(k.column("Speed"), moved)
	avo.VSUBPS(k.column("Speed").Offset(4), moved, moved)
	avo.VMULPS(k.step, moved, moved)
	avo.VADDPS(k.column("Stretch"), moved, stretch)
	avo.VMOVUPS(stretch, k.column("Stretch"))
	avo.VCMPPS(operand.U8(less), k.column("From"), stretch, below)
	avo.VCMPPS(operand.U8(greater), k.column("To"), stretch, above)
	avo.VORPS(below, above, below)
	avo.VMOVMSKPS(below, strays)
	avo.TESTL(strays, strays)
}

func (k *kernel) clampForces(stretch, moved reg.VecVirtual) {
	force, bound := avo.YMM(), avo.YMM()
	avo.VMULPS(k.column("Locked"), moved, force)
	avo.VADDPS(k.column("Force"), force, force)
	avo.VMULPS(k.column("LowerSlope"), stretch, bound)
	avo.VADDPS(k.column("Lower"), bound, bound)
	avo.VMAXPS(force, bound, force)
	avo.VMULPS(k.column("UpperSlope"), stretch, bound)
	avo.VADDPS(k.column("Upper"), bound, bound)
	avo.VMINPS(force, bound, force)
	avo.VMOVUPS(force, k.column("Force"))
	avo.VMAXPS(k.column("Highest"), force, bound)
	avo.VMOVUPS(bound, k.column("Highest"))
	avo.VMINPS(k.column("Lowest"), force, bound)
	avo.VMOVUPS(bound, k.column("Lowest"))
}

func (k *kernel) moveVehicles() {
	speed, low, high := avo.YMM(), avo.YMM(), avo.YMM()
	avo.VMOVUPS(k.column("Force").Offset(-4), speed)
	avo.VSUBPS(k.column("Force"), speed, speed)
	avo.VADDPS(k.column("Push"), speed, speed)
	avo.VMULPS(k.column("Kick"), speed, speed)
	avo.VADDPS(k.column("Speed"), speed, speed)
	avo.VMOVUPS(k.column("Grip"), high)
	avo.VSUBPS(high, speed, low)
	avo.VADDPS(high, speed, high)
	avo.VMAXPS(k.rest, low, speed)
	avo.VMINPS(speed, high, speed)
	avo.VMOVUPS(speed, k.column("Speed"))
}

// seek is Lanes.Seek for the lowest lane in strays. It clears that bit, and leaves the flags set by what remains.
func (k *kernel) seek(strays reg.GPVirtual) {
	lane, cursor, segment, word, stretch := avo.GP64(), avo.GP64(), avo.GP64(), avo.GP32(), avo.XMM()
	avo.BSFL(strays, lane.As32())
	avo.LEAQ(operand.Mem{Base: k.at, Index: lane, Scale: 4}, lane)
	avo.MOVL(k.field("Cursor", lane), cursor.As32())
	avo.IMUL3Q(operand.U8(k.segmentBytes), cursor, segment)
	avo.ADDQ(k.segments, segment)
	avo.VMOVSS(k.field("Stretch", lane), stretch)

	edge := avo.XMM()
	avo.Label("down")
	avo.VMOVSS(k.segmentField("From", segment), edge)
	avo.VUCOMISS(stretch, edge)
	avo.JLS(operand.LabelRef("up"))
	avo.DECQ(cursor)
	avo.SUBQ(operand.U8(k.segmentBytes), segment)
	avo.JMP(operand.LabelRef("down"))
	avo.Label("up")
	avo.VUCOMISS(k.segmentField("To", segment), stretch)
	avo.JLS(operand.LabelRef("found"))
	avo.INCQ(cursor)
	avo.ADDQ(operand.U8(k.segmentBytes), segment)
	avo.JMP(operand.LabelRef("up"))

	avo.Label("found")
	avo.MOVL(cursor.As32(), k.field("Cursor", lane))
	for _, name := range []string{"From", "To", "Lower", "LowerSlope", "Upper", "UpperSlope"} {
		avo.MOVL(k.segmentField(name, segment), word)
		avo.MOVL(word, k.field(name, lane))
	}
	avo.MOVL(strays, word)
	avo.DECL(word)
	avo.ANDL(word, strays)
}
