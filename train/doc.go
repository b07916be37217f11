// Package train holds the physics of a train and its nouns: routes, consists, trips and energy.
//
// Every quantity is in SI units: metres, seconds, kilograms, newtons, joules.
// A position is a point on a route. A distance "along" a [Track] grows in the direction of travel,
// whichever way the positions run. Both refer to the head of the train.
package train
