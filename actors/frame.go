package actors

import (
	"encoding/binary"
	"math"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// nodeSubject is where a node's packets go. It is made of IDs, never of a user's names.
func nodeSubject(run string, node ipv4.Addr) string {
	return "roadmlab." + run + ".node." + node.String()
}

// frame is a packet on NATS. docs/reference/nats.md has the layout.
type frame struct {
	// sender is the number of the sending process's term, from 1. It is 0 in frames from a program outside the run.
	sender uint32
	stamp  time.Duration
	Input
}

const (
	frameVersion   = 1
	frameHeaderLen = 32
)

func (f frame) append(b []byte) []byte {
	b = binary.BigEndian.AppendUint32(b, frameVersion)
	b = binary.BigEndian.AppendUint32(b, f.sender)
	b = binary.BigEndian.AppendUint32(b, uint32(f.Port))
	b = binary.BigEndian.AppendUint32(b, f.Connection)
	b = binary.BigEndian.AppendUint64(b, uint64(f.At))
	b = binary.BigEndian.AppendUint64(b, uint64(f.stamp))
	return append(b, f.Datagram...)
}

func parseFrame(b []byte) (frame, bool) {
	if len(b) < frameHeaderLen || len(b) > frameHeaderLen+math.MaxUint16 || binary.BigEndian.Uint32(b) != frameVersion {
		return frame{}, false
	}
	return frame{
		sender: binary.BigEndian.Uint32(b[4:]),
		stamp:  time.Duration(binary.BigEndian.Uint64(b[24:])),
		Input: Input{
			Kind:       Packet,
			Port:       machine.Port(binary.BigEndian.Uint32(b[8:])),
			Connection: binary.BigEndian.Uint32(b[12:]),
			At:         time.Duration(binary.BigEndian.Uint64(b[16:])),
			Datagram:   b[frameHeaderLen:],
		},
	}, true
}
