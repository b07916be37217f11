// Package timetable shares a timetable's running time among its stages so that the whole journey takes least energy.
// A stage is the run between two places at which the train stops or is timed.
//
// A stage that is run in a time t takes at least an energy E(t), which falls as t grows. The sum of the energies, for
// a fixed sum of the times, is least where every stage has the same marginal energy −dE/dt. That common value is the
// Lagrange multiplier of the total time, and is called the price of time here.
//
//   - energycurve.go measures one stage's energy and marginal energy against its time.
//   - share.go shares a time among stages so that their marginal energies are equal.
//   - split.go does so for a whole timetable, and keeps its time windows. Start here, with [Split].
package timetable
