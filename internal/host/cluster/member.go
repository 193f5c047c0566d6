package cluster

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
)

// protocol goes up whenever processes of different builds would misunderstand each other.
const protocol = 1

// Version is what two processes must share in order to work together.
func Version() string {
	version := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok {
		version = cmp.Or(info.Main.Version, version)
	}
	return fmt.Sprintf("%s, protocol %d", version, protocol)
}

// NewID returns a name for a process or a run that no other has, and that is safe in a NATS subject.
func NewID() string { return strings.ToLower(rand.Text()[:12]) }

// Member is what a process says of itself.
type Member struct {
	ID      string `json:"-"`
	Version string `json:"version"`
	Name    string `json:"name"`
	Host    string `json:"host"`
	PID     int    `json:"pid"`
	Worker  bool   `json:"worker"`           // false for an orchestrator
	Domain  string `json:"domain,omitempty"` // the domain that a worker would like to host
	Run     string `json:"run,omitempty"`    // the only run that a worker serves, if it was started for it
}

// Compare orders members by name, with worker-9 before worker-10.
func (m Member) Compare(other Member) int {
	return cmp.Or(cmp.Compare(len(m.Name), len(other.Name)), cmp.Compare(m.Name, other.Name), cmp.Compare(m.ID, other.ID))
}

// Self describes this process.
func Self(name string) Member {
	// The host's name is only displayed, so an error does no harm.
	host, _ := os.Hostname()
	return Member{ID: NewID(), Version: Version(), Name: cmp.Or(name, fmt.Sprint(host, "-", os.Getpid())), Host: host, PID: os.Getpid()}
}
