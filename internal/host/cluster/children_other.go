//go:build !linux

package cluster

import "os/exec"

// dieWithParent has nothing to add here: the child watches its standard input.
func dieWithParent(*exec.Cmd) {}
