package document

import (
	"reflect"
	"slices"
	"strings"

	"github.com/drawbar-rail/drawbar/internal/lists"
)

// Range is the values that a number may have.
type Range interface {
	// Check returns an error for a value outside the range. The name is that of the value's key.
	Check(name string, value float64) error
}

// field is a struct's field that a document may set.
type field struct {
	key      string
	index    []int // for reflect.Value.FieldByIndex
	required bool
	rules    rules
}

// rules are what a field's tags ask of its value.
type rules struct {
	// choices, if not nil, are the only texts allowed.
	choices []string
	// ranges has one range if the field is a number or a list of numbers.
	// If it holds points such as [x, y], it has one range for each coordinate.
	ranges []Range
}

// fieldLister lists the fields of structs. It keeps each list, since a document has many rows of one type.
type fieldLister struct {
	rangesOf func(reflect.StructField) []Range
	byType   map[reflect.Type][]field
}

// newFieldLister takes a function that gives the ranges of a field. Its []R has to be copied to make a []Range.
func newFieldLister[R Range](rangesOf func(reflect.StructField) []R) fieldLister {
	return fieldLister{
		rangesOf: func(f reflect.StructField) []Range { return lists.Map(rangesOf(f), func(r R) Range { return r }) },
		byType:   map[reflect.Type][]field{},
	}
}

// of lists the fields of a struct that have a key in their json tag, in the keys' alphabetical order.
func (l fieldLister) of(structure reflect.Type) []field {
	fields, listed := l.byType[structure]
	if listed {
		return fields
	}
	for _, f := range reflect.VisibleFields(structure) {
		key, options, _ := strings.Cut(f.Tag.Get("json"), ",")
		if key == "" || key == "-" {
			continue
		}
		fields = append(fields, field{
			key:      key,
			index:    f.Index,
			required: options == "", // any option, such as omitempty, makes the key optional
			rules:    rules{choices: choicesOf(f), ranges: l.rangesOf(f)},
		})
	}
	slices.SortFunc(fields, func(a, b field) int { return strings.Compare(a.key, b.key) })
	l.byType[structure] = fields
	return fields
}

// choicesOf reads a tag such as `jsonschema:"enum=left,enum=right"`.
func choicesOf(f reflect.StructField) (choices []string) {
	for rule := range strings.SplitSeq(f.Tag.Get("jsonschema"), ",") {
		if choice, found := strings.CutPrefix(rule, "enum="); found {
			choices = append(choices, choice)
		}
	}
	return choices
}
