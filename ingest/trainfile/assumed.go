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

	"github.com/drawbar-rail/drawbar/internal/spelling"
	"github.com/drawbar-rail/drawbar/train"
)

// Totals is the little that may be known of a train. Zero means not known.
type Totals struct {
	// Locomotives is as in [Options].
	Locomotives string
	// Mass is in kilograms, and must be known. It and Axles include the locomotives.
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
	const usualLoad, wagonAxles = 80 * train.Tonne, 4
	if !(t.Mass > 0) {
		return nil, errors.New("the train's weight is not known; give --mass-t")
	}
	d, guessed := &draft{Name: "Assumed make-up"}, ""
	if t.Locomotives == "" {
		t.Locomotives = locomotivesFor(t.Mass)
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

// locomotivesFor guesses what hauls a train of some mass.
func locomotivesFor(mass float64) string {
	const haulage = 4500 * train.Tonne
	return fmt.Sprintf("%.0fx%s", min(math.Ceil(mass/haulage), train.MaxVehicles), usualLocomotive)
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
