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
	lanes, at, end reg.Register // at points to the present vector of the first column
}

func main() {
	avo.ConstraintExpr("!purego")
	fields := readLayout("../lanes.go")
	rotation := rotationTable()
	begin(fields, "rollAVX2", "func(lanes *struct{}, steps int)").advance(rotation, true)
	begin(fields, "creepAVX2", "func(lanes *struct{}, steps int)").advance(rotation, false)
	begin(fields, "loadAVX2", "func(lanes *struct{}, shift, correction, rolling float32) bool").load()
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

func (k *kernel) column(name string) operand.Mem { return k.field(name, k.at) }

func (k *kernel) eachVector(label string, body func()) {
	avo.MOVQ(k.lanes, k.at)
	avo.Label(label)
	body()
	avo.ADDQ(operand.U8(vectorBytes), k.at)
	avo.CMPQ(k.at, k.end)
	avo.JB(operand.LabelRef(label))
}
