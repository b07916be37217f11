package cell

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"

	"github.com/drawbar-rail/drawbar/train"
)

var (
	plusPost   = lazily(`^(?:[a-z]{0,2}k|km|км)?\.? ?(-?\d+(?:[.,]\d)?) ?(?:km|км)? ?\+ ?(\d{1,4}(?:[.,]\d+)?) ?[mм]?$`)
	picketPost = lazily(`^(?:км ?)?(\d+) ?(?:км|km)?\.? ?(?:(?:пк|pk) ?(\d+)|(\d+) ?(?:пк|pk))(?: ?\+? ?(\d+) ?[mм]?)?$`)
	namedPost  = lazily(`^(km|pk|км|d?k|mp)\.? ?(\d+(?:[.,]\d+)?)$`)
	chainPost  = lazily(`^(\d+) ?(?:m|mi|miles?) ?(\d+(?:\.\d+)?) ?(c|ch|chains?|y|yds?|yards?)$`)
	notchText  = lazily(`^([a-zа-я]+)[ -]?(\d{0,2})$`)
)

// lazily keeps the compiling of patterns out of every command's start.
func lazily(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

func decimal(digits string) float64 {
	value, _ := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64)
	return value
}

// Post reads a post such as "K12+340", "12,3+40", "km 12.34", "13 км 4 пк", "MP 7.67" or "7m 53ch", in metres or miles.
func Post(text string) (value float64, unit string, ok bool) {
	text = strings.ToLower(norm.NFKC.String(text))
	if m := plusPost().FindStringSubmatch(text); m != nil {
		if m[1][0] == '-' {
			return decimal(m[1])*train.Kilometre - decimal(m[2]), "m", true
		}
		return decimal(m[1])*train.Kilometre + decimal(m[2]), "m", true
	}
	if m := picketPost().FindStringSubmatch(text); m != nil {
		return Picket(decimal(m[1]), decimal(m[2]+m[3]), decimal(m[4])), "m", true
	}
	if m := namedPost().FindStringSubmatch(text); m != nil && m[1] == "mp" {
		return decimal(m[2]), "mi", true
	} else if m != nil {
		return decimal(m[2]) * train.Kilometre, "m", true
	}
	if m := chainPost().FindStringSubmatch(text); m != nil && m[3][0] == 'c' {
		return decimal(m[1]) + decimal(m[2])/80, "mi", true
	} else if m != nil {
		return decimal(m[1]) + decimal(m[2])/1760, "mi", true
	}
	return 0, "", false
}

// Picket gives the metres of a place in the 1520 mm manner, which counts both from one:
// the first picket of the first kilometre starts at zero.
func Picket(kilometre, picket, metres float64) float64 {
	return (kilometre-1)*train.Kilometre + (picket-1)*100 + metres
}

// Notch reads a controller position such as "T5", "IDLE" or "DB3". A dynamic brake with no number is [train.SomeDynamicBrake].
func Notch(text string) (notch float64, unit string, ok bool) {
	m := notchText().FindStringSubmatch(strings.ToLower(strings.TrimSuffix(norm.NFKC.String(text), ".")))
	if m == nil {
		return 0, "", false
	}
	switch word, numbered := m[1], m[2] != ""; word {
	case "t", "n", "p", "r", "th", "run", "notch", "throttle", "power", "т", "тяга":
		return decimal(m[2]), "", numbered || word == "n"
	case "i", "id", "idl", "idle", "off", "stop", "coast", "neutral", "leerlauf", "ralenti", "neutro", "выбег", "хх":
		return 0, "", true
	case "d", "db", "b", "dyn", "dynamic", "brake", "р", "рек", "эдт":
		if !numbered {
			return train.SomeDynamicBrake, "", true
		}
		return 0 - decimal(m[2]), "", true
	}
	return 0, "", false
}

// Degrees reads a latitude or longitude with a letter for its side, such as "50.88 N" or 50°53'11.5"N.
func Degrees(text string) (degrees float64, unit string, ok bool) {
	text = strings.ToUpper(text)
	parts := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(`°'"′″ NSEW`, r) })
	for i, part := range parts {
		value, err := strconv.ParseFloat(strings.Replace(part, ",", ".", 1), 64)
		if err != nil || i > 2 || !(value >= 0) {
			return 0, "", false
		}
		degrees += value / []float64{1, 60, 3600}[i]
	}
	if strings.ContainsAny(text, "SW") {
		degrees = -degrees
	}
	return degrees, "", len(parts) > 0
}
