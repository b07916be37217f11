package hump

import (
	"math"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

func TestACutSeparatesWhereGravityOvercomesResistance(t *testing.T) {
	yard := plainYard(t, crest)
	for _, wagons := range []int{1, 3, 8} {
		// 20·x − 10·(l − x) = w·l
		Near(t, "even", alone(t, yard, even(wagons, 60, 2, 1)).separation(), float64(wagons)*wagonLength*(10+2)/30, 1e-3)
	}
	uneven := even(2, 80, 2, 1)
	uneven.Wagons[1].Mass = 20e3
	// 80·(30·x/l − 10) − 20·10 = 2·100
	Near(t, "the load ahead", alone(t, yard, uneven).separation(), wagonLength*0.5, 1e-3)
	uneven.Wagons[0].Mass, uneven.Wagons[1].Mass = 20e3, 80e3
	// 20·20 + 80·(30·(x − l)/l − 10) = 2·100
	Near(t, "the load behind", alone(t, yard, uneven).separation(), wagonLength*1.25, 1e-3)
}

func TestALongCutRollsOverTheCrestAsAChainOffATable(t *testing.T) {
	// While it spans the crest x'' = ω²·(x − x₀), so x − x₀ = (v₀/ω)·sinh ωt. After that its acceleration is constant.
	const length, humped = 8 * wagonLength, 1.5
	c := alone(t, plainYard(t, crest), even(8, 60, 2, 1))
	run, omega, over := c.runs(humped)[0], math.Sqrt(gravity*0.030/length), length-c.separation()
	time, speed := math.Asinh(over*omega/humped)/omega, math.Hypot(humped, omega*over)
	Near(t, "time over the crest", run.at(length).Time, time, 0.02)
	Within(t, "speed over the crest", run.at(length).Speed, speed, 1e-3)
	later := math.Sqrt(speed*speed + 2*gravity*0.018*200)
	Within(t, "speed on the slope", run.at(length+200).Speed, later, 1e-5)
	Near(t, "time on the slope", run.at(length+200).Time, time+(later-speed)/(gravity*0.018), 0.02)
}

func TestAStopIsWhereResistanceHasUsedTheHeight(t *testing.T) {
	yard := plainYard(t, drop)
	c := alone(t, yard, even(1, 60, 4, 1))
	fallen := 0.040 * c.separation() * c.separation() / 2 / wagonLength // by the centre of mass, before it separates
	Near(t, "stop", c.runs(1)[0].end, c.separation()+(1.6-fallen+1/(2*gravity))/0.004, 0.01)

	yard.Rolling.Temperature = train.Freezing - 25
	Near(t, "25 degrees of frost add 0.5 kgf/t", alone(t, yard, even(1, 60, 3.5, 1)).runs(1)[0].end, c.runs(1)[0].end, 1e-3)
}

func TestAirAndWindAgreeWithTheirClosedForm(t *testing.T) {
	// On the level with no other resistance u = v + wind obeys u' = −k·u², so 1/u grows by k·t.
	for _, weather := range []struct{ wind, celsius, density float64 }{{0, 15, 1.225}, {4, 15, 1.225}, {-2, -20, 1.394}} {
		yard := plainYard(t, drop)
		yard.Rolling.LeadingDrag, yard.Rolling.TrailingDrag, yard.Rolling.Cold = 12, 3, 0
		yard.Rolling.Headwind, yard.Rolling.Temperature = weather.wind, train.Freezing+weather.celsius
		run := alone(t, yard, even(2, 22, 0, 1)).runs(2)[0]
		a, b := run.at(100), run.at(500)
		Within(t, "growth of 1/u", 1/(b.Speed+weather.wind)-1/(a.Speed+weather.wind), weather.density*15/2/(44e3*1.05)*(b.Time-a.Time), 1e-3)
	}
}

func TestCurvesSwitchesAndRetardersTakeTheirEnergy(t *testing.T) {
	squared := func(change func(*train.Yard), track int) float64 {
		yard := plainYard(t, drop)
		change(yard)
		return math.Pow(alone(t, yard, even(3, 70, 0, track)).runs(2)[0].at(280).Speed, 2)
	}
	free := squared(func(*train.Yard) {}, 1)
	curve := func(y *train.Yard) {
		y.Curves = []train.YardCurve{{Curve: train.Curve{From: 150, To: 200, Radius: 200}, Tracks: train.TrackSet{1}}}
	}
	Near(t, "curve", squared(curve, 1), free-2*6.116/200*50/1.05, 1e-6)
	Near(t, "another track's curve", squared(curve, 2), free, 1e-9)
	Within(t, "switch", squared(func(y *train.Yard) { y.Rolling.SwitchLoss = 0.005 }, 1), free*math.Exp(-2*gravity*0.005), 1e-5)

	retarder := func(height, exit float64) func(*train.Yard) {
		return func(y *train.Yard) {
			y.Retarders = []train.Retarder{{Tracks: train.TrackSet{1}, From: 150, To: 175, EnergyHeight: height, ExitSpeed: exit}}
		}
	}
	Near(t, "to its exit speed", squared(retarder(3, 4), 1), 16, 1e-2)
	Near(t, "at its capacity", squared(retarder(0.5, 4), 1), free-2*gravity*0.5, 1e-6)
	Near(t, "a cut that is slow enough", squared(retarder(3, 9), 1), free, 1e-9)
	Near(t, "aiming at the coupling speed", squared(retarder(3, 0), 1), 1.2*1.2, 1e-2)
}
