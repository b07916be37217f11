// Package motion estimates how a train moved from its logged positions and speeds together, through the train's
// equation of motion as one body.
//
// The unknowns are distance and speed at nodes that are evenly spaced in time, with constant acceleration in each step
// between two nodes. They minimise
//
//	misfit of positions + misfit of speeds + Σ|change of w|/changeScale + Σ|w|·dt/sizeScale + Σ|slip|/slipScale
//
// where w is the effort per unit inertia that the motion needs beyond any recorded controls, and slip is distance that
// the positions gain or lose compared with the speeds (posts are not always a kilometre apart). The absolute values
// keep w piecewise constant, and zero while the train coasts, so that rounding does not turn into traction and braking.
// The minimum is found by iteratively reweighted least squares.
//
// Start with [Fit] in fit.go. terms.go has the terms of the sum above, and normal.go solves each round's equations.
package motion
