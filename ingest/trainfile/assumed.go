package trainfile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/internal/spelling"
	"github.com/drawbar-rail/drawbar/train"
)

// Totals is the little that may be known of a train. Mass and Axles include the locomotives. Zero means not known.
type Totals struct {
	// Locomotives is as in [Options].
	Locomotives   string
	Mass          float64
	Axles, Wagons int
}

// What stands in for a vehicle whose type is not known.
const (
	usualLocomotive = "sd70ace"
	usualWagon      = "gondola"
)

// Assume makes a train up from its totals: the locomotives at the head, and equal wagons behind.
func Assume(t Totals) (*Train, error) {
	const haulage, usualLoad, wagonAxles = 4500 * train.Tonne, 80 * train.Tonne, 4
	if !(t.Mass > 0) {
		return nil, errors.New("the train's weight is not known; give --mass-t")
	}
	d, guessed := &draft{Name: "Assumed make-up"}, ""
	if t.Locomotives == "" {
		t.Locomotives = fmt.Sprintf("%.0fx%s", min(math.Ceil(t.Mass/haulage), train.MaxVehicles), usualLocomotive)
		guessed = "; even the locomotives are a guess, so give --locomotives"
	}
	if err := d.addLocomotives(t.Locomotives); err != nil {
		return nil, err
	}
	library := train.Library()
	for _, g := range d.Vehicles {
		t.Mass -= float64(g.Count) * library[g.Type].Mass
		t.Axles -= g.Count * library[g.Type].Axles
	}
	wagons := cmp.Or(t.Wagons, max((t.Axles+wagonAxles/2)/wagonAxles, 0), int(min(math.Ceil(t.Mass/usualLoad), 1e6)))
	each := t.Mass / float64(wagons) / train.Tonne
	if !(each >= 5 && each <= 250) || wagons < 1 {
		return nil, fmt.Errorf("less its locomotives the train weighs %.0f t, which cannot be %d wagons; "+
			"check the weight, which is in tonnes and includes the locomotives, and the number of wagons or axles", t.Mass/train.Tonne, max(wagons, 0))
	}
	d.add(group{Type: usualWagon, Count: wagons, MassT: each})
	d.warnings = []string{fmt.Sprintf("the make-up was assumed: %s at the head, then %d equal wagons of %.1f t%s. "+
		"Run-ins depend on the real order of loads and empties", t.Locomotives, wagons, each, guessed)}
	return d.finish()
}

func (d *draft) addLocomotives(list string) error {
	library := train.Library()
	maps.DeleteFunc(library, func(_ string, s train.Stock) bool { return !s.Powered() })
	for item := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' || r == '+' }) {
		count, name := 1, strings.TrimSpace(item)
		if digits, rest, found := strings.Cut(strings.NewReplacer("*", "x", "×", "x").Replace(name), "x"); found {
			if n, err := strconv.Atoi(strings.TrimSpace(digits)); err == nil && n > 0 && n <= train.MaxVehicles {
				count, name = n, rest
			}
		}
		if _, known := library[libraryType(name)]; !known {
			names := slices.Sorted(maps.Keys(library))
			return fmt.Errorf("unknown locomotive %q; did you mean %q? The library has %s; any other needs a train file",
				name, spelling.Nearest(name, names), strings.Join(names, ", "))
		}
		d.add(group{Type: libraryType(name), Count: count})
	}
	return nil
}

// typeNames are what wagon lists call the library's types.
var typeNames = map[string]string{
	"vl10": "вл10 вл10у вл10к", "2te116": "2тэ116", "sd70ace": "sd70", "es44dc": "es44", "traxx": "br185 br186 br146",
	"gondola":    "gon open полувагон пв eanos eaos tombereau góndola gdt 敞车",
	"tank":       "tanker tankcar цистерна цс zacns kesselwagen citerne cisterna tanque 罐车",
	"hopper":     "хоппер falns facs trémie tolva 漏斗车",
	"covered":    "boxcar box van крытый кр habbins couvert cerrado fechado 棚车",
	"flat-wagon": "flat flatcar container платформа пл flachwagen sgns plat plataforma 平车",
}

// libraryType gives the library's name for a type, or "".
func libraryType(written string) string {
	key := heading.Key(written)
	for name, others := range typeNames {
		if slices.ContainsFunc(append(strings.Fields(others), name), func(other string) bool { return heading.Key(other) == key }) {
			return name
		}
	}
	return ""
}
