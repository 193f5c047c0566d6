// Package wire tells the control plane's messages apart. Its subpackages encode and decode them.
package wire

import (
	"encoding/binary"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// Kind is a protocol and message type, numbered from 0 to Kinds-1.
type Kind uint8

// Kinds is how many kinds there are, for sizing an array of counters.
const Kinds = len(kinds)

const other = Kind(Kinds - 1)

var kinds = [...]struct {
	name     string
	protocol ipv4.Protocol
	message  uint8
}{
	{"rsvp.path", ipv4.RSVP, uint8(rsvp.Path)},
	{"rsvp.resv", ipv4.RSVP, uint8(rsvp.Resv)},
	{"rsvp.patherr", ipv4.RSVP, uint8(rsvp.PathErr)},
	{"rsvp.resverr", ipv4.RSVP, uint8(rsvp.ResvErr)},
	{"rsvp.pathtear", ipv4.RSVP, uint8(rsvp.PathTear)},
	{"rsvp.resvtear", ipv4.RSVP, uint8(rsvp.ResvTear)},
	{"rsvp.notify", ipv4.RSVP, uint8(rsvp.Notify)},
	{"rsvp.ack", ipv4.RSVP, uint8(rsvp.Ack)},
	{"rsvp.srefresh", ipv4.RSVP, uint8(rsvp.Srefresh)},
	{"rsvp.bundle", ipv4.RSVP, uint8(rsvp.Bundle)},
	{"rsvp.hello", ipv4.RSVP, uint8(rsvp.Hello)},
	{"rsvp.recoverypath", ipv4.RSVP, uint8(rsvp.RecoveryPath)},
	{"rsvp.resvconf", ipv4.RSVP, uint8(rsvp.ResvConf)},
	{"rsvp.resvtearconf", ipv4.RSVP, uint8(rsvp.ResvTearConf)},
	{"ospf.hello", ipv4.OSPF, 1}, // RFC 2328 §A.3.1
	{"ospf.dd", ipv4.OSPF, 2},
	{"ospf.lsrequest", ipv4.OSPF, 3},
	{"ospf.lsupdate", ipv4.OSPF, 4},
	{"ospf.lsack", ipv4.OSPF, 5},
	{"pcep.open", ipv4.TCP, uint8(pcep.Open)},
	{"pcep.keepalive", ipv4.TCP, uint8(pcep.Keepalive)},
	{"pcep.pcreq", ipv4.TCP, uint8(pcep.PCReq)},
	{"pcep.pcrep", ipv4.TCP, uint8(pcep.PCRep)},
	{"pcep.pcntf", ipv4.TCP, uint8(pcep.PCNtf)},
	{"pcep.pcerr", ipv4.TCP, uint8(pcep.PCErr)},
	{"pcep.close", ipv4.TCP, uint8(pcep.Close)},
	{"pcep.pcrpt", ipv4.TCP, uint8(pcep.PCRpt)},
	{"pcep.pcupd", ipv4.TCP, uint8(pcep.PCUpd)},
	{name: "other"},
}

// String returns the kind's name in results, as in "rsvp.path".
func (k Kind) String() string { return kinds[min(k, other)].name }

// Protocol returns the IP protocol that carries messages of the kind.
func (k Kind) Protocol() ipv4.Protocol { return kinds[min(k, other)].protocol }

// OverTCP reports whether messages of the kind are carried by TCP.
func (k Kind) OverTCP() bool { return k.Protocol() == ipv4.TCP }

// Classify returns the kind of an IP datagram from its headers, without
// checking it. A Bundle counts as itself, and a TCP segment as its first message.
func Classify(datagram []byte) Kind {
	const fragmentOffset = 0x1FFF
	if len(datagram) < ipv4.HeaderLen || datagram[0]>>4 != 4 || binary.BigEndian.Uint16(datagram[6:])&fragmentOffset != 0 {
		return other
	}
	protocol, message := ipv4.Protocol(datagram[9]), afterWords(datagram, datagram[0]&0x0F)
	if protocol == ipv4.TCP {
		message = pcepData(message)
	}
	if len(message) < 2 {
		return other
	}
	for k := range other {
		// All three protocols keep the type in their second byte.
		if kinds[k].protocol == protocol && kinds[k].message == message[1] {
			return k
		}
	}
	return other
}

// Peek returns a datagram's protocol, and whether it is an RSVP or OSPF Hello, without checking it.
func Peek(datagram []byte) (protocol ipv4.Protocol, hello bool) {
	if len(datagram) < ipv4.HeaderLen {
		return 0, false
	}
	protocol = ipv4.Protocol(datagram[9])
	message := afterWords(datagram, datagram[0]&0x0F)
	if len(message) < 2 {
		return protocol, false
	}
	return protocol, protocol == ipv4.RSVP && message[1] == uint8(rsvp.Hello) || protocol == ipv4.OSPF && message[1] == uint8(ospf.TypeHello)
}

// pcepData returns the data of a segment to or from the PCEP port, or nil.
func pcepData(segment []byte) []byte {
	if len(segment) < ipv4.SegmentHeaderLen ||
		binary.BigEndian.Uint16(segment) != pcep.Port && binary.BigEndian.Uint16(segment[2:]) != pcep.Port {
		return nil
	}
	return afterWords(segment, segment[12]>>4)
}

func afterWords(b []byte, words uint8) []byte { return b[min(4*int(words), len(b)):] }
