// Package ranges reads the tags that give each number of a file its plausible range.
//
// A tag is a name from [train.Ranges], as in `range:"mass"`, or bounds and a unit, as in `range:"0..50 kgf/t"`
// or `range:"0 or 1..100 per cent"`. A list of points has one for each number of a point, set off by commas.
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

var named = train.Ranges()

// Named gives one of [train.Ranges]. It panics at a name that is not among them.
func Named(name string) train.Range {
	r, known := named[name]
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

func parse(text string) train.Range {
	least, rest, bounded := strings.Cut(text, "..")
	if !bounded {
		return Named(text)
	}
	var r train.Range
	var most string
	var leastErr, mostErr error
	least, r.OrZero = strings.CutPrefix(least, "0 or ")
	most, r.Unit, _ = strings.Cut(rest, " ")
	r.Least, leastErr = strconv.ParseFloat(least, 64)
	r.Most, mostErr = strconv.ParseFloat(most, 64)
	if err := errors.Join(leastErr, mostErr); err != nil {
		panic("ranges: " + err.Error())
	}
	return r
}

// KeyOf gives a field's key in a file, or "" if it has none.
func KeyOf(field reflect.StructField) string {
	key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
	if key == "-" {
		return ""
	}
	return key
}

// Check holds the single numbers of a struct, and of the structs and maps in it, to their tags.
// It is for values that did not come from a file. The error lists every fault, each after the keys that lead to it.
func Check(structure any) error { return errors.Join(check(reflect.ValueOf(structure), "")...) }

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
		case key == "":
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
