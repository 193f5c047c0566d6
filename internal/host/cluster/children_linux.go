package cluster

import (
	"os/exec"
	"syscall"
)

// dieWithParent has the kernel kill a child, even a stopped one, when the thread that started it ends.
func dieWithParent(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }
