// Package autodrive sets up and simulates an automatic driver, which makes trains of different masses keep the same
// running time.
//
// The run is cut into control sections, and a schedule gives the time at the end of each. The automatic driver moves
// the controller by how far the train is behind that schedule, in time and in speed. The method is that of a thesis on
// automated control of main-line diesel locomotives (Belarusian Institute of Railway Engineers), with braking added.
//
//   - controller.go has the control law, which moves the controller. Start here.
//   - simulator.go runs one train, as one rigid body, under that law and a schedule.
//   - schedule.go chooses the schedule for one law, by dynamic programming over all the trains.
//   - tune.go does so for several laws and ranks them, and can put the result on the coupler model.
package autodrive
