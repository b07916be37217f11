package rosterfile_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/drawbar-rail/drawbar/ingest/rosterfile"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

func TestRostersAsOfficesWriteThem(t *testing.T) {
	want := map[string]string{"007": "First, Test", "D2": "=Второй"}
	for _, file := range []string{
		"id,name\n007,\"First, Test\"\nD2,=Второй\n",
		"\ufeffRoster for March\r\n\r\nFull name;Grade;Driver ID\r\nFirst,  Test;2;007\r\n=Второй;;D2\r\n=Второй;;D2\r\n",
	} {
		got, warnings, err := rosterfile.Read(strings.NewReader(file))
		if diff := cmp.Diff(want, got); diff != "" || err != nil || warnings != nil {
			t.Errorf("%q: %v %v %s", file, warnings, err, diff)
		}
	}
	_, warnings, _ := rosterfile.Read(strings.NewReader("id,name\nD1,Jos\xe9\n"))
	Says(t, warnings, "not UTF-8")
}

func TestFaultyRostersAreRefused(t *testing.T) {
	for file, message := range map[string]string{
		"id,name\nD1,A\nD1,B\n":          "line 3 gives",
		"id,name\nD1,A\nD2,\n":           "line 3 lacks",
		"D1,A\nD2,B\n":                   "headings id and name",
		"id,name\nD1,A\nD2,B\nD3,C, D\n": "line 4",
	} {
		_, _, err := rosterfile.Read(strings.NewReader(file))
		Refused(t, err, message)
	}
}
