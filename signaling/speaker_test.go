package signaling_test

import (
	"slices"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/signaling"
)

func transparent(cfg *signaling.Config) { cfg.Transparent = true }

func flow(in, out fabric.Endpoint) [2]fabric.Endpoint { return [2]fabric.Endpoint{in, out} }

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// A Path loses a hop of its ERO (RFC 3209 §4.3.4.1), the Resv echoes its handle (RFC 2205 §3.1.4), and a PathTear frees all (§3.1.5).
func TestTransitSetUpAndTear(t *testing.T) {
	h := newHarness(t)
	path := h.west.path(1, h.east)
	h.west.send(path)
	onward := h.east.want(rsvp.Path)
	if !slices.Equal(onward.ERO, path.ERO[1:]) {
		t.Errorf("the onward ERO is %v", onward.ERO)
	}
	equal(t, "previous hop", onward.Hop.Addr, self)

	h.east.send(resv(onward, 2))
	h.west.want() // The Resv waits for the switch.
	h.advance(switching)
	answer := h.west.want(rsvp.Resv)
	equal(t, "label", answer.Label.Channel(), 0)
	equal(t, "handle", answer.Hop.Handle, h.west.lastHandle)
	h.wantSwitch(flow(h.west.on(0), h.east.on(2)))
	equal(t, "advertised as free", h.links.free[h.east.port].String(), spectrum.Of(0, 1, 3).String())

	h.west.send(about(rsvp.PathTear, &path))
	h.east.want(rsvp.PathTear)
	h.advance(time.Second)
	h.wantNoState()
	equal(t, "channels advertised after the tear", h.links.free[h.east.port].Len(), channels)
}

// A node that cannot convert narrows the label set, and uses one label on both links (RFC 3473 §2.6.1).
func TestLabelSetIsNarrowed(t *testing.T) {
	h := newHarness(t, transparent)
	h.setUp(h.north, h.east, h.north.path(1, h.east), 1)
	path := h.west.path(2, h.east)
	path.LabelSet = spectrum.Of(1, 2, 3)
	h.west.send(path)
	onward := h.east.want(rsvp.Path)
	equal(t, "label set", onward.LabelSet.String(), spectrum.Of(2, 3).String())
	h.east.send(resv(onward, 3))
	h.advance(switching)
	equal(t, "label", h.west.want(rsvp.Resv).Label.Channel(), 3)
}

// An upstream label that is in use is refused, with those that would do (RFC 3473 §3.1, §4.1).
func TestBusyLabelIsRefused(t *testing.T) {
	h := newHarness(t)
	h.setUp(h.west, h.east, bidirectional(h.west.path(1, h.east), 1), 0)
	h.west.send(bidirectional(h.west.path(2, h.east), 1))
	refusal := h.west.want(rsvp.PathErr)
	equal(t, "code", refusal.Error.Code, rsvp.UnacceptableLabel)
	equal(t, "state removed", refusal.Error.StateRemoved, true)
	equal(t, "acceptable labels", refusal.AcceptableLabels.String(), spectrum.Of(0, 2, 3).String())
	h.east.want()
	h.wantSwitch(flow(h.west.on(1), h.east.on(0)), flow(h.east.on(0), h.west.on(1)))
}

// When two Paths cross with one label, the node with the higher ID refuses the other's (RFC 3471 §4.2).
func TestContentionWon(t *testing.T) {
	h := newHarness(t)
	h.north.send(bidirectional(h.north.path(1, h.west), 0))
	own := h.west.want(rsvp.Path)
	c := own.UpstreamLabel.Channel()
	h.west.send(bidirectional(h.west.path(2, nil), c))
	equal(t, "code", h.west.want(rsvp.PathErr).Error.Code, rsvp.LabelAllocationFailure)

	h.west.send(resv(own, c))
	h.advance(switching)
	h.north.want(rsvp.Resv)
	h.wantSwitch(flow(h.north.on(0), h.west.on(c)), flow(h.west.on(c), h.north.on(0)))
}

// The node with the lower ID gives way, and tries another label when its own Path is refused (RFC 3471 §4.2).
func TestContentionLost(t *testing.T) {
	h := newHarness(t)
	h.west.send(bidirectional(h.west.path(1, h.east), 0))
	own := h.east.want(rsvp.Path)
	c := own.UpstreamLabel.Channel()
	h.east.send(bidirectional(h.east.path(2, nil), c))
	h.advance(switching)
	equal(t, "the winner's label", h.east.want(rsvp.Resv).Label.Channel(), c)

	refusal := about(rsvp.PathErr, own)
	refusal.Error = rsvp.Error{Node: eastAddr, Code: rsvp.LabelAllocationFailure, StateRemoved: true, Interface: h.east.iface()}
	refusal.AcceptableLabels = spectrum.Of(c, 3)
	h.east.send(refusal)
	equal(t, "the second choice", h.east.want(rsvp.Path).UpstreamLabel.Channel(), 3)
	h.west.want()
}

// RFC 3209 gives an error for each fault in an ERO (§4.3.4.1), and for a loop in an RRO (§4.4.4).
func TestBadRouteIsRefused(t *testing.T) {
	for code, spoil := range map[rsvp.Code]func(*rsvp.Message){
		rsvp.BadInitialSubobject: func(m *rsvp.Message) { m.ERO = m.ERO[1:] },
		rsvp.BadERO:              func(m *rsvp.Message) { m.ERO = m.ERO[:1] },
		rsvp.BadStrictNode:       func(m *rsvp.Message) { m.ERO[1].Interface++ },
		rsvp.RoutingLoop:         func(m *rsvp.Message) { m.RRO = append(m.RRO, m.ERO[0]) },
	} {
		t.Run(code.String(), func(t *testing.T) {
			h := newHarness(t)
			path := h.west.path(1, h.east)
			spoil(&path)
			h.west.send(path)
			equal(t, "error", h.west.want(rsvp.PathErr).Error, rsvp.Error{Node: self, Code: code, StateRemoved: true})
			h.east.want()
			h.wantNoState()
		})
	}
}

// A malformed message is dropped without an answer (RFC 2205 App. B).
func TestTruncatedPathIsDropped(t *testing.T) {
	h := newHarness(t)
	path := h.west.path(1, h.east)
	path.Hop = h.west.hop(&path)
	path.Refresh = time.Second
	encoded := path.Append(nil)
	for n := range encoded {
		if h.Receive(h.west.port, westAddr, encoded[:n]) == nil {
			t.Errorf("the first %d bytes of %d were accepted", n, len(encoded))
		}
	}
	h.advance(0)
	h.west.want()
	h.wantNoState()
}

// A Resv without path state is answered by a ResvErr (RFC 2205 App. B).
func TestResvWithoutPathState(t *testing.T) {
	h := newHarness(t)
	path := h.west.path(1, h.east)
	h.east.send(resv(&path, 0))
	equal(t, "code", h.east.want(rsvp.ResvErr).Error.Code, rsvp.NoPathState)
	h.west.want()
	h.wantNoState()
}

// State lives for (K + 0.5) × 1.5 × R after its last refresh, with K = 3 (RFC 2205 §3.7).
func TestExpiry(t *testing.T) {
	const lifetime = 157500 * time.Millisecond
	isRefresh := func(m *rsvp.Message) bool { return m.Type == rsvp.Path || m.Type == rsvp.Resv }
	// nearlyExpired sets an LSP up, has one neighbour refresh it, and stops just short of the other's expiry.
	nearlyExpired := func(t *testing.T, refresh func(*harness, rsvp.Message)) *harness {
		h := newHarness(t)
		path := h.west.path(1, h.east)
		h.setUp(h.west, h.east, path, 0)
		h.advance(time.Minute)
		refresh(h, path)
		h.advance(lifetime - time.Minute - 2*switching)
		h.wantSwitch(flow(h.west.on(0), h.east.on(0)))
		h.west.inbox = slices.DeleteFunc(h.west.inbox, isRefresh)
		h.east.inbox = slices.DeleteFunc(h.east.inbox, isRefresh)
		h.west.want()
		return h
	}
	t.Run("path state", func(t *testing.T) {
		h := nearlyExpired(t, func(h *harness, path rsvp.Message) { h.east.send(resv(&path, 0)) })
		h.advance(time.Second)
		h.west.want(rsvp.ResvTear)
		h.east.want(rsvp.PathTear)
		h.wantNoState()
	})
	t.Run("reservation", func(t *testing.T) {
		h := nearlyExpired(t, func(h *harness, path rsvp.Message) { h.west.send(path) })
		h.advance(time.Second)
		h.west.want(rsvp.ResvTear)
		h.wantSwitch()
		equal(t, "sessions", h.Status().Sessions, 1)
	})
}

// A failure is reported by both PathErr and Notify (RFC 3473 §4.3), and the state stays (RFC 4872 §11).
func TestLossOfLight(t *testing.T) {
	h := newHarness(t)
	path := h.west.path(1, h.east)
	h.setUp(h.west, h.east, path, 0)
	h.SetLight(h.east.port, false) // The LSP takes no light from this fibre.
	h.advance(0)
	h.west.want()

	h.SetLight(h.west.port, false)
	h.advance(0)
	notify := h.west.want(rsvp.PathErr, rsvp.Notify)
	equal(t, "error", notify.Error, rsvp.Error{Node: self, Code: rsvp.LSPLocallyFailed, Interface: rsvp.Interface{Router: self, ID: uint32(h.west.port)}})
	equal(t, "session", notify.Notified[0].Session, path.Session)
	equal(t, "advertised as unusable", h.links.unusable[h.west.port], true)
	equal(t, "alarm", slices.ContainsFunc(h.events, func(e event.Event) bool { return e.Kind == event.Alarm && e.Port == h.west.port }), true)
	h.wantSwitch(flow(h.west.on(0), h.east.on(0)))
}

// Backups of disjoint working routes share a channel. When one is activated, the other is told that it has lost it (RFC 4872 §9).
func TestActivationPreemptsAnotherBackup(t *testing.T) {
	h := newHarness(t)
	secondary := func(from *neighbour, connection uint32) rsvp.Message {
		path := from.path(connection, h.east)
		path.Protection = rsvp.SharedMesh | rsvp.Protecting | rsvp.Secondary
		path.PrimaryRoute = []rsvp.Subobject{{Kind: rsvp.LinkHop, Addr: from.addr, Interface: 1}}
		return path
	}
	path := secondary(h.west, 1)
	h.setUp(h.west, h.east, path, 2)
	h.setUp(h.north, h.east, secondary(h.north, 2), 2)
	h.wantSwitch()

	path.Protection &^= rsvp.Secondary
	path.PrimaryRoute = nil
	h.west.renewHandle(&path)
	h.setUp(h.west, h.east, path, 2)
	h.wantSwitch(flow(h.west.on(0), h.east.on(2)))
	notify := h.north.want(rsvp.PathErr, rsvp.Notify)
	equal(t, "code", notify.Error.Code, rsvp.LSPLocallyFailed)
	equal(t, "connection", notify.Notified[0].Session.Tunnel, 2)
}

// In make-before-break (RFC 3209 §2.5), the tail keeps to the old LSP while the new one has the Testing bit (RFC 3473 §7).
func TestStandbyAndSwitchOver(t *testing.T) {
	h := newHarness(t)
	old := h.west.path(1, nil)
	h.west.send(old)
	h.advance(switching)
	h.west.want(rsvp.Resv)

	path := h.north.path(1, nil)
	path.Session = old.Session
	path.Sender = rsvp.Sender{Addr: westAddr, LSPID: 2}
	path.Admin = rsvp.Reflect | rsvp.Testing
	h.north.send(path)
	h.advance(switching)
	equal(t, "status on standby", h.north.want(rsvp.Resv).Admin, rsvp.Testing)
	h.wantSwitch(flow(h.west.on(0), fabric.Client(1)))

	path.Admin = rsvp.Reflect
	h.north.send(path)
	h.advance(switching)
	equal(t, "status after the switch-over", h.north.want(rsvp.Resv).Admin, 0)
	h.wantSwitch(flow(h.north.on(0), fabric.Client(1)))

	h.west.send(about(rsvp.PathTear, &old))
	h.wantSwitch(flow(h.north.on(0), fabric.Client(1)))
}

// A restarted node rebuilds an LSP from its recovery label and the switch, and removes what nobody claims in the recovery time (RFC 3473 §9.5.2).
func TestGracefulRestart(t *testing.T) {
	h := newHarness(t)
	h.setUp(h.west, h.east, h.west.path(1, h.east), 3)
	path := h.west.path(2, h.east)
	label := h.setUp(h.west, h.east, path, 2).Label
	kept := flow(h.west.on(label.Channel()), h.east.on(2))

	h.restart()
	equal(t, "recovering", h.Status().Recovering, true)
	path.RecoveryLabel = label
	h.west.send(path)
	onward := h.east.want(rsvp.Path)
	equal(t, "onward recovery label", onward.RecoveryLabel.Channel(), 2)
	h.east.send(resv(onward, 2))
	h.advance(switching)
	equal(t, "label", h.west.want(rsvp.Resv).Label, label)
	h.wantSwitch(kept, flow(h.west.on(0), h.east.on(3)))

	h.advance(2 * h.cfg.Control.RSVP.RecoveryTime)
	h.wantSwitch(kept)
	equal(t, "recovering", h.Status().Recovering, false)
}
