// Package ranges reads the struct tags that give each number of a file its plausible range: the values that drawbar
// accepts for it.
//
// A tag is a name from [train.Ranges], as in `range:"mass"`, or bounds and a unit, as in `range:"0..50 kgf/t"`
// or `range:"0 or 1..100 per cent"`. A list of points has a range for each number of a point, as in
// `range:"stroke, gear force"`. [Of] reads a tag, and [Check] checks a whole struct against its tags.
package ranges

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/drawbar-rail/drawbar/train"
)

var byName = train.Ranges()

// Named gives one of [train.Ranges]. It panics at a name that is not among them.
func Named(name string) train.Range {
	r, known := byName[name]
	if !known {
		panic("ranges: there is no range named " + strconv.Quote(name))
	}
	return r
}

// Of gives the ranges in a field's tag, or nil if it has none. It panics at a tag that it cannot read.
func Of(field reflect.StructField) []train.Range {
	tag := field.Tag.Get("range")
	if tag == "" {
		return nil
	}
	var all []train.Range
	for text := range strings.SplitSeq(tag, ", ") {
		all = append(all, parse(text))
	}
	return all
}

// parse reads one range of a tag.
func parse(text string) train.Range {
	beforeDots, afterDots, hasBounds := strings.Cut(text, "..")
	if !hasBounds {
		return Named(text)
	}
	leastText, orZero := strings.CutPrefix(beforeDots, "0 or ")
	mostText, unit, _ := strings.Cut(afterDots, " ")
	least, leastErr := strconv.ParseFloat(leastText, 64)
	most, mostErr := strconv.ParseFloat(mostText, 64)
	if err := errors.Join(leastErr, mostErr); err != nil {
		panic("ranges: " + err.Error())
	}
	return train.Range{Least: least, Most: most, Unit: unit, OrZero: orZero}
}

// KeyOf gives a field's key in a file, or "" if it has none.
func KeyOf(field reflect.StructField) string {
	key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
	if key == "-" {
		return ""
	}
	return key
}

// Check checks the numbers of a struct, and of the structs and maps in it, against their tags. It skips lists.
// It is for values that did not come from a file. The error lists every fault, each after the keys that lead to it.
func Check(structure any) error { return errors.Join(check(reflect.ValueOf(structure), "")...) }

// check returns one item for each number that has a range: its fault, or nil if it is in range. The path is the keys
// that lead to the value, as in "prices: ".
func check(value reflect.Value, path string) (faults []error) {
	if value.Kind() == reflect.Map {
		names := value.MapKeys()
		slices.SortFunc(names, func(a, b reflect.Value) int { return strings.Compare(a.String(), b.String()) })
		for _, name := range names {
			faults = append(faults, check(value.MapIndex(name), fmt.Sprint(path, name, ": "))...)
		}
	}
	if value.Kind() != reflect.Struct {
		return faults
	}
	for _, field := range reflect.VisibleFields(value.Type()) {
		key, bounds := KeyOf(field), Of(field)
		item := reflect.Indirect(value.FieldByIndex(field.Index))
		switch {
		case key == "": // the field is in no file
		case bounds != nil && item.CanFloat():
			faults = append(faults, bounds[0].Check(path+key, item.Float()))
		case bounds != nil && item.CanInt():
			faults = append(faults, bounds[0].Check(path+key, float64(item.Int())))
		default:
			faults = append(faults, check(item, path+key+": ")...)
		}
	}
	return faults
}
