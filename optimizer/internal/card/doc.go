// Package card writes regime cards: plans that a driver can follow, as a few notches that are each held for a while.
// Start with [Plan].
//
// The steps, in order:
//
//   - grid.go lays out the sections, the braking curves and the force of each notch.
//   - motion.go runs one section in one notch, and gives its cost.
//   - search.go chooses the notches by dynamic programming, for a given price of time (the energy a second is worth).
//   - timing.go finds the price at which the card is on time, and trims the arrival.
//   - card.go does all that until the motors stay cool enough, and writes the instructions.
//   - replay.go drives the coupler model by a finished card.
package card
