// Package estimate is the second step of a replay. From a clean log it estimates how the train moved, what work was
// done, and which commands would make the coupler model do the same.
//
// Start with trip.go, where [Prepare] and [Trip.Estimate] call these steps in order:
//
//  1. Package channels reads the recorded notches and brake pressures.
//  2. fit.go fits the motion of each run, with package motion. effort.go and air_brake.go give it the forces of the
//     recorded controls.
//  3. commands.go works out each step's work and command, with dynamic_brake.go where the notch was not recorded.
//  4. checks.go sets the notches aside if they contradict the motion. Steps 2 and 3 are then done again.
//  5. sudden_move.go and air_brake.go infer the moves of the controls that were not recorded.
//
// The result is a list of [Run], in run.go. readings.go gives the recorded rows themselves.
//
// balance.go and factors.go fit the train's mass and resistance to an estimated trip, by the balance of work.
// The later steps of a replay take the train and the track only from [Trip.Body].
package estimate
