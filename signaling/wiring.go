package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/fabric"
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
	generation fabric.Generation
}

func terminals(legs []*leg) []terminal {
	var all []terminal
	for _, l := range legs {
		if l.isConnected() && !l.isSecondary() {
			all = append(all, terminal{l.endpoint(), l.switchOver.State(), l.generation()})
		}
	}
	return all
}

// wire is a cross-connect that an LSP wants.
type wire struct {
	fabric.CrossConnect
	standby bool
}

// wiring holds the best claim to each output.
type wiring []wire

// join claims the outputs of an LSP through the node. On a switch-over the
// forward direction rolls as the Path goes by and the reverse as the Resv comes
// back: each in the order that its light travels, so the new input is always lit.
func (ws *wiring) join(j *junction, up, down terminal) {
	sess := j.session
	g := down.generation
	if down.endpoint.IsClient() || !up.endpoint.IsClient() && up.generation.After(g) {
		g = up.generation
	}
	claim := func(in, out terminal, onStandby bool) {
		x := fabric.CrossConnect{In: in.endpoint, Out: out.endpoint, Connection: sess.id.Tunnel, Regenerated: j.regenerates, Generation: g}
		ws.claim(wire{x, onStandby})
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
	if held.standby && !w.standby || held.standby == w.standby && !held.Generation.After(w.Generation) {
		*held = w
	}
}

func (ws *wiring) index(out fabric.Endpoint) int {
	return slices.IndexFunc(*ws, func(w wire) bool { return w.Out == out })
}
