// Package diagnose is the last step of a replay. For each finding of force it says how sure the force is, and what
// caused it.
//
//   - ranges.go: how low and how high the force could have been, over plausible states of the train.
//   - causes.go: the list of causes, and the choice of one. Start here for a new cause.
//   - candidates.go: the force that each possible cause could have made.
//   - makeup.go: empty wagons ahead of loaded ones.
package diagnose
