// Package examples holds small files to try drawbar with. The line is invented, and the trip is simulated.
package examples

import _ "embed" // for the files that the demo runs on

// The line and the train of the demo.
var (
	//go:embed route.yaml
	Route []byte
	//go:embed train.yaml
	Train []byte
)
