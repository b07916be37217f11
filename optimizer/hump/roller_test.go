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
		// In per mille, for a cut of length L and resistance w with x past the crest: 20·x − 10·(L − x) = w·L.
		want := float64(wagons) * wagonLength * (10 + 2) / 30
		Near(t, "even", prepared(t, yard, cutOf(wagons, 60, 2, 1)).separation(), want, 1e-3)
	}
	uneven := cutOf(2, 80, 2, 1)
	uneven.Wagons[1].Mass = 20e3
	// In tonnes and per mille, with l a wagon's length: 80·(30·x/l − 10) − 20·10 = 2·100
	Near(t, "the load ahead", prepared(t, yard, uneven).separation(), wagonLength*0.5, 1e-3)
	uneven.Wagons[0].Mass, uneven.Wagons[1].Mass = 20e3, 80e3
	// 20·20 + 80·(30·(x − l)/l − 10) = 2·100
	Near(t, "the load behind", prepared(t, yard, uneven).separation(), wagonLength*1.25, 1e-3)
}

func TestALongCutRollsOverTheCrestAsAChainOffATable(t *testing.T) {
	// While it spans the crest x'' = ω²·(x − x₀), so x − x₀ = (v₀/ω)·sinh ωt. After that its acceleration is constant.
	const length, humped = 8 * wagonLength, 1.5
	c := prepared(t, plainYard(t, crest), cutOf(8, 60, 2, 1))
	run := c.runs(humped)[listedRoller]
	omega := math.Sqrt(gravity * 0.030 / length) // the gradient changes by 30 per mille at the crest
	over := length - c.separation()              // m that the cut rolls while it spans the crest
	time := math.Asinh(over*omega/humped) / omega
	speed := math.Hypot(humped, omega*over)
	Near(t, "time over the crest", run.at(length).Time, time, 0.02)
	Within(t, "speed over the crest", run.at(length).Speed, speed, 1e-3)
	later := math.Sqrt(speed*speed + 2*gravity*0.018*200)
	Within(t, "speed on the slope", run.at(length+200).Speed, later, 1e-5)
	Near(t, "time on the slope", run.at(length+200).Time, time+(later-speed)/(gravity*0.018), 0.02)
}

func TestAStopIsWhereResistanceHasUsedTheHeight(t *testing.T) {
	yard := plainYard(t, drop)
	c := prepared(t, yard, cutOf(1, 60, 4, 1))
	fallen := 0.040 * c.separation() * c.separation() / 2 / wagonLength // by the centre of mass, before it separates
	Near(t, "stop", c.runs(1)[listedRoller].end, c.separation()+(1.6-fallen+1/(2*gravity))/0.004, 0.01)

	yard.Rolling.Temperature = train.Freezing - 25
	inFrost := prepared(t, yard, cutOf(1, 60, 3.5, 1))
	Near(t, "25 degrees of frost add 0.5 kgf/t", inFrost.runs(1)[listedRoller].end, c.runs(1)[listedRoller].end, 1e-3)
}

func TestAirAndWindAgreeWithTheirClosedForm(t *testing.T) {
	// On the level with no other resistance u = v + wind obeys u' = −k·u², so 1/u grows by k·t.
	for _, weather := range []struct{ wind, celsius, density float64 }{
		{wind: 0, celsius: 15, density: 1.225},
		{wind: 4, celsius: 15, density: 1.225},
		{wind: -2, celsius: -20, density: 1.394},
	} {
		yard := plainYard(t, drop)
		yard.Rolling.LeadingDrag, yard.Rolling.TrailingDrag, yard.Rolling.Cold = 12, 3, 0
		yard.Rolling.Headwind, yard.Rolling.Temperature = weather.wind, train.Freezing+weather.celsius
		run := prepared(t, yard, cutOf(2, 22, 0, 1)).runs(2)[listedRoller]
		a, b := run.at(100), run.at(500)
		k := weather.density * (12 + 3) / 2 / (44e3 * 1.05)
		Within(t, "growth of 1/u", 1/(b.Speed+weather.wind)-1/(a.Speed+weather.wind), k*(b.Time-a.Time), 1e-3)
	}
}

func TestCurvesSwitchesAndRetardersTakeTheirEnergy(t *testing.T) {
	// squared is the speed squared at 280 m, of a cut for a track in a yard that has been changed.
	squared := func(change func(*train.Yard), track int) float64 {
		yard := plainYard(t, drop)
		change(yard)
		return math.Pow(prepared(t, yard, cutOf(3, 70, 0, track)).runs(2)[listedRoller].at(280).Speed, 2)
	}
	free := squared(func(*train.Yard) {}, 1)
	curve := func(y *train.Yard) {
		bend := train.Curve{From: 150, To: 200, Radius: 200}
		y.Curves = []train.YardCurve{{Curve: bend, Tracks: train.TrackSet{1}}}
	}
	// The default curve resistance is 6.116 N·m/kg, and the curve is 50 m long.
	Near(t, "curve", squared(curve, 1), free-2*6.116/200*50/1.05, 1e-6)
	Near(t, "another track's curve", squared(curve, 2), free, 1e-9)
	lossySwitch := func(y *train.Yard) { y.Rolling.SwitchLoss = 0.005 }
	Within(t, "switch", squared(lossySwitch, 1), free*math.Exp(-2*gravity*0.005), 1e-5)

	retarder := func(height, exit float64) func(*train.Yard) {
		return func(y *train.Yard) {
			y.Retarders = []train.Retarder{
				{Tracks: train.TrackSet{1}, From: 150, To: 175, EnergyHeight: height, ExitSpeed: exit},
			}
		}
	}
	Near(t, "to its exit speed", squared(retarder(3, 4), 1), 16, 1e-2)
	Near(t, "at its capacity", squared(retarder(0.5, 4), 1), free-2*gravity*0.5, 1e-6)
	Near(t, "a cut that is slow enough", squared(retarder(3, 9), 1), free, 1e-9)
	Near(t, "aiming at the coupling speed", squared(retarder(3, 0), 1), 1.2*1.2, 1e-2)
}
