package signaling_test

import (
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/signaling"
)

// waits run from nothing to far beyond every timer.
var waits = []time.Duration{0, 1500 * time.Millisecond, time.Minute, time.Hour}

func withoutHellos(cfg *signaling.Config) { cfg.Control.RSVP.Hello = 0 }

func TestALatePathNeverRevivesItsLSP(t *testing.T) {
	for _, wait := range waits {
		for _, arrivedBefore := range []bool{false, true} {
			h := newHarness(t, withoutHellos)
			late := bidirectional(h.west.path(1, nil), 0)
			late.Hop = h.west.hop(&late)
			if arrivedBefore {
				h.west.send(late)
			}
			h.west.send(about(rsvp.PathTear, &late))
			h.advance(wait)
			// Another LSP comes and goes, which lets the node forget the first.
			other := bidirectional(h.west.path(2, nil), 1)
			h.west.send(other)
			h.west.send(about(rsvp.PathTear, &other))

			h.west.send(late)
			h.advance(switching)
			h.wantNoState()
		}
	}
}

// exposures are the ways in which the speaker lets go of channel 0 while its eastern neighbour may have it cross-connected.
var exposures = map[string]func(h *harness){
	"a set-up that is given up": func(h *harness) {
		path := bidirectional(h.west.path(1, h.east), 0)
		h.west.send(path)
		h.west.send(about(rsvp.PathTear, &path))
	},
	"a connection that is released": func(h *harness) {
		path := bidirectional(h.west.path(1, h.east), 0)
		h.setUp(h.west, h.east, path, 0)
		h.west.send(about(rsvp.PathTear, &path))
	},
	"a unidirectional connection that is released": func(h *harness) {
		path := h.west.path(1, h.east)
		h.setUp(h.west, h.east, path, 0)
		h.west.send(about(rsvp.PathTear, &path))
	},
	"path state that expires": func(h *harness) {
		h.east.send(bidirectional(h.east.path(1, nil), 0))
		h.advance(h.cfg.Control.RSVP.Lifetime() + time.Second)
	},
}

func TestAChannelIsNotGivenAwayUntilItsTearIsAcknowledged(t *testing.T) {
	for name, expose := range exposures {
		t.Run(name, func(t *testing.T) {
			for _, wait := range waits {
				h := newHarness(t, withoutHellos)
				h.east.withholdsAcks = true
				expose(h)
				h.advance(wait)
				h.east.send(bidirectional(h.east.path(2, nil), 0))
				h.advance(switching)
				h.wantSwitch()

				// The tear comes again, however long ago retransmission gave up.
				h.east.withholdsAcks = false
				h.advance(2 * h.cfg.Control.RSVP.Refresh)
				h.east.send(bidirectional(h.east.path(3, nil), 0))
				h.advance(switching)
				h.wantSwitch(flow(h.east.on(0), fabric.Client(3)), flow(fabric.Client(3), h.east.on(0)))
			}
		})
	}
}

// The speaker may propose a channel whose release is open, but must not then yield it.
func TestContentionIsNoWayRoundAnOpenRelease(t *testing.T) {
	for name, expose := range exposures {
		t.Run(name, func(t *testing.T) {
			h := newHarness(t, withoutHellos)
			h.east.withholdsAcks = true
			expose(h)
			h.north.send(bidirectional(h.north.path(2, h.east), 0))
			h.east.send(bidirectional(h.east.path(3, nil), 0))
			h.advance(switching)
			h.wantSwitch()
		})
	}
}

// The neighbour may accept a Path that has yielded, once it has let the contested channel go.
func TestAChannelIsNotGivenAwayWhileAYieldedPathMayArrive(t *testing.T) {
	h := newHarness(t, withoutHellos)
	h.west.send(bidirectional(h.west.path(1, h.east), 0))
	winner := bidirectional(h.east.path(2, nil), 0)
	h.east.send(winner)
	h.east.send(about(rsvp.PathTear, &winner))
	h.east.take()
	h.east.send(h.east.path(3, nil))
	h.advance(switching)
	equal(t, "label", h.east.want(rsvp.Resv).Label.Channel(), 1)
}

// The neighbour may have given the channel to the first LSP, dropped that, and then had it from the speaker for the second.
func TestAnOldResvCannotTakeTheChannelOfAnAbandonedLSP(t *testing.T) {
	h := newHarness(t, withoutHellos)
	h.east.withholdsAcks = true
	h.east.send(bidirectional(h.east.path(2, nil), 0))
	h.advance(h.cfg.Control.RSVP.Lifetime() + time.Second)
	h.east.take()
	h.west.send(h.west.path(1, h.east))
	h.east.send(resv(h.east.want(rsvp.Path), 0))
	h.advance(switching)
	h.wantSwitch()
}

func TestAnAnswerToAnEarlierProposalCountsForNothing(t *testing.T) {
	h := newHarness(t)
	h.west.send(bidirectional(h.west.path(1, h.east), 0))
	first := h.east.want(rsvp.Path)
	refusal := about(rsvp.PathErr, first)
	refusal.Hop = h.east.hop(&refusal)
	refusal.Error = rsvp.Error{Node: eastAddr, Code: rsvp.UnacceptableLabel, StateRemoved: true, Interface: h.east.iface()}
	refusal.AcceptableLabels = spectrum.Of(0)
	h.east.send(refusal)
	h.east.want(rsvp.Path)

	answer := resv(first, 0)
	answer.Hop = refusal.Hop
	h.east.send(answer)
	h.east.send(refusal)
	h.advance(switching)
	h.wantSwitch()
	h.east.want()
	h.west.want()
}

func TestAMessageForAnEarlierLifeIsDropped(t *testing.T) {
	h := newHarness(t)
	h.restart()
	path := bidirectional(h.west.path(1, nil), 0)
	path.Hop = h.west.hop(&path)
	if err := h.Receive(h.west.port, westAddr, path.Append(nil)); err != nil {
		t.Fatal(err)
	}
	h.advance(switching)
	h.wantNoState()
}

// A node restarts between a switch-over and the tear-down of the old LSP, and hears of the two in either order.
func TestARestartedNodeKeepsToTheNewerLSP(t *testing.T) {
	for _, olderFirst := range []bool{true, false} {
		h := newHarness(t)
		older, newer := h.west.path(1, nil), h.north.path(1, nil)
		newer.Session, newer.Sender = older.Session, rsvp.Sender{Addr: westAddr, LSPID: 2}
		older.Admin, newer.Admin = rsvp.Reflect, rsvp.Reflect
		h.west.send(older)
		h.north.send(newer)
		h.advance(switching)

		h.restart()
		older.RecoveryLabel, newer.RecoveryLabel = spectrum.Channel(0).Label(), spectrum.Channel(0).Label()
		steps := []func(){func() { h.north.send(newer) }, func() { h.west.send(older) }}
		if olderFirst {
			steps[0], steps[1] = steps[1], steps[0]
		}
		for _, step := range append(steps, func() { h.west.send(about(rsvp.PathTear, &older)) }) {
			step()
			h.advance(switching)
			h.wantSwitch(flow(h.north.on(0), fabric.Client(1)))
		}
	}
}
