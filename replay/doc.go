// Package replay runs a recorded trip, or a simulated driver, through the train model. It estimates the motion,
// computes every coupler's force, and finds run-ins, run-outs, forces over a limit, and overspeed.
//
// Start with [Replay], which gives a [Result]. Beside it:
//
//   - [OutlineTrip] only cleans a trip, and needs no train.
//   - [Examine] keeps the minutes around one finding in detail, and [Incident.Try] drives them in another way.
//   - [Simulate] and [Simulation] let a [Driver] drive the model.
//   - [CheckMakeUp] and [CouplingForce] try a train before it leaves, and wagons that are shunted together.
//   - [Calibrator] fits a train's mass, resistance and efficiency to its trips.
//
// # The stages
//
// A replay has five stages. Each is a package under replay/internal that imports only those before it, and replay.go
// calls them in this order:
//
//  1. clean drops the unusable samples, and finds the stops.
//  2. estimate fits the motion, and works out the controls that would produce it.
//  3. simulate drives the coupler model along that motion.
//  4. detect finds the impacts, the forces over a limit, and overspeed.
//  5. diagnose gives each finding of force its range and its cause.
//
// The physics that they share is under replay/internal/model: the chain of vehicles, its air brake, and the kernel
// that is its inner loop.
//
// Quantities are in SI units, and nothing here does I/O. docs/investigator/model.md describes the methods.
package replay
