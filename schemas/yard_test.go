package schemas

import (
	"os"
	"strings"
	"testing"

	validator "github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"
)

func TestAYardsFaultsAreNamed(t *testing.T) {
	example, err := os.ReadFile("../examples/hump/yard.yaml")
	if err != nil {
		t.Fatal(err)
	}
	schema, err := validator.NewCompiler().Compile("yard.schema.json")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		old, changed  string // a text in the example yard, and what replaces it
		says          string // part of the error, or empty for a valid yard
		schemaRefuses bool
	}{
		{old: "", changed: "", says: ""},
		{old: "wagon: {type: gondola", changed: "wagon: {coupler: 73zw, type: tank", says: ""},
		{old: "throw_time_s", changed: "throw_s", says: `did you mean "throw_time_s"`, schemaRefuses: true},
		{
			old: "max_speed_m_s: 3", changed: "max_speed_m_s: 30",
			says: "from 0.1 to 10 m/s; is it in km/h", schemaRefuses: true,
		},
		{old: "max_speed_m_s: 3", changed: "max_speed_m_s: 0.3", says: "not above max_speed_m_s"},
		{
			old: "left: 31, right: 32", changed: "left: 31, right: 33",
			says: "switches row 31: there is no track 33; the yard has 1-32",
		},
		{
			old: "left: 1-8, right: 9-16", changed: "left: 1-8, right: 9-15",
			says: `switch "S2" parts tracks 1-8 from 9-15, but the lead at 99 m is for tracks 1-16`,
		},
		{old: "  - {name: S31", changed: "# ", says: "none parts tracks 31-32"},
		{old: "left: 1-16", changed: "left: north", says: `"north" is not track numbers`},
		{old: "tracks: 1-32", changed: "tracks: 1-9000", says: "over 200 tracks"},
		{old: "from_m: 330, standing_m", changed: "from_m: 320, standing_m", says: "before its retarder ends"},
		{old: "standing_m: 620", changed: "standing_m: 1300", says: "track 1: from_m, standing_m and end_m"},
		{old: "from_m: 211, to_m: 227", changed: "from_m: 190, to_m: 227", says: "overlap on the way to track 1"},
		{old: "{type: shunter, count: 2}", changed: "{type: tank}", says: "none of them has traction"},
		{
			old: "{type: shunter, count: 2}", changed: "{type: shunt}",
			says: `locomotives: vehicles row 1: unknown type "shunt"`,
		},
	} {
		file := []byte(strings.Replace(string(example), c.old, c.changed, 1))
		_, err := ParseYard(file)
		if (err == nil) != (c.says == "") || err != nil && !strings.Contains(err.Error(), c.says) {
			t.Errorf("with %q: got %v, want %q", c.changed, err, c.says)
		}
		var value any
		if err := yaml.Unmarshal(file, &value); err != nil {
			t.Fatal(err)
		}
		if err := schema.Validate(value); (err != nil) != c.schemaRefuses {
			t.Errorf("with %q the schema says %v", c.changed, err)
		}
	}
}
