package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// origin is the end-to-end LSP that a Path belongs to. An entry border gives
// its second and later routes an identity of their own, associated with the
// origin, as the branch node of a recovery segment does (RFC 4873 §3.2).
func origin(path *rsvp.Message) rsvp.Sender {
	if n := len(path.Associations); n > 0 && path.Sender.Addr != path.Session.Ingress {
		return rsvp.Sender{Addr: path.Associations[n-1].Source, LSPID: path.Associations[n-1].ID}
	}
	return path.Sender
}

// enterSegment gives a Path the identity of a segment, and associates it with its own.
func enterSegment(path *rsvp.Message, segment rsvp.Sender) {
	endToEnd := rsvp.Association{Type: rsvp.Recovery, ID: path.Sender.LSPID, Source: path.Sender.Addr}
	path.Associations = append(slices.Clip(path.Associations), endToEnd)
	path.Sender = segment
}

// leaveSegment gives a Path its end-to-end identity back, as it leaves the domain.
func leaveSegment(path *rsvp.Message) {
	if o := origin(path); o != path.Sender {
		path.Sender, path.Associations = o, path.Associations[:len(path.Associations)-1]
	}
	path.PrimaryRoute = nil
}

// mergePoint returns the junction that already carries this end-to-end LSP over
// the border link out. A repaired segment joins it, and the next domain sees no change.
func (s *Speaker) mergePoint(m *rsvp.Message, out *port) *junction {
	if out == nil || !out.Border() {
		return nil
	}
	down := s.legs[legKey{m.Session, origin(m), out.Port, downstream}]
	if down == nil || down.junction.ingress != nil || down.isSecondary() != (m.Protection&rsvp.Secondary != 0) {
		return nil
	}
	return down.junction
}

// generationOf orders a Path's LSP among those of its connection.
func generationOf(path *rsvp.Message) fabric.Generation {
	if o := origin(path); o != path.Sender {
		return fabric.Generation{EndToEnd: o.LSPID, Segment: path.Sender.LSPID}
	}
	return fabric.Generation{EndToEnd: path.Sender.LSPID}
}
