package rosterfile_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/drawbar-rail/drawbar/ingest/rosterfile"
	. "github.com/drawbar-rail/drawbar/internal/fixture"
)

func TestRostersAsOfficesWriteThem(t *testing.T) {
	want := map[string]string{"007": "First, Test", "D2": "=Второй"}
	for _, file := range []string{
		"id,name\n007,\"First, Test\"\nD2,=Второй\n",
		"\ufeffRoster for March\r\n\r\nFull name;Grade;Driver ID\r\nFirst,  Test;2;007\r\n=Второй;;D2\r\n=Второй;;D2\r\n",
	} {
		if diff := cmp.Diff(want, Must(rosterfile.Read(strings.NewReader(file)))(t)); diff != "" {
			t.Errorf("%q: %s", file, diff)
		}
	}
	for file, says := range map[string]string{
		"id,name\nD1,A\nD1,B\n": "line 3 gives", "id,name\nD1,A\nD2,\n": "line 3 lacks", "D1,A\nD2,B\n": "headings id and name", "id,name\nD1,A\nD2,B\nD3,C, D\n": "line 4",
	} {
		_, err := rosterfile.Read(strings.NewReader(file))
		Refused(t, err, says)
	}
}
