package acceptance

import (
	"testing"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// applied counts the messages that each rule has had a say on.
type applied map[string]int

func (a applied) check(t *testing.T, message any, rule string, applies, holds bool) {
	t.Helper()
	if applies {
		a[rule]++
		if !holds {
			t.Fatalf("against %s: %+v", rule, message)
		}
	}
}

// Each rule is a MUST that our own nodes would get on without.
func TestFlagsAreSetAsTheRFCsSay(t *testing.T) {
	t.Parallel()
	rules := applied{}
	r := busy(t, "virtual", "recovery.scheme=spp", "capacity.channels=8", "control.rsvp.graceful_release=true", "faults.8={at: 2100ms, crash: m2, for: 50ms}")
	for _, frame := range r.frames(t) {
		h, payload, _ := ipv4.Parse(frame.Datagram)
		m, err := rsvp.Decode(payload)
		if h.Protocol != ipv4.RSVP || err != nil {
			continue
		}
		rules.check(t, m, "RFC 4872 §14.1", m.Protection&(rsvp.SharedMesh|rsvp.Protecting|rsvp.Secondary) == rsvp.SharedMesh|rsvp.Protecting, m.Protection&rsvp.Operational == 0)
		rules.check(t, m, "RFC 3473 §7.2", m.Type == rsvp.Resv && m.Admin&rsvp.Delete != 0, m.Admin&rsvp.Reflect == 0)
		rules.check(t, m, "RFC 5063 §4.4.2", m.Type == rsvp.Hello, m.HelloBody.Capability&rsvp.RecoveryPathDesired != 0 == (m.HelloBody.Recovery > 0))
	}
	if len(rules) != 3 {
		t.Errorf("only these rules applied: %v", rules)
	}
}

func TestPCEPSessionsGoAsTheRFCsSay(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	type stream struct {
		from, to ipv4.Addr
		ports    [2]uint16
	}
	rules, offers, synchronised := applied{}, map[stream]pcep.Session{}, map[stream]bool{}
	r := busy(t, "virtual", "recovery.scheme=spp", "traffic={erlangs: 15, holding: 1s}", "recovery.reallocate={method: glb-scr, every: 300ms, rest: 0}")
	for _, frame := range r.frames(t) {
		h, payload, _ := ipv4.Parse(frame.Datagram)
		if h.Protocol != ipv4.TCP {
			continue
		}
		segment, data, _ := ipv4.ParseSegment(h, payload)
		m, err := pcep.Decode(data)
		if err != nil {
			t.Fatal(err)
		}
		s := stream{h.Src, h.Dst, [2]uint16{segment.SrcPort, segment.DstPort}}
		if m.Type == pcep.Open {
			offers[s] = m.Session
		}
		back, answered := offers[stream{h.Dst, h.Src, [2]uint16{segment.DstPort, segment.SrcPort}}]
		rules.check(t, m, "RFC 5440 §7.3, on timers that are kept", m.Type == pcep.Open && !m.Session.Stateful, m.Session.Keepalive == 0 && m.Session.DeadTimer == 0)
		rules.check(t, m, "RFC 8231 §5.4", m.Type == pcep.PCRpt || m.Type == pcep.PCUpd, answered && back.Stateful && offers[s].Stateful)
		rules.check(t, m, "RFC 8231 §5.6", m.Type == pcep.PCReq && offers[s].Stateful, synchronised[s])
		for _, state := range m.States {
			synchronised[s] = synchronised[s] || state.PLSPID == 0
			rules.check(t, m, "RFC 8231 §7.3", m.Type == pcep.PCUpd, state.Flags&^pcep.AdminUp == pcep.Delegated)
		}
	}
	if len(rules) != 4 {
		t.Errorf("only these rules applied: %v", rules)
	}
}
