// Package intake reads trip logs with their route and train, and appends their trips to the event log.
//
// It is the one way in for files. The command line and the upload form are adapters: each turns its own flags or
// fields into a [Request], and words the [Result] for its user. The package knows neither of them.
//
// A request goes through these steps, each in its own file:
//
//   - options.go: check the [Options], which say how the logs are read and what their trips ran on.
//   - source.go: open each [Source], which is a file, a folder or a stream.
//   - logs.go: read the trips of each log.
//   - choose.go: keep one trip of a log, if the options name one.
//   - route.go: read the route, and put each trip on it.
//   - train.go: read the train, or make one up from its mass and its number of wagons or axles.
//   - store.go: check each trip, and append it to the event log.
//
// Start reading at [Service.Store]. A [Reader] does every step but the last, for callers that store nothing.
package intake
