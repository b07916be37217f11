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

// The JSON Schemas are generated here, from the structs that read the files. With -update they are written.
func TestPublishedSchemas(t *testing.T) {
	reflector := jsonschema.Reflector{ExpandedStruct: true, Anonymous: true}
	for name, file := range map[string]any{"route": routeFile{}, "train": trainFile{}, "yard": yardFile{}} {
		schema := reflector.Reflect(file)
		schema.Title = "drawbar " + name
		addRanges(t, schema, file)
		allowNamesAlone(schema)
		want, err := json.MarshalIndent(schema, "", "  ")
		if err != nil {
			t.Fatal(err)
		}
		want = append(want, '\n')
		path := name + ".schema.json"
		if *update {
			if err := os.WriteFile(path, want, 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s is out of date (%v); run go generate ./schemas", path, err)
		}
	}
}

// allowNamesAlone lets each entry that has presets be given as just the name of one.
func allowNamesAlone(schema *jsonschema.Schema) {
	for entry, names := range map[string]iter.Seq[string]{
		"adhesionEntry":   maps.Keys(train.AdhesionFormulas()),
		"resistanceEntry": maps.Keys(train.ResistanceFormulas()),
		"couplerEntry":    maps.Keys(train.Gears()),
		"airBrakeEntry":   maps.Keys(train.AirBrakes()),
		"limitsEntry":     maps.Keys(train.ForceLimitSets()),
	} {
		byKeys := schema.Definitions[entry]
		if byKeys == nil {
			continue
		}
		byName := &jsonschema.Schema{}
		for _, name := range slices.Sorted(names) {
			byName.Enum = append(byName.Enum, name)
			if number, err := strconv.Atoi(name); err == nil {
				byName.Enum = append(byName.Enum, number) // as YAML reads 1520 without quotes
			}
		}
		schema.Definitions[entry] = &jsonschema.Schema{OneOf: []*jsonschema.Schema{byName, byKeys}}
	}
}

// An independent validator must accept and refuse the same files as the reader.
func TestSchemasAgreeWithTheReader(t *testing.T) {
	for _, c := range []struct {
		schema, file string
		valid        bool
	}{
		{schema: "route", valid: true, file: string(examples.Route)},
		{
			schema: "route", valid: false,
			file: "{end_m: 9, gradients: [{from_m: 0, permille: 0}], speed_limits: [{from_m: 0, kmh: 0}]}",
		},
		{
			schema: "route", valid: false,
			file: "{gradients: [{from_m: 0, permille: 0}], speed_limits: [{from_m: 0, kmh: 9}]}",
		},
		{schema: "train", valid: true, file: string(examples.Train)},
		{
			schema: "train", valid: true,
			file: "vehicles: [{type: tank, resistance: ptr-wagon}, {type: vl10, resistance: {a_n: 5}, traction: {lag_s: 2}}]",
		},
		{
			schema: "train", valid: true,
			file: "{air_brake: 1520, force_limits: uic, vehicles: [{type: tank, coupler: 73zw, brake: {cut_out: true, mode: auto}}]}",
		},
		{schema: "train", valid: false, file: "{air_brake: vacuum, vehicles: [{type: tank}]}"},
		{schema: "train", valid: false, file: "vehicles: [{type: tank, brake: {cut_out: 7}}]"},
		{schema: "train", valid: false, file: "vehicles: [{type: tank, colour: red}]"},
		{schema: "train", valid: false, file: "vehicles: [{type: vl10, traction: {efficiency: 85}}]"},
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
