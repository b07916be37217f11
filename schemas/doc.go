// Package schemas defines what is stored or exchanged: route, train, timetable and yard files, and the events of the log.
//
// The files named *.schema.json are generated from the types that read the files, so the two cannot differ.
package schemas

//go:generate go test . -run "TestPublishedSchemas|InTheManual" -update
//go:generate go run github.com/bufbuild/buf/cmd/buf@v1.75.0 generate
