// Package train describes routes, trains and recorded trips, and holds the physics that replays and plans share.
//
// Start with [Route], [Consist] and [Trip]. A route laid out in one direction is a [Track], and a consist on a track
// is a [Body], which gives the forces and the energy of a run. The package does no input or output: the package
// schemas reads these types from files.
//
// # Units
//
// Every quantity is in SI units: metres, seconds, kilograms, newtons, pascals, watts and joules.
// A position is a point on a route. A distance "along" a [Track] grows in the direction of travel,
// whichever way the positions run. Both refer to the head of the train.
//
// # Files
//
// Files that belong together start with the same word.
//
//	route*       a line: gradients, curves, speed limits, stations and temporary restrictions
//	track*       a route in one direction, laid out for quick look-ups
//	vehicle*     a locomotive or a wagon, with its friction brake and its coupler
//	drive*       a locomotive's traction or dynamic brake: force, lag, limits, motors and fuel
//	resistance*  formulas for running resistance, and what the weather adds
//	consist*     a train: its locomotives together, its air brake and the limits on coupler force
//	body*        a train on a track, moving as one mass: forces, speed limits and energy
//	library*     the built-in types of vehicle and of draft gear
//	trip*        what a recorder logged
//	outline      a short summary of a trip
//	timetable    a train's calls at stations
//	yard         a hump yard, and the cuts that roll down it
//	range*       the values that each number can have on a real railway
//	validate*    the checks that a route, a consist or a yard must pass before it is used
//	table        piecewise linear functions
//	units        the sizes of other units in SI
package train
