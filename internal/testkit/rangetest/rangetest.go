// Package rangetest checks that every number of a file has a range tag, which gives the values that drawbar accepts
// for it. It also checks that the manual lists those ranges. Call [Keys] with the struct that reads the file, and pass
// its result to [InManual].
package rangetest

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/schemas/ranges"
	"github.com/drawbar-rail/drawbar/train"
)

// Key is a key of a file that holds a number, or lists of them.
type Key struct {
	// Path has the enclosing keys, from the top of the file down, and Name is the key itself.
	Path []string
	Name string
	// Owner is the struct that has Field.
	Owner reflect.Type
	Field reflect.StructField
	// Columns is how many numbers make one point, for a key that holds points such as [x, y]. Otherwise it is 1.
	Columns int
	Ranges  []train.Range
}

// Keys lists the numeric keys of a kind of file. The argument file is a value of the struct that reads such files.
// A key that can be reached by several paths is listed once for each. The test fails if a key lacks a range.
func Keys(t testing.TB, file any) []Key {
	t.Helper()
	keys := keysOf(reflect.TypeOf(file), nil)
	for _, key := range keys {
		empty := slices.ContainsFunc(key.Ranges, func(r train.Range) bool { return r.Least >= r.Most })
		if len(key.Ranges) != key.Columns || empty {
			t.Fatalf("%s of %s needs a range tag with %d ranges, and has %v",
				key.Name, key.Owner, key.Columns, key.Ranges)
		}
	}
	return keys
}

func keysOf(owner reflect.Type, path []string) (keys []Key) {
	for _, field := range reflect.VisibleFields(owner) {
		name := ranges.KeyOf(field)
		// Find the type of a single value, inside any pointers, lists, points and maps.
		item, columns := field.Type, 1
		for slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map}, item.Kind()) {
			if item.Kind() == reflect.Array {
				columns = item.Len()
			}
			item = item.Elem()
		}
		switch kind := item.Kind(); {
		case name == "" || kind == reflect.String || kind == reflect.Bool: // not a key, or not a number
		case kind == reflect.Struct:
			keys = append(keys, keysOf(item, append(slices.Clone(path), name))...)
		default:
			keys = append(keys, Key{
				Path: path, Name: name, Owner: owner, Field: field, Columns: columns, Ranges: ranges.Of(field),
			})
		}
	}
	return keys
}

// InManual checks that docs/depot/ranges.md has the table of some keys under a heading.
// If update is true, it writes the table there instead.
func InManual(t testing.TB, heading string, keys []Key, update bool) {
	t.Helper()
	_, here, _, _ := runtime.Caller(0)
	path := filepath.Join(filepath.Dir(here), "..", "..", "..", "docs", "depot", "ranges.md")
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	const head = "| Under | Keys | Range |\n|---|---|---|\n"
	_, section, _ := strings.Cut(string(page), "\n## "+heading+"\n")
	_, rest, found := strings.Cut(section, head)
	if !found {
		t.Fatalf("%s has no table under the heading %q", path, heading)
	}
	got := ""
	for line := range strings.Lines(rest) {
		if !strings.HasPrefix(line, "|") {
			break
		}
		got += line
	}
	want := rowsOf(keys)
	if update { // replace the rows, and keep the rest of the page
		before := string(page[:len(page)-len(rest)])
		err = os.WriteFile(path, []byte(before+want+rest[len(got):]), 0o600)
	} else if got != want {
		err = fmt.Errorf("the table %q of docs/depot/ranges.md is out of date; "+
			"run this test with its flag to update. Its rows should be:\n%s", heading, want)
	}
	if err != nil {
		t.Error(err)
	}
}

// rowsOf writes the rows of the manual's table, in Markdown. Keys with the same path and range share a row.
func rowsOf(keys []Key) string {
	type row struct{ under, bounds string }
	var rows []row
	names := map[row][]string{}
	for _, key := range keys {
		r := row{
			under:  strings.Join(lists.Map(key.Path, inCode), ", "),
			bounds: strings.Join(lists.Map(key.Ranges, train.Range.String), "; "),
		}
		if names[r] == nil {
			rows = append(rows, r)
		}
		names[r] = append(names[r], inCode(key.Name))
	}
	slices.SortStableFunc(rows, func(a, b row) int { return strings.Compare(a.under, b.under) })
	var table strings.Builder
	for _, r := range rows {
		fmt.Fprintf(&table, "| %s | %s | %s |\n", r.under, strings.Join(names[r], ", "), r.bounds)
	}
	return table.String()
}

func inCode(key string) string { return "`" + key + "`" }
