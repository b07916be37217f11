package heading

import (
	"strings"
	"sync"

	"github.com/drawbar-rail/drawbar/train"
)

// Unit is a unit, with what it is in SI.
type Unit struct {
	Name   string
	Factor float64
}

// Units are those of one quantity. The zero value has none.
type Units struct{ spellings func() map[string]Unit }

// Spelt is a unit's spellings, set off by spaces. The first is its name.
type Spelt struct {
	Spellings string
	Factor    float64
}

// NewUnits lists a quantity's units.
func NewUnits(units ...Spelt) Units {
	return Units{sync.OnceValue(func() map[string]Unit {
		byKey := map[string]Unit{}
		for _, u := range units {
			spellings := strings.Fields(u.Spellings)
			for _, spelling := range spellings {
				byKey[Key(spelling)] = Unit{spellings[0], u.Factor}
			}
		}
		return byKey
	})}
}

// Find recognises a unit, which may follow a word for "in".
func (u Units) Find(text string) (Unit, bool) {
	return u.byKey(Key(text))
}

// Has reports whether a text spells one of the units.
func (u Units) Has(text string) bool {
	_, found := u.Find(text)
	return found
}

func (u Units) byKey(key string) (Unit, bool) {
	if u.spellings == nil || key == "" {
		return Unit{}, false
	}
	for _, in := range []string{"", "in", "en", "em", "в"} {
		if rest, cut := strings.CutPrefix(key, in); cut {
			if unit, found := u.spellings()[rest]; found {
				return unit, true
			}
		}
	}
	return Unit{}, false
}

// Named returns the unit of a spelling that is known to be listed.
func (u Units) Named(spelling string) Unit {
	unit, _ := u.Find(spelling)
	return unit
}

// The quantities.
var (
	Length = NewUnits(
		Spelt{"m meter meters metre metres mtr mtrs metros м метры 米", 1},
		Spelt{"km kms kilometer kilometers kilometre kilometres kilometros км 公里 千米", train.Kilometre},
		Spelt{"mi mile miles millas milhas meilen 英里", train.Mile},
		Spelt{"ft feet foot", train.Foot},
		Spelt{"yd yds yard yards", 3 * train.Foot},
		Spelt{"ch chain chains", 66 * train.Foot},
	)
	Speed = NewUnits(
		Spelt{"km/h kmph kph km/hr kmperhour kmh-1 km/std км/ч км/час 公里/小时 千米/小时 千米/时 公里/时", train.KMH},
		Spelt{"mph mi/h mi/hr milesperhour", train.MPH},
		Spelt{"m/s mps m/sec ms-1 м/с 米/秒", 1},
		Spelt{"knots kn kt kts", 1852.0 / 3600},
	)
	Duration = NewUnits(
		Spelt{"s sec secs second seconds sek sekunden seg segundos secondes с сек 秒", 1},
		Spelt{"ms millis milliseconds мс 毫秒", 1e-3},
		Spelt{"min mins minutes minuten minutos мин 分钟", 60},
		Spelt{"h hr hrs hours std ч 小时", 3600},
	)
	Force = NewUnits(
		Spelt{"kN кН 千牛", train.Kilonewton}, Spelt{"N Н 牛", 1}, Spelt{"daN", 10}, Spelt{"tf тс", 9806.65},
		Spelt{"kgf кгс", 9.80665}, Spelt{"lbf lb lbs", train.PoundForce}, Spelt{"klbf klb klbs kips kip", 1e3 * train.PoundForce},
	)
	Pressure = NewUnits(
		Spelt{"kPa кПа 千帕", train.Kilopascal}, Spelt{"bar бар", 1e5}, Spelt{"psi psig", 6894.757},
		Spelt{"kgf/cm² kg/cm² кгс/см² кг/см² at ат атм", 98066.5}, Spelt{"MPa МПа 兆帕", 1e6},
	)
	Current = NewUnits(Spelt{"A amp amps amperes А 安", 1}, Spelt{"kA кА", 1e3})
	Voltage = NewUnits(Spelt{"V volt volts В 伏", 1}, Spelt{"kV кВ 千伏", 1e3})
	Energy  = NewUnits(Spelt{"kWh кВт·ч кВтч 千瓦时 度", train.KWh}, Spelt{"MWh", 1e3 * train.KWh}, Spelt{"Wh", 3600}, Spelt{"MJ МДж", 1e6})
	// Volume takes diesel at 0.84 kg a litre.
	Volume = NewUnits(
		Spelt{"l litre litres liter liters litros л 升", 1e-3}, Spelt{"gal gallon gallons", train.Gallon}, Spelt{"kg кг", 1e-3 / 0.84},
	)
	Mass = NewUnits(
		Spelt{"tons ton", train.Tonne}, // short ones in North America, which the reader must settle
		Spelt{"t tonne tonnes tonnen toneladas т тонн 吨", train.Tonne}, Spelt{"kg кг 千克 公斤", 1},
		Spelt{"short-tons ustons", train.ShortTon}, Spelt{"lb lbs", train.Pound},
	)
	Angle = NewUnits(Spelt{"degrees deg dd grad град", 1})
)
