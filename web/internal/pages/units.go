package pages

import (
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/train"
)

// units are those that a page is shown in. Everything is worked out in metric ones, and named by them.
type units string

const (
	metric    units = "metric"
	customary units = "us"
)

const (
	mile     = train.Mile / train.Kilometre
	shortTon = train.ShortTon / train.Tonne
	gallon   = 1e3 * train.Gallon // litres
	foot     = train.Foot
	kip      = 1e3 * train.PoundForce / train.Kilonewton

	specificElectric, specificDiesel, perDistance = "kWh/1,000 gtkm", "l/1,000 gtkm", "per 1,000 km"
)

// customaryUnits gives each metric unit's counterpart, and its size in the metric one.
var customaryUnits = map[string]struct {
	name string
	size float64
}{
	"km": {"mi", mile}, "km/h": {"mph", mile}, "kN": {"kips", kip}, "t": {"tons", shortTon}, "litres": {"gal", gallon}, "m": {"ft", foot}, "m/s": {"ft/s", foot},
	specificElectric: {"kWh/1,000 GTM", 1 / (mile * shortTon)}, specificDiesel: {"gal/1,000 GTM", gallon / (mile * shortTon)}, perDistance: {"per 1,000 mi", 1 / mile},
}

// unitsOf takes the parameter units, or else the last one that this browser gave.
func unitsOf(r *http.Request) units {
	given := r.URL.Query().Get("units")
	if cookie, err := r.Cookie("units"); given == "" && err == nil {
		given = cookie.Value
	}
	if units(given) == customary {
		return customary
	}
	return metric
}

func rememberUnits(w http.ResponseWriter, r *http.Request) {
	if r.URL.Query().Has("units") {
		http.SetCookie(w, &http.Cookie{Name: "units", Value: string(unitsOf(r)), Path: "/", MaxAge: 365 * 24 * 3600, HttpOnly: true, SameSite: http.SameSiteLaxMode})
	}
}

func (u units) name(unit string) string {
	if other, ok := customaryUnits[unit]; ok && u == customary {
		return other.name
	}
	return unit
}

func (u units) value(unit string, x float64) float64 {
	if other, ok := customaryUnits[unit]; ok && u == customary {
		return x / other.size
	}
	return x
}

func (u units) number(unit string, x float64) string { return phrase.Number(u.value(unit, x)) }

const figure = `-?\d+(?:,\d{3})*(?:\.\d+)?`

var (
	figurePattern   = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(figure) })
	quantityPattern = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`\b[Kk]m ` + figure + `|` + figure + ` (km/h|km|kN|litres|m/s|m|t)\b(?: \(` + figure + ` to ` + figure + `\))?`)
	})
)

// say converts the quantities in a sentence of drawbar's own. It is not for names, or anything else that a user wrote.
func (u units) say(sentence string) string {
	if u != customary {
		return sentence
	}
	return quantityPattern().ReplaceAllStringFunc(sentence, func(quantity string) string {
		unit := quantityPattern().FindStringSubmatch(quantity)[1]
		if unit == "" {
			unit, quantity = "km", strings.NewReplacer("km", "mile", "Km", "Mile").Replace(quantity)
		}
		return figurePattern().ReplaceAllStringFunc(strings.Replace(quantity, " "+unit, " "+u.name(unit), 1), func(written string) string {
			x, _ := strconv.ParseFloat(strings.ReplaceAll(written, ",", ""), 64) // the pattern allows only numbers
			if _, decimals, _ := strings.Cut(written, "."); len(decimals) > 1 {
				return strconv.FormatFloat(u.value(unit, x), 'f', len(decimals), 64)
			}
			return strings.TrimSuffix(u.number(unit, x), ".0")
		})
	})
}
