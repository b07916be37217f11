package schemas

// This file checks that the manual and the JSON Schemas publish the ranges that the readers enforce.

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/invopop/jsonschema"
	validator "github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/drawbar-rail/drawbar/internal/document"
	"github.com/drawbar-rail/drawbar/internal/testkit/rangetest"
	"github.com/drawbar-rail/drawbar/schemas/ranges"
	"github.com/drawbar-rail/drawbar/train"
)

func TestEveryNumberHasARangeInTheManual(t *testing.T) {
	// A vehicle's keys are listed once, under the train's vehicles.
	without := func(keys []rangetest.Key, paths ...string) []rangetest.Key {
		return slices.DeleteFunc(keys, func(key rangetest.Key) bool {
			path := strings.Join(key.Path, " ")
			return slices.ContainsFunc(paths, func(start string) bool { return strings.HasPrefix(path, start) })
		})
	}
	rangetest.InManual(t, "Route", rangetest.Keys(t, routeFile{}), *update)
	rangetest.InManual(t, "Train", without(rangetest.Keys(t, trainFile{}), "types", "vehicles coupler"), *update)
	rangetest.InManual(t, "Timetable", rangetest.Keys(t, timetableFile{}), *update)
	rangetest.InManual(t, "Yard", without(rangetest.Keys(t, yardFile{}), "types", "locomotives", "wagon"), *update)
}

// addRanges writes the range tags of a file's type into its schema.
func addRanges(t *testing.T, schema *jsonschema.Schema, file any) {
	for _, key := range rangetest.Keys(t, file) {
		owner := schema
		if len(key.Path) > 0 {
			owner = schema.Definitions[key.Owner.Name()]
		}
		number := owner.Properties.Value(key.Name)
		point := number
		for number.Items != nil {
			point, number = number, number.Items
		}
		if key.Columns == 1 {
			bound(number, key.Ranges[0])
			continue
		}
		point.PrefixItems = nil
		for _, r := range key.Ranges {
			point.PrefixItems = append(point.PrefixItems, bound(&jsonschema.Schema{Type: "number"}, r))
		}
	}
}

// bound writes a range into a number's schema, and returns that schema.
func bound(number *jsonschema.Schema, r train.Range) *jsonschema.Schema {
	between := func(least, most float64) *jsonschema.Schema {
		return &jsonschema.Schema{Minimum: json.Number(fmt.Sprint(least)), Maximum: json.Number(fmt.Sprint(most))}
	}
	plain := between(r.Least, r.Most)
	switch {
	case r.OrZero:
		number.AnyOf = []*jsonschema.Schema{between(0, 0), plain}
	case r.EitherSign:
		number.AnyOf = []*jsonschema.Schema{between(-r.Most, -r.Least), plain}
	default:
		number.Minimum, number.Maximum = plain.Minimum, plain.Maximum
	}
	return number
}

// valueWith builds the smallest value of a type that holds a number at a path of keys, in one column of a point.
func valueWith(of reflect.Type, path []string, key rangetest.Key, column int, number float64) any {
	switch of.Kind() {
	case reflect.Pointer:
		return valueWith(of.Elem(), path, key, column, number)
	case reflect.Slice:
		return []any{valueWith(of.Elem(), path, key, column, number)}
	case reflect.Map:
		return map[string]any{"some": valueWith(of.Elem(), path, key, column, number)}
	case reflect.Array:
		point := make([]any, of.Len())
		for i := range point {
			point[i] = key.Ranges[i].Most
		}
		point[column] = number
		return point
	case reflect.Struct:
		fields := reflect.VisibleFields(of)
		i := slices.IndexFunc(fields, func(f reflect.StructField) bool { return ranges.KeyOf(f) == path[0] })
		return map[string]any{path[0]: valueWith(fields[i].Type, path[1:], key, column, number)}
	}
	return number
}

// Each generated file has one number and lacks its other keys, so only the errors about the range are compared.
func TestEveryRangeBindsTheReaderAndTheSchema(t *testing.T) {
	for name, file := range map[string]any{"route": routeFile{}, "train": trainFile{}, "yard": yardFile{}} {
		schema, err := validator.NewCompiler().Compile(name + ".schema.json")
		if err != nil {
			t.Fatal(err)
		}
		for _, key := range rangetest.Keys(t, file) {
			for column, r := range key.Ranges {
				isWithin := map[float64]bool{r.Least: true, r.Most: true, r.Least - 1: false, 2 * r.Most: false}
				path := append(slices.Clone(key.Path), key.Name)
				for number, within := range isWithin {
					value := valueWith(reflect.TypeOf(file), path, key, column, number)
					text, err := json.Marshal(value)
					if err != nil {
						t.Fatal(err)
					}
					target := reflect.New(reflect.TypeOf(file)).Interface()
					byReader := fmt.Sprint(document.Fill(text, target, ranges.Of))
					bySchema := fmt.Sprint(schema.Validate(value))
					readerRefuses := strings.Contains(byReader, "it must be "+r.String())
					schemaRefuses := strings.Contains(bySchema, "minimum") || strings.Contains(bySchema, "maximum")
					if readerRefuses == within || schemaRefuses == within {
						t.Errorf("%s\nthe reader says %s\nthe schema says %s", text, byReader, bySchema)
					}
				}
			}
		}
	}
}
