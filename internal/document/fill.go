package document

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/internal/spelling"
)

// MostFaults is how many of a file's faults are reported at once.
const MostFaults = 20

// decoder fills a struct by its json tags, and enforces its range tags and the choices in its jsonschema tags.
// Unlike a schema validator it knows each value's line, and it reports all the faults together.
type decoder struct {
	faults   []error
	values   int
	rangesOf func(reflect.StructField) []Range
	fields   map[reflect.Type][]field
	start    func(item any) // nil unless it amends
	item     string         // the name of the map's item that is being filled
}

// rules are what a key's tags ask of its value.
type rules struct {
	choices []string
	// ranges has one range, or one for each number of a point.
	ranges []Range
}

// Fill reads YAML or JSON into target, a pointer to a struct. A key is required unless its json tag has an option.
// A struct with a method SetName(string) may be given as that name alone.
func Fill[R Range](data []byte, target any, rangesOf func(reflect.StructField) []R) error {
	return (&decoder{rangesOf: asRanges(rangesOf)}).fill(data, target)
}

// Range is the values that a number may have.
type Range interface {
	Check(name string, value float64) error
}

func asRanges[R Range](rangesOf func(reflect.StructField) []R) func(reflect.StructField) []Range {
	return func(field reflect.StructField) []Range {
		return lists.Map(rangesOf(field), func(r R) Range { return r })
	}
}

// Amend is Fill over what target already holds, so that no key is required. Each new item of a map is first passed to start, as a pointer.
func Amend[R Range](data []byte, target any, rangesOf func(reflect.StructField) []R, start func(item any)) error {
	return (&decoder{rangesOf: asRanges(rangesOf), start: start}).fill(data, target)
}

func (d *decoder) fill(data []byte, target any) error {
	node, err := Parse(data)
	if err != nil {
		return err
	}
	d.fields = map[reflect.Type][]field{}
	d.value(node, reflect.ValueOf(target).Elem(), "the file", rules{})
	return errors.Join(d.faults...)
}

func (d *decoder) fail(node *yaml.Node, format string, args ...any) {
	if len(d.faults) < MostFaults {
		d.faults = append(d.faults, fmt.Errorf("line %d: %s", node.Line, fmt.Sprintf(format, args...)))
	}
}

func (d *decoder) value(node *yaml.Node, target reflect.Value, name string, asked rules) {
	if d.values++; d.values > mostValues {
		d.faults = []error{fmt.Errorf("the file holds over %d values", mostValues)}
		return
	}
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if target.Kind() == reflect.Pointer {
		target.Set(reflect.New(target.Type().Elem()))
		target = target.Elem()
	}
	if named, ok := target.Addr().Interface().(interface{ SetName(string) }); ok && node.Kind == yaml.ScalarNode {
		named.SetName(node.Value)
		return
	}
	switch kind := target.Kind(); kind {
	case reflect.Struct, reflect.Map:
		if node.Kind != yaml.MappingNode {
			d.fail(node, "%s must be keys with values, such as {key: value}", name)
		} else if kind == reflect.Map {
			d.mapping(node, target)
		} else {
			d.structure(node, target, name)
		}
	case reflect.Slice, reflect.Array:
		d.list(node, target, name, asked)
	default:
		d.scalar(node, target, name, asked)
	}
}

func (d *decoder) list(node *yaml.Node, target reflect.Value, name string, asked rules) {
	switch {
	case node.Kind != yaml.SequenceNode:
		d.fail(node, "%s must be a list", name)
		return
	case target.Kind() == reflect.Slice:
		target.Set(reflect.MakeSlice(target.Type(), len(node.Content), len(node.Content)))
	case target.Len() != len(node.Content):
		d.fail(node, "each point of %s must be %d numbers", name, target.Len())
		return
	}
	for i, item := range node.Content {
		ofItem := asked
		if target.Kind() == reflect.Array && i < len(asked.ranges) {
			ofItem.ranges = asked.ranges[i : i+1]
		}
		if d.values <= mostValues {
			d.value(item, target.Index(i), name, ofItem)
		}
	}
}

// entries lists a mapping's keys and values, with those merged in by "<<" after its own.
func (d *decoder) entries(node *yaml.Node, depth int) (entries [][2]*yaml.Node) {
	const deepest = 8
	seen := map[string]bool{}
	var merged []*yaml.Node
	for i := 0; i+1 < len(node.Content); i += 2 {
		key, value := node.Content[i], node.Content[i+1]
		switch {
		case seen[key.Value]:
			d.fail(key, "%q is given twice", key.Value)
		case key.Tag == "!!merge" && value.Alias != nil && depth < deepest:
			merged = append(merged, value.Alias)
		default:
			entries = append(entries, [2]*yaml.Node{key, value})
		}
		seen[key.Value] = true
	}
	for _, source := range merged {
		entries = append(entries, slices.DeleteFunc(d.entries(source, depth+1), func(e [2]*yaml.Node) bool { return seen[e[0].Value] })...)
	}
	return entries
}

func (d *decoder) mapping(node *yaml.Node, target reflect.Value) {
	target.Set(reflect.MakeMap(target.Type()))
	for _, entry := range d.entries(node, 0) {
		item := reflect.New(target.Type().Elem()).Elem()
		if d.start != nil {
			d.start(item.Addr().Interface())
		}
		if d.start == nil || entry[1].Tag != "!!null" {
			d.item = entry[0].Value + ": "
			d.value(entry[1], item, entry[0].Value, rules{})
			d.item = ""
		}
		target.SetMapIndex(reflect.ValueOf(entry[0].Value), item)
	}
}

// field is a key of a struct.
type field struct {
	key      string
	rules    rules
	index    []int
	required bool
}

// fieldsOf lists the keys of a struct in alphabetical order. They are kept, since a file has many rows of one type.
func (d *decoder) fieldsOf(structure reflect.Type) []field {
	if d.fields[structure] == nil {
		var fields []field
		for _, f := range reflect.VisibleFields(structure) {
			if key, options, _ := strings.Cut(f.Tag.Get("json"), ","); key != "" && key != "-" {
				asked := rules{choices: ruleValues(f.Tag.Get("jsonschema"), "enum"), ranges: d.rangesOf(f)}
				fields = append(fields, field{key: key, rules: asked, index: f.Index, required: options == ""})
			}
		}
		slices.SortFunc(fields, func(a, b field) int { return strings.Compare(a.key, b.key) })
		d.fields[structure] = fields
	}
	return d.fields[structure]
}

func (d *decoder) structure(node *yaml.Node, target reflect.Value, name string) {
	fields, given := d.fieldsOf(target.Type()), map[string]bool{}
	for _, entry := range d.entries(node, 0) {
		key := entry[0].Value
		if i := slices.IndexFunc(fields, func(f field) bool { return f.key == key }); i < 0 {
			nearest := spelling.Nearest(key, lists.Map(fields, func(f field) string { return f.key }))
			d.fail(entry[0], "unknown key %q; did you mean %q?", key, nearest)
			given[nearest] = true
		} else if entry[1].Tag != "!!null" {
			given[key] = true
			d.value(entry[1], target.FieldByIndex(fields[i].index), key, fields[i].rules)
		}
	}
	for _, f := range fields {
		if f.required && !given[f.key] && d.start == nil {
			d.fail(node, "%s lacks %q", name, f.key)
		}
	}
}

func (d *decoder) scalar(node *yaml.Node, target reflect.Value, name string, asked rules) {
	if node.Kind != yaml.ScalarNode {
		d.fail(node, "%s must be a single value", name)
		return
	}
	if target.Kind() == reflect.String {
		target.SetString(node.Value)
		if choices := asked.choices; choices != nil && !slices.Contains(choices, node.Value) {
			d.fail(node, "%s is %q; it must be one of: %s", name, node.Value, strings.Join(choices, ", "))
		}
		return
	}
	if target.Kind() == reflect.Bool {
		var truth bool
		if node.Decode(&truth) != nil {
			d.fail(node, "%s is %q; it must be true or false", name, node.Value)
		}
		target.SetBool(truth)
		return
	}
	number, err := strconv.ParseFloat(strings.ReplaceAll(strings.TrimSpace(node.Value), "_", ""), 64)
	switch {
	case err != nil || math.IsNaN(number) || math.IsInf(number, 0):
		d.fail(node, "%s is %q; it must be a number, with a point for decimals and no unit", name, node.Value)
	case asked.ranges != nil && asked.ranges[0].Check(name, number) != nil:
		d.fail(node, "%s%s", d.item, asked.ranges[0].Check(name, number))
	case target.Kind() == reflect.Float64:
		target.SetFloat(number)
	case number != math.Trunc(number) || math.Abs(number) > 1e15:
		d.fail(node, "%s is %s; it must be a whole number", name, node.Value)
	default:
		target.SetInt(int64(number))
	}
}

func ruleValues(rules, keyword string) (values []string) {
	for rule := range strings.SplitSeq(rules, ",") {
		if value, found := strings.CutPrefix(rule, keyword+"="); found {
			values = append(values, value)
		}
	}
	return values
}
