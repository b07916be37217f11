package schemas

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/drawbar-rail/drawbar/internal/document"
	"github.com/drawbar-rail/drawbar/train"
)

// withLines puts the file's line before each [train.RangeError] of a validation, which knows no file.
// It takes the first of a fault's paths of keys that the file has.
func withLines(data []byte, err error, pathsOf func(*train.RangeError) [][]string) error {
	joined, several := err.(interface{ Unwrap() []error })
	if !several {
		return err
	}
	root, parseErr := document.Parse(data)
	if parseErr != nil {
		return err
	}
	faults := slices.Clone(joined.Unwrap())
	for i, fault := range faults {
		outOfRange, is := errors.AsType[*train.RangeError](fault)
		if !is {
			continue
		}
		for _, path := range pathsOf(outOfRange) {
			if line := document.Line(root, path); line > 0 {
				faults[i] = fmt.Errorf("line %d: %w", line, fault)
				break
			}
		}
	}
	return errors.Join(faults...)
}

func keysOf(fault *train.RangeError) []string { return strings.Split(fault.Key, ": ") }

// source is the file that a train's vehicles come from, and the key of their list there.
type source struct {
	data []byte
	list string
}

// paths lists where a number of a train may be given, in the order in which one place overrides the next.
// Rows has the row of each vehicle.
func (s source) paths(file *trainFile, rows []int, fault *train.RangeError) [][]string {
	keys := keysOf(fault)
	if fault.Vehicle == 0 {
		return [][]string{keys, {s.list}}
	}
	index := rows[fault.Vehicle-1]
	row := []string{s.list, strconv.Itoa(index)}
	ofType := []string{"types", file.ownType(file.Vehicles[index].Type)}
	return [][]string{slices.Concat(row, keys), slices.Concat(ofType, keys), keys, row, {s.list}}
}
