//go:build (!linux && !darwin) || noengine

package embedded

import "os/exec"

// ClickHouse is not built for this system, or the tag noengine left its loader out to make the program static.
// So locate refuses before any child is started.
const canStart = false

func detach(*exec.Cmd) {}
