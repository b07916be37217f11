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

// units is the system of units that a page is shown in. Results are metric, and are converted only to be shown,
// so the methods take a metric unit's name, and a figure in that unit.
type units string

const (
	metric    units = "metric"
	customary units = "us"
)

// The metric units whose names are too long to repeat.
const (
	specificElectric = "kWh/1,000 gtkm"
	specificDiesel   = "l/1,000 gtkm"
	perDistance      = "per 1,000 km"
)

// The sizes of the US units.
const (
	mile     = train.Mile / train.Kilometre              // km
	shortTon = train.ShortTon / train.Tonne              // t
	gallon   = 1e3 * train.Gallon                        // litres
	foot     = train.Foot                                // m
	kip      = 1e3 * train.PoundForce / train.Kilonewton // kN
)

// customaryUnits gives each metric unit's US counterpart, and the counterpart's size in the metric unit.
// GTM stands for gross ton-miles.
var customaryUnits = map[string]struct {
	name string
	size float64
}{
	"km":             {name: "mi", size: mile},
	"km/h":           {name: "mph", size: mile},
	"kN":             {name: "kips", size: kip},
	"t":              {name: "tons", size: shortTon},
	"litres":         {name: "gal", size: gallon},
	"m":              {name: "ft", size: foot},
	"m/s":            {name: "ft/s", size: foot},
	specificElectric: {name: "kWh/1,000 GTM", size: 1 / (mile * shortTon)},
	specificDiesel:   {name: "gal/1,000 GTM", size: gallon / (mile * shortTon)},
	perDistance:      {name: "per 1,000 mi", size: 1 / mile},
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

// rememberUnits keeps the choice in a cookie, if the request makes one.
func rememberUnits(w http.ResponseWriter, r *http.Request) {
	const year = 365 * 24 * 3600 // s
	if !r.URL.Query().Has("units") {
		return
	}
	http.SetCookie(w, &http.Cookie{
		Name:     "units",
		Value:    string(unitsOf(r)),
		Path:     "/",
		MaxAge:   year,
		HttpOnly: true,
		SameSite: http.SameSiteLaxMode,
	})
}

// name gives the unit that is shown in place of a metric one.
func (u units) name(unit string) string {
	if other, ok := customaryUnits[unit]; ok && u == customary {
		return other.name
	}
	return unit
}

// value converts a figure from a metric unit.
func (u units) value(unit string, x float64) float64 {
	if other, ok := customaryUnits[unit]; ok && u == customary {
		return x / other.size
	}
	return x
}

// number converts a figure from a metric unit, and writes it without the unit.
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
