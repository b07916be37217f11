// Package channels reads a log's channels, which are its optional columns.
// They say how the controls stood, and what the driver saw.
// It infers nothing from the motion. The reader of a new channel belongs here.
//
//   - cursor.go: the value of a channel at any time, with blanks filled and spikes removed. Start here.
//   - notches.go: the controller of each group of locomotives, from the notch or the effort.
//   - brakes.go: the air brake, from the pressures of the pipe and the cylinder.
//   - meter.go: the energy drawn, from a meter, the line current or the fuel.
//   - signal.go and signal_words.go: whether a signal's aspect is restrictive.
package channels
