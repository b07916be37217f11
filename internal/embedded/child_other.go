//go:build !linux && !darwin

package embedded

import "os/exec"

// ClickHouse is not built for this system, so locate refuses before any child is started.
func detach(*exec.Cmd) {}
