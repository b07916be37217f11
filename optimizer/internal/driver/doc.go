// Package driver makes a simulated train follow a target of speed against distance.
//
//   - regulator.go has the speed regulator, which says what force the train needs. Start here.
//   - onebody.go runs the train as one rigid body under that regulator.
//   - driver.go has the simulated driver, who takes the coupler model through a whole run.
//   - handles.go is how that driver turns the regulator's force into a notch and a brake application.
//   - airbrake.go and stop.go are how the driver works the air brake, and brakes for the final stop.
package driver
