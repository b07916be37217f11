package schemas

import (
	"bytes"
	"encoding/json"
	"flag"
	"iter"
	"maps"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/invopop/jsonschema"
	validator "github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"github.com/drawbar-rail/drawbar/examples"
	"github.com/drawbar-rail/drawbar/train"
)

var update = flag.Bool("update", false, "write the JSON Schemas and the manual's tables of ranges anew")

func TestPublishedSchemas(t *testing.T) {
	reflector := jsonschema.Reflector{ExpandedStruct: true, Anonymous: true}
	route, consist := reflector.Reflect(routeFile{}), reflector.Reflect(trainFile{})
	yard := reflector.Reflect(yardFile{})
	addRanges(t, route, routeFile{})
	addRanges(t, consist, trainFile{})
	addRanges(t, yard, yardFile{})
	yard.Title = "drawbar yard"
	route.Title, consist.Title = "drawbar route", "drawbar train"
	for entry, names := range map[string]iter.Seq[string]{
		"adhesionEntry": maps.Keys(train.AdhesionFormulas()), "resistanceEntry": maps.Keys(train.ResistanceFormulas()), "couplerEntry": maps.Keys(train.Gears()),
		"airBrakeEntry": maps.Keys(train.AirBrakes()), "limitsEntry": maps.Keys(train.ForceLimitSets()),
	} {
		byName := &jsonschema.Schema{}
		for _, name := range slices.Sorted(names) {
			byName.Enum = append(byName.Enum, name)
			if number, err := strconv.Atoi(name); err == nil {
				byName.Enum = append(byName.Enum, number) // as YAML reads 1520 without quotes
			}
		}
		consist.Definitions[entry] = &jsonschema.Schema{OneOf: []*jsonschema.Schema{byName, consist.Definitions[entry]}}
		if yard.Definitions[entry] != nil {
			yard.Definitions[entry] = consist.Definitions[entry]
		}
	}

	for path, schema := range map[string]*jsonschema.Schema{"route.schema.json": route, "train.schema.json": consist, "yard.schema.json": yard} {
		want, err := json.MarshalIndent(schema, "", "  ")
		if want = append(want, '\n'); err == nil && *update {
			err = os.WriteFile(path, want, 0o644)
		}
		if got, _ := os.ReadFile(path); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s is out of date (%v); run go generate ./schemas", path, err)
		}
	}
}

// An independent validator must accept and refuse the same files as the reader.
func TestSchemasAgreeWithTheReader(t *testing.T) {
	for _, c := range []struct {
		schema, file string
		valid        bool
	}{
		{"route", string(examples.Route), true},
		{"route", "{end_m: 9, gradients: [{from_m: 0, permille: 0}], speed_limits: [{from_m: 0, kmh: 0}]}", false},
		{"route", "{gradients: [{from_m: 0, permille: 0}], speed_limits: [{from_m: 0, kmh: 9}]}", false},
		{"train", string(examples.Train), true},
		{"train", "vehicles: [{type: tank, resistance: ptr-wagon}, {type: vl10, resistance: {a_n: 5}, traction: {lag_s: 2}}]", true},
		{"train", "{air_brake: 1520, force_limits: uic, vehicles: [{type: tank, coupler: 73zw, brake: {cut_out: true, mode: auto}}]}", true},
		{"train", "{air_brake: vacuum, vehicles: [{type: tank}]}", false},
		{"train", "vehicles: [{type: tank, brake: {cut_out: 7}}]", false},
		{"train", "vehicles: [{type: tank, colour: red}]", false},
		{"train", "vehicles: [{type: vl10, traction: {efficiency: 85}}]", false},
	} {
		schema, err := validator.NewCompiler().Compile(c.schema + ".schema.json")
		if err != nil {
			t.Fatal(err)
		}
		var value any
		if err := yaml.Unmarshal([]byte(c.file), &value); err != nil {
			t.Fatal(err)
		}
		_, readErr := ParseTrain([]byte(c.file))
		if c.schema == "route" {
			_, readErr = ParseRoute([]byte(c.file))
		}
		if schemaErr := schema.Validate(value); (schemaErr == nil) != c.valid || (readErr == nil) != c.valid {
			t.Errorf("%s\nthe schema says %v, and the reader %v", c.file, schemaErr, readErr)
		}
	}
}
