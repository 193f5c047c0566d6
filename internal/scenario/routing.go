package scenario

import "github.com/roadmlab/roadmlab/routing"

// Interdomain is a way to choose borders.
type Interdomain string

// The schemes of Zhang, "Resource Management for Dynamic Optical Networks", section 7.3.
const (
	CSR  Interdomain = "CSR"
	E2E  Interdomain = "E2E"
	NE2E Interdomain = "nE2E"
)

// Routing says how routes are chosen.
type Routing struct {
	Settings    routing.Settings
	Interdomain Interdomain
	Slack       int // border crossings allowed beyond the fewest possible
}

func (r *Routing) keys() []key {
	return []key{
		optional("policy", &r.Settings.Policy, choice("a routing policy", "aspf"), "aspf"),
		optional("interdomain", &r.Interdomain, choice("an inter-domain scheme", CSR, E2E, NE2E), NE2E),
		optional("slack", &r.Slack, integer(0, 16), 1),
	}
}
