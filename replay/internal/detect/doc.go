// Package detect is the fourth step of a replay. It watches the coupler model as it runs, and finds run-ins, run-outs
// and forces over a limit. It also finds overspeed in the estimated motion.
//
//   - finding.go: what a finding is. Start here.
//   - detector.go: reading the forces after each cycle, and telling an impact from a steady force.
//   - waves.go: joining the impacts of one wave into one finding, and tracing where it began.
//   - forcemap.go: the peak forces by coupler and by place.
//   - restart.go: saved states from which a finding's seconds can be run again.
//   - overspeed.go: running above the speed limit.
package detect
