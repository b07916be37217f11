// Package airbrake models the automatic air brake of a train.
//
// Each change at the driver's brake valve becomes an order, which travels along the brake pipe from every locomotive
// that vents the pipe. When the order reaches a vehicle, its control valve fills or empties the brake cylinder from
// a reservoir, with a first-order lag. docs/investigator/brakes.md describes the model and gives its sources.
//
// Start with system.go, which has the pipe and the orders. valve.go has the equipment of one vehicle, vents.go the
// delays along the pipe, and snapshot.go saves and restores the state.
package airbrake
