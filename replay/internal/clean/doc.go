// Package clean is the first step of a replay. It drops a trip's unusable samples, measures how far the others can
// be trusted, and finds the stops. It needs no train.
//
// Start with [Trip] in clean.go, which calls these steps in order:
//
//  1. rows.go: keep the rows that have a time, a position and any speed that is needed, sorted by time.
//  2. times.go: drop rows that share a timestamp, or lie weeks from the rest.
//  3. route.go: find the direction, read kilometre posts, and drop what is off the route.
//  4. speeds.go: scale the speeds to agree with the positions, as for a worn wheel.
//  5. noise.go: measure the interval between samples, and their noise.
//  6. impossible.go: drop the samples that no train could have given.
//  7. runs.go: find the stops, and so the runs between them.
//
// The result is a [Log], in log.go. outline.go sums one up, and size.go refuses one that is too long to analyse.
package clean
