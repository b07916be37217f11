//go:build !linux

package services

import "os/exec"

// DieWithParent can do nothing on this system.
func DieWithParent(*exec.Cmd) {}
