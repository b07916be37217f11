// Package kernel is the inner loop of the coupler model. Each routine is written twice, in AVX2 assembly and in Go,
// and the two give the same bits. Build with the purego tag to turn the assembly off.
//
// Read the files in this order:
//
//   - lanes.go: the state of a train, laid out in columns for vector instructions.
//   - advance.go: one time step, in Go. This is the reference for the assembly.
//   - cycle.go: the work that is done only once in a cycle of many steps, in Go.
//   - dispatch_amd64.go and dispatch_other.go: the choice between Go and assembly.
//   - gen/: the program that writes advance_amd64.s. Run go generate after any change to it or to lanes.go.
//
// Each product in the Go routines is converted to float32, so that no compiler fuses it into a multiply-add.
// Fusing changes the last bits, and a trip would then replay differently on another machine.
package kernel
