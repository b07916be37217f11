package main

import (
	"log"

	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func broadcast(parameter string) reg.VecVirtual {
	argument, err := avo.Param(parameter).Resolve()
	if err != nil {
		log.Fatal(err)
	}
	vector := avo.YMM()
	avo.VBROADCASTSS(argument.Addr, vector)
	return vector
}

func zeros() reg.VecVirtual {
	vector := avo.YMM()
	avo.VXORPS(vector, vector, vector)
	return vector
}

func (k *kernel) load() {
	shift, correction, zero, frame := broadcast("shift"), broadcast("correction"), zeros(), avo.YMM()
	rolling, slow := broadcast("rolling"), zeros()
	avo.VBROADCASTSS(k.field("Frame", k.lanes), frame)
	k.eachVector("vehicles", func() {
		speed, push, sum, term := avo.YMM(), avo.YMM(), avo.YMM(), avo.YMM()
		avo.VMOVUPS(k.column("Speed"), speed)
		avo.VSUBPS(shift, speed, speed)
		avo.VMOVUPS(speed, k.column("Speed"))
		avo.VADDPS(frame, speed, speed)
		avo.VCMPPS(operand.U8(less), rolling, speed, term)
		avo.VORPS(term, slow, slow)
		avo.VSUBPS(speed, zero, term)
		avo.VMAXPS(speed, term, speed)

		avo.VMULPS(k.column("Inertia"), correction, sum)
		avo.VMOVUPS(k.column("Weight"), term)
		avo.VMULPS(k.column("Slope"), term, term)
		avo.VSUBPS(term, sum, sum)
		avo.VMULPS(k.column("Kick"), sum, push)
		avo.VMOVUPS(push, k.column("Push"))

		avo.VMULPS(k.column("C"), speed, sum)
		avo.VADDPS(k.column("B"), sum, sum)
		avo.VMULPS(speed, sum, sum)
		avo.VADDPS(k.column("A"), sum, sum)
		avo.VMOVUPS(k.column("Curving"), term)
		avo.VMULPS(k.column("Curvature"), term, term)
		avo.VADDPS(term, sum, sum)
		avo.VADDPS(k.column("Braking"), sum, sum)
		avo.VMULPS(k.column("Kick"), sum, sum)
		avo.VMOVUPS(sum, k.column("Grip"))
		avo.VSUBPS(sum, push, push)
		avo.VMOVUPS(push, k.column("Gain"))
	})
	all := avo.GP8()
	avo.VTESTPS(slow, slow)
	avo.SETEQ(all)
	avo.Store(all, avo.ReturnIndex(0))
	avo.VZEROUPPER()
	avo.RET()
}

func (k *kernel) momentum() {
	sums, term := zeros(), avo.YMM()
	k.eachVector("vehicles", func() {
		avo.VMOVUPS(k.column("Inertia"), term)
		avo.VMULPS(k.column("Speed"), term, term)
		avo.VADDPS(term, sums, sums)
	})
	avo.VMOVUPS(sums, operand.Mem{Base: avo.Load(avo.Param("sums"), avo.GP64())})
	avo.VZEROUPPER()
	avo.RET()
}

func (k *kernel) watch() {
	beat, since, threshold, zero := broadcast("beat"), broadcast("since"), broadcast("threshold"), zeros()
	flagged := map[string]reg.VecVirtual{"Draft": zeros(), "Buff": zeros()}
	side := func(name string, force, opposite reg.VecVirtual) {
		column := func(field string) operand.Mem { return k.column(name).Offset(k.sideOffset[field]) }
		mask, open := avo.YMM(), avo.YMM()
		avo.VMAXPS(column("Peak"), force, mask)
		avo.VMOVUPS(mask, column("Peak"))

		avo.VCMPPS(operand.U8(atLeast), zero, opposite, mask)
		avo.VMOVUPS(column("Open"), open)
		avo.VBLENDVPS(mask, beat, open, open)
		avo.VMOVUPS(open, column("Open"))

		avo.VCMPPS(operand.U8(atLeast), since, open, open)
		avo.VCMPPS(operand.U8(atLeast), threshold, force, mask)
		avo.VANDPS(open, mask, mask)
		avo.VORPS(mask, flagged[name], flagged[name])
		avo.VCMPPS(operand.U8(greater), column("Floor"), force, mask)
		avo.VORPS(mask, flagged[name], flagged[name])
	}
	k.eachVector("joints", func() {
		draft, buff := avo.YMM(), avo.YMM()
		avo.VMOVUPS(k.column("Highest"), draft)
		avo.VSUBPS(k.column("Lowest"), zero, buff)
		side("Draft", draft, buff)
		side("Buff", buff, draft)
	})
	flags, lanes := avo.GP64(), avo.GP32()
	avo.XORL(flags.As32(), flags.As32())
	for _, name := range []string{"Buff", "Draft"} { // the first ends in the higher bit
		avo.VMOVMSKPS(flagged[name], lanes)
		avo.NEGL(lanes) // which sets the carry unless it is zero
		avo.ADCQ(flags, flags)
	}
	avo.Store(flags, avo.ReturnIndex(0))
	avo.VZEROUPPER()
	avo.RET()
}
