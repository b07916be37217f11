// Package embedded runs a real ClickHouse, "the engine", as a child process for one data folder.
//
// Every drawbar command that uses the engine holds a shared lock, and the engine ends as soon as no command does.
// So it dies with its parent, even a killed one, unless a second command is still using it.
// It also ends when its tables are deleted, or are moved away by [SetAside].
//
// Start at [Hold]. The files follow the steps of a first start:
//
//	engine.go      holding the engine, connecting to it and releasing it
//	locate.go      finding a ClickHouse program or library on this machine
//	fetch.go       fetching the library, if there is none
//	start.go       starting the child, which is this same program
//	child_*.go     what the child does
//	setaside.go    moving damaged tables out of the way
package embedded
