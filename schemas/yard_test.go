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
		old, changed, says string
		schemaRefuses      bool
	}{
		{"", "", "", false},
		{"wagon: {type: gondola", "wagon: {coupler: 73zw, type: tank", "", false},
		{"throw_time_s", "throw_s", `did you mean "throw_time_s"`, true},
		{"max_speed_m_s: 3", "max_speed_m_s: 30", "from 0.1 to 10 m/s; is it in km/h", true},
		{"max_speed_m_s: 3", "max_speed_m_s: 0.3", "not above max_speed_m_s", false},
		{"left: 31, right: 32", "left: 31, right: 33", "switches row 31: there is no track 33; the yard has 1-32", false},
		{"left: 1-8, right: 9-16", "left: 1-8, right: 9-15", `switch "S2" parts tracks 1-8 from 9-15, but the lead at 99 m is for tracks 1-16`, false},
		{"  - {name: S31", "# ", "none parts tracks 31-32", false},
		{"left: 1-16", "left: north", `"north" is not track numbers`, false},
		{"tracks: 1-32", "tracks: 1-9000", "over 200 tracks", false},
		{"from_m: 330, standing_m", "from_m: 320, standing_m", "before its retarder ends", false},
		{"standing_m: 620", "standing_m: 1300", "track 1: from_m, standing_m and end_m", false},
		{"from_m: 211, to_m: 227", "from_m: 190, to_m: 227", "overlap on the way to track 1", false},
		{"{type: shunter, count: 2}", "{type: tank}", "none of them has traction", false},
		{"{type: shunter, count: 2}", "{type: shunt}", `locomotives: vehicles row 1: unknown type "shunt"`, false},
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
