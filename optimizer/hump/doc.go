// Package hump plans the speed at which each cut of a train is pushed over a hump, and checks the plan by rolling all
// the cuts. A cut is one wagon, or several coupled ones, that rolls down by itself into a classification track.
//
// Start with [Plan] in planner.go, and with [Result] in result.go. The steps, in order:
//
//  1. cut.go puts each cut on the way to its track. roller.go integrates its motion and sets the retarders, and
//     freerun.go turns that into times.
//  2. pairs.go finds the cuts that follow each other, and the time that each such pair has to spare.
//  3. speedlimits.go turns that into the highest humping speed for each cut.
//  4. locomotives.go works out how fast the locomotives can change the train's speed.
//  5. linearprogramme.go finds the fastest speeds within all those limits.
//  6. check.go rolls the cuts at those speeds, and coupling.go follows each into its track.
//  7. benefit.go prices the gain over one constant speed.
//
// The method is that of Yu. A. Mukha, "A study of some questions of automating the control of humping speed"
// (Dnepropetrovsk, 1963). docs/planner/hump.md describes it. Quantities are in SI units, positions are those of a cut's
// head in metres from the crest, and nothing here does input or output.
package hump
