package analytics

import (
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// The model's words that queries take and give, for a caller that imports nothing below this package.
type (
	Kind      = replay.Kind
	Severity  = replay.Severity
	Direction = train.Direction
)

// The severities and the directions.
const (
	Minor    = replay.Minor
	Moderate = replay.Moderate
	Major    = replay.Major
	Severe   = replay.Severe
	Rising   = train.Rising
	Falling  = train.Falling
)
