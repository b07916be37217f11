// Package replay runs a recorded trip, or a table of controls, through the train model.
// It estimates the motion, computes every coupler's force, and finds run-ins, run-outs and overspeed.
//
// Quantities are in SI units, and nothing here does I/O. docs/investigator/model.md describes the methods.
package replay
