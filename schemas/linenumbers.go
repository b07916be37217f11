package schemas

// Validation works on the converted route or train, and knows nothing of the file that it came from. The code here
// finds the line of that file at which a faulty number was given.

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/drawbar-rail/drawbar/internal/document"
	"github.com/drawbar-rail/drawbar/train"
)

// keyPath leads from the top of a file to a value, as in {"vehicles", "0", "mass_t"}.
type keyPath = []string

// withLineNumbers puts a line number before each [train.RangeError] in the error of a validation.
// For each such error, pathsOf lists the keys under which the faulty value may have been written. The line is that of
// the first one that is in the file. An error that is not a joined list of faults is returned as it is.
func withLineNumbers(data []byte, err error, pathsOf func(*train.RangeError) []keyPath) error {
	joined, isJoined := err.(interface{ Unwrap() []error })
	if !isJoined {
		return err
	}
	root, parseErr := document.Parse(data)
	if parseErr != nil {
		return err
	}
	faults := slices.Clone(joined.Unwrap())
	for i, fault := range faults {
		outOfRange, found := errors.AsType[*train.RangeError](fault)
		if !found {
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

// keysOf splits a fault's key, such as "traction: max_force_kn", into a path.
func keysOf(fault *train.RangeError) keyPath { return strings.Split(fault.Key, ": ") }

// vehicleSource is the file that a train's vehicles come from, which may be a train file or a yard file.
type vehicleSource struct {
	data    []byte
	listKey string // the key under which the file lists the vehicles
}

// paths lists where a faulty value may have been written: in the vehicle's row, in its type, or for the whole train. In
// case it is in none of those, the last paths lead to the row itself and to the list of vehicles. The slice rowOf has
// the index of each vehicle's row.
func (s vehicleSource) paths(file *trainFile, rowOf []int, fault *train.RangeError) []keyPath {
	keys := keysOf(fault)
	list := keyPath{s.listKey}
	// Vehicles count from 1, and zero means that the fault is not one vehicle's.
	if fault.Vehicle == 0 {
		return []keyPath{keys, list}
	}
	index := rowOf[fault.Vehicle-1]
	row := keyPath{s.listKey, strconv.Itoa(index)}
	ofType := keyPath{"types", file.typeKey(file.Vehicles[index].Type)}
	return []keyPath{slices.Concat(row, keys), slices.Concat(ofType, keys), keys, row, list}
}
