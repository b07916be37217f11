// Package schemas reads route, train, timetable and yard files, in YAML or JSON, into the types of the package train.
// The events of the log are in the package events below it.
//
// Start at [ParseRoute], the simplest of the readers. Each of them takes the same steps:
//
//  1. Fill a struct that has the file's keys and units. Its tags bound each number; see the package ranges.
//  2. Convert that struct to SI units, with defaults for the keys that were left out.
//  3. Validate the result. A fault is reported with its line or row.
//
// # Files
//
//	route.go, train.go, timetable.go, yard.go   the readers
//	*_file.go                                   the keys of each kind of file
//	train_*.go                                  the conversion of each section of a train file
//	overlay.go                                  laying optional keys over defaults and presets
//	linenumbers.go                              finding the line of a fault that validation reports
//
// The files named *.schema.json are generated from the structs that have the keys, so the two cannot differ.
// After changing a key, run go generate.
package schemas

//go:generate go test . -run "TestPublishedSchemas|InTheManual" -update
//go:generate go run github.com/bufbuild/buf/cmd/buf@v1.75.0 generate
