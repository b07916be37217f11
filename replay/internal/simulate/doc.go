// Package simulate is the third step of a replay. It drives the coupler model of package chain, and leaves the reading
// of the forces to its caller. There are three ways to drive it:
//
//   - follow.go: along an estimated trip. This is what a replay does, so start here.
//   - driven.go: by a [Driver], which driver.go describes and table.go makes from a table of controls.
//     recorder.go keeps the points and the log of such a run.
//   - whatif.go: by the commands of an earlier run, with changes.
package simulate
