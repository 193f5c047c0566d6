package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// rewire makes the switch hold what the session's connected legs call for.
// Where two LSPs want one output, at a merge point, it goes to the one that
// carries the traffic, or else to the newer. New entries are set before old
// ones go, so a change of route never passes through darkness here.
func (sess *session) rewire() {
	var wanted wiring
	client := []terminal{{endpoint: fabric.Client(sess.id.Tunnel), switchOver: active}}
	for _, j := range sess.junctions {
		ups, downs := terminals(j.ups), terminals(j.downs)
		if j.head {
			ups = client
		}
		if j.tail {
			downs = client
		}
		for _, up := range ups {
			for _, down := range downs {
				wanted.join(j, up, down)
			}
		}
	}
	sess.bookEquipment()
	old := sess.wired
	sess.wired = nil
	for _, w := range wanted {
		if sess.s.takeOverOutput(w) {
			sess.wired = append(sess.wired, w.CrossConnect)
			sess.s.cfg.Switch.Connect(w.CrossConnect)
		}
	}
	for _, x := range old {
		if wanted.index(x.Out) < 0 {
			sess.s.cfg.Switch.Disconnect(x.Out)
		}
	}
}

// terminal is one side of a cross-connect: a connected leg, or the client.
type terminal struct {
	endpoint   fabric.Endpoint
	switchOver switchOver
	generation generation
	// unproven marks a rebuilt leg that has not been told to switch over.
	unproven bool
}

func terminals(legs []*leg) []terminal {
	var all []terminal
	for _, l := range legs {
		if l.isConnected() && !l.isSecondary() {
			unproven := l.rebuilt() && l.path.Admin&rsvp.Reflect == 0
			all = append(all, terminal{l.endpoint(), l.switchOver.State(), l.generation(), unproven})
		}
	}
	return all
}

// generation orders the LSPs of a session: by the head end's LSP ID, then by an entry border's.
type generation struct{ endToEnd, segment uint16 }

func (l *leg) generation() generation {
	if o := origin(l.path); o != l.sender {
		return generation{o.LSPID, l.sender.LSPID}
	}
	return generation{endToEnd: l.sender.LSPID}
}

// after allows for IDs that wrap round (RFC 1982).
func (g generation) after(h generation) bool {
	if g.endToEnd != h.endToEnd {
		return int16(g.endToEnd-h.endToEnd) > 0
	}
	return g.segment != 0 && (h.segment == 0 || int16(g.segment-h.segment) > 0)
}

// wire is a cross-connect that an LSP wants. A tentative one may not be of the LSP that carries the traffic.
type wire struct {
	fabric.CrossConnect
	standby, tentative bool
	generation         generation
}

// wiring holds the best claim to each output.
type wiring []wire

// join claims the outputs of an LSP through the node. On a switch-over the
// forward direction rolls as the Path goes by and the reverse as the Resv comes
// back: each in the order that its light travels, so the new input is always lit.
func (ws *wiring) join(j *junction, up, down terminal) {
	sess := j.session
	g := down.generation
	if down.endpoint.IsClient() || !up.endpoint.IsClient() && up.generation.after(g) {
		g = up.generation
	}
	claim := func(in, out terminal, onStandby bool) {
		x := fabric.CrossConnect{In: in.endpoint, Out: out.endpoint, Connection: sess.id.Tunnel, Regenerated: j.regenerates}
		ws.claim(wire{x, onStandby, onStandby || up.unproven || down.unproven, g})
	}
	onStandby := up.switchOver == standby || down.switchOver == standby
	claim(up, down, onStandby)
	if sess.bidirectional {
		claim(down, up, onStandby || down.switchOver == switchingOver)
	}
}

func (ws *wiring) claim(w wire) {
	i := ws.index(w.Out)
	if i < 0 {
		*ws = append(*ws, w)
		return
	}
	held := &(*ws)[i]
	if held.standby && !w.standby || held.standby == w.standby && !held.generation.after(w.generation) {
		*held = w
	}
}

func (ws *wiring) index(out fabric.Endpoint) int {
	return slices.IndexFunc(*ws, func(w wire) bool { return w.Out == out })
}
