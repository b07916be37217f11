package heading

import (
	"strings"
	"sync"

	"github.com/drawbar-rail/drawbar/train"
)

// Unit is a unit of measurement. The zero Unit means that none is stated.
type Unit struct {
	Name string
	// Factor converts a value in this unit to SI, by multiplication.
	Factor float64
}

// Units are the units of one quantity, such as length. The zero value has none.
type Units struct {
	// spellings gives each unit by the [Key] of its spellings. It is built on first use, to keep start-up quick.
	spellings func() map[string]Unit
}

// Definition is a unit with the ways in which it is written.
type Definition struct {
	// Spellings are separated by spaces. The first is the unit's name.
	Spellings string
	// Factor is as in [Unit].
	Factor float64
}

// NewUnits lists a quantity's units.
func NewUnits(definitions ...Definition) Units {
	return Units{spellings: sync.OnceValue(func() map[string]Unit {
		byKey := map[string]Unit{}
		for _, definition := range definitions {
			spellings := strings.Fields(definition.Spellings)
			for _, spelling := range spellings {
				byKey[Key(spelling)] = Unit{Name: spellings[0], Factor: definition.Factor}
			}
		}
		return byKey
	})}
}

// Find recognises a unit, which may follow a word for "in", as in "in km/h".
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
	for _, wordForIn := range []string{"", "in", "en", "em", "в"} {
		if rest, cut := strings.CutPrefix(key, wordForIn); cut {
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

// The units of each quantity that a file may hold. Each definition is its spellings, and then its factor to SI.
var (
	Length = NewUnits(
		Definition{"m meter meters metre metres mtr mtrs metros м метры 米", 1},
		Definition{"km kms kilometer kilometers kilometre kilometres kilometros км 公里 千米", train.Kilometre},
		Definition{"mi mile miles millas milhas meilen 英里", train.Mile},
		Definition{"ft feet foot", train.Foot},
		Definition{"yd yds yard yards", 3 * train.Foot},
		Definition{"ch chain chains", 66 * train.Foot},
	)
	Speed = NewUnits(
		Definition{"km/h kmph kph km/hr kmperhour kmh-1 km/std км/ч км/час 公里/小时 千米/小时 千米/时 公里/时", train.KMH},
		Definition{"mph mi/h mi/hr milesperhour", train.MPH},
		Definition{"m/s mps m/sec ms-1 м/с 米/秒", 1},
		Definition{"knots kn kt kts", 1852.0 / 3600},
	)
	Duration = NewUnits(
		Definition{"s sec secs second seconds sek sekunden seg segundos secondes с сек 秒", 1},
		Definition{"ms millis milliseconds мс 毫秒", 1e-3},
		Definition{"min mins minutes minuten minutos мин 分钟", 60},
		Definition{"h hr hrs hours std ч 小时", 3600},
	)
	Force = NewUnits(
		Definition{"kN кН 千牛", train.Kilonewton},
		Definition{"N Н 牛", 1},
		Definition{"daN", 10},
		Definition{"tf тс", 9806.65},
		Definition{"kgf кгс", 9.80665},
		Definition{"lbf lb lbs", train.PoundForce},
		Definition{"klbf klb klbs kips kip", 1e3 * train.PoundForce},
	)
	Pressure = NewUnits(
		Definition{"kPa кПа 千帕", train.Kilopascal},
		Definition{"bar бар", 1e5},
		Definition{"psi psig", 6894.757},
		Definition{"kgf/cm² kg/cm² кгс/см² кг/см² at ат атм", 98066.5},
		Definition{"MPa МПа 兆帕", 1e6},
	)
	Current = NewUnits(
		Definition{"A amp amps amperes А 安", 1},
		Definition{"kA кА", 1e3},
	)
	Voltage = NewUnits(
		Definition{"V volt volts В 伏", 1},
		Definition{"kV кВ 千伏", 1e3},
	)
	Energy = NewUnits(
		Definition{"kWh кВт·ч кВтч 千瓦时 度", train.KWh},
		Definition{"MWh", 1e3 * train.KWh},
		Definition{"Wh", 3600},
		Definition{"MJ МДж", 1e6},
	)
	Volume = NewUnits(
		Definition{"l litre litres liter liters litros л 升", 1e-3},
		Definition{"gal gallon gallons", train.Gallon},
		Definition{"kg кг", 1e-3 / 0.84}, // fuel given by its mass is taken as diesel, at 0.84 kg a litre
	)
	Mass = NewUnits(
		Definition{"tons ton", train.Tonne}, // taken as metric; each file reader decides whether short tons are meant
		Definition{"t tonne tonnes tonnen toneladas т тонн 吨", train.Tonne},
		Definition{"kg кг 千克 公斤", 1},
		Definition{"short-tons ustons", train.ShortTon},
		Definition{"lb lbs", train.Pound},
	)
	// Angles stay in degrees.
	Angle = NewUnits(Definition{"degrees deg dd grad град", 1})
)
