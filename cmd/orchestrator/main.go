// Command orchestrator emulates the control plane of multi-domain optical networks.
package main

import "github.com/roadmlab/roadmlab/command"

func main() { command.Main() }
