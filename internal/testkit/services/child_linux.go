package services

import (
	"os/exec"
	"syscall"
)

// DieWithParent keeps a process from outliving a test that is killed.
func DieWithParent(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
}
