// Package ospf encodes and decodes OSPFv2 packets (RFC 2328) and the LSAs of
// traffic engineering (RFC 3630, 4203, 7688).
package ospf

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
)

// AllSPFRouters is the destination of every packet on a point-to-point link: 224.0.0.5.
const AllSPFRouters ipv4.Addr = 0xE0000005

// Type is the type of a packet.
type Type uint8

// Packet types (RFC 2328 §A.3.1).
const (
	TypeHello Type = 1 + iota
	TypeDescription
	TypeRequest
	TypeUpdate
	TypeAck
)

func (t Type) String() string {
	if t < TypeHello || t > TypeAck {
		return fmt.Sprintf("type%d", uint8(t))
	}
	return [...]string{"hello", "dd", "lsrequest", "lsupdate", "lsack"}[t-TypeHello]
}

const (
	version         = 2
	authOffset      = 16
	packetHeaderLen = 24
	helloLen        = 20
	descriptionLen  = 8
	requestLen      = 12
	countLen        = 4
	maxBodyLen      = ipv4.MTU - ipv4.HeaderLen - packetHeaderLen
)

// These limits keep a packet within a datagram of ipv4.MTU bytes.
const (
	MaxDescribed   = (maxBodyLen - descriptionLen) / HeaderLen
	MaxRequests    = maxBodyLen / requestLen
	MaxUpdateBytes = maxBodyLen - countLen
	MaxAcks        = maxBodyLen / HeaderLen
)

// Options are a router's optional capabilities (RFC 2328 §A.2).
type Options uint8

// Option bits.
const (
	External Options = 0x02
	Opaque   Options = 0x40 // RFC 5250 §3.1
)

// Packet is any OSPF packet. Only the fields of its Type have meaning.
type Packet struct {
	Type         Type
	Router, Area ipv4.Addr
	// Generation travels in the authentication field, which null authentication leaves unexamined (RFC 2328 §D.1).
	// Other implementations send 0.
	Generation uint64

	Hello       Hello
	Description Description
	Requests    []Key
	// LSAs is the body of an update.
	LSAs []LSA
	// Headers belongs to a description or an acknowledgement.
	Headers []Header
}

// Hello is the body of a Hello packet (RFC 2328 §A.3.2).
type Hello struct {
	Mask               ipv4.Addr
	Interval           uint16 // seconds
	Options            Options
	Priority           uint8
	Dead               uint32 // seconds
	Designated, Backup ipv4.Addr
	Neighbours         []ipv4.Addr
}

// Description is the fixed part of a Database Description packet (RFC 2328 §A.3.3).
type Description struct {
	MTU     uint16
	Options Options
	Flags   Flags
	Seq     uint32
}

// Flags steer a database exchange.
type Flags uint8

// The MS, M and I bits.
const (
	Master Flags = 1 << iota
	More
	Init
)

var be = binary.BigEndian

// Append adds the encoded packet to b.
func (p *Packet) Append(b []byte) []byte {
	start := len(b)
	b = append(b, version, byte(p.Type), 0, 0)
	b = appendAddrs(b, p.Router, p.Area)
	b = append(b, 0, 0, 0, 0) // the checksum, and the type of null authentication
	b = be.AppendUint64(b, p.Generation)
	b = p.appendBody(b)
	packet := b[start:]
	be.PutUint16(packet[2:], uint16(len(packet)))
	be.PutUint16(packet[12:], checksum(packet))
	return b
}

func (p *Packet) appendBody(b []byte) []byte {
	switch p.Type {
	case TypeHello:
		h := &p.Hello
		b = be.AppendUint16(appendAddrs(b, h.Mask), h.Interval)
		b = be.AppendUint32(append(b, byte(h.Options), h.Priority), h.Dead)
		b = appendAddrs(appendAddrs(b, h.Designated, h.Backup), h.Neighbours...)
	case TypeDescription:
		d := &p.Description
		b = append(be.AppendUint16(b, d.MTU), byte(d.Options), byte(d.Flags))
		b = appendHeaders(be.AppendUint32(b, d.Seq), p.Headers)
	case TypeRequest:
		for _, k := range p.Requests {
			b = appendAddrs(be.AppendUint32(b, uint32(k.Type)), k.ID, k.Router)
		}
	case TypeUpdate:
		b = be.AppendUint32(b, uint32(len(p.LSAs)))
		for i := range p.LSAs {
			b = p.LSAs[i].append(b)
		}
	case TypeAck:
		b = appendHeaders(b, p.Headers)
	}
	return b
}

// Decode checks a packet, the checksums of its LSAs included, and reads it
// into p. It reuses p's slices, and the bodies of LSAs share memory with b.
// Bytes beyond the packet's own length are ignored (RFC 5613 puts data there).
func (p *Packet) Decode(b []byte) error {
	if len(b) < packetHeaderLen || b[0] != version {
		return errors.New("ospf: not an OSPFv2 packet")
	}
	length := int(be.Uint16(b[2:]))
	switch {
	case length < packetHeaderLen || length > len(b):
		return fmt.Errorf("ospf: a length of %d does not fit %d bytes", length, len(b))
	case be.Uint16(b[14:]) != 0:
		return errors.New("ospf: only null authentication is supported")
	case checksum(b[:length]) != 0:
		return errors.New("ospf: bad packet checksum")
	}
	p.Type, p.Router, p.Area = Type(b[1]), addr(b[4:]), addr(b[8:])
	p.Generation = be.Uint64(b[authOffset:])
	p.Requests, p.LSAs, p.Headers = p.Requests[:0], p.LSAs[:0], p.Headers[:0]
	if err := p.decodeBody(b[packetHeaderLen:length]); err != nil {
		return fmt.Errorf("ospf: %v: %w", p.Type, err)
	}
	return nil
}

var errLength = errors.New("contents do not match the length")

func (p *Packet) decodeBody(b []byte) error {
	switch p.Type {
	case TypeHello:
		return p.Hello.decode(b)
	case TypeDescription:
		if len(b) < descriptionLen {
			return errLength
		}
		p.Description = Description{MTU: be.Uint16(b), Options: Options(b[2]), Flags: Flags(b[3]), Seq: be.Uint32(b[4:])}
		return p.decodeHeaders(b[descriptionLen:])
	case TypeRequest:
		for ; len(b) >= requestLen; b = b[requestLen:] {
			p.Requests = append(p.Requests, Key{Type: LSType(be.Uint32(b)), ID: addr(b[4:]), Router: addr(b[8:])})
		}
		return expectEnd(b)
	case TypeUpdate:
		return p.decodeUpdate(b)
	case TypeAck:
		return p.decodeHeaders(b)
	}
	return errors.New("unknown packet type")
}

func (h *Hello) decode(b []byte) error {
	if len(b) < helloLen || len(b)%4 != 0 {
		return errLength
	}
	*h = Hello{
		Mask:       addr(b),
		Interval:   be.Uint16(b[4:]),
		Options:    Options(b[6]),
		Priority:   b[7],
		Dead:       be.Uint32(b[8:]),
		Designated: addr(b[12:]),
		Backup:     addr(b[16:]),
		Neighbours: decodeAddrs(h.Neighbours[:0], b[helloLen:]),
	}
	return nil
}

func (p *Packet) decodeHeaders(b []byte) error {
	for ; len(b) >= HeaderLen; b = b[HeaderLen:] {
		p.Headers = append(p.Headers, decodeHeader(b))
	}
	return expectEnd(b)
}

func (p *Packet) decodeUpdate(b []byte) error {
	if len(b) < countLen {
		return errLength
	}
	count := be.Uint32(b)
	for b = b[countLen:]; count > 0; count-- {
		if len(b) < HeaderLen {
			return errLength
		}
		h := decodeHeader(b)
		length := int(h.Length)
		if length < HeaderLen || length > len(b) {
			return errLength
		}
		if c0, c1 := fletcher(b[ageLen:length]); c0 != 0 || c1 != 0 || h.Checksum == 0 {
			return fmt.Errorf("bad checksum in LSA %v", h.Key)
		}
		p.LSAs = append(p.LSAs, LSA{Header: h, Body: b[HeaderLen:length:length]})
		b = b[length:]
	}
	return expectEnd(b)
}

// checksum skips the authentication data (RFC 2328 §D.4.1).
func checksum(packet []byte) uint16 {
	return ipv4.Checksum(packet[:authOffset], packet[packetHeaderLen:])
}

func expectEnd(rest []byte) error {
	if len(rest) != 0 {
		return errLength
	}
	return nil
}

func addr(b []byte) ipv4.Addr { return ipv4.Addr(be.Uint32(b)) }

func decodeAddrs(addrs []ipv4.Addr, b []byte) []ipv4.Addr {
	for ; len(b) >= 4; b = b[4:] {
		addrs = append(addrs, addr(b))
	}
	return addrs
}

func appendAddrs(b []byte, addrs ...ipv4.Addr) []byte {
	for _, a := range addrs {
		b = be.AppendUint32(b, uint32(a))
	}
	return b
}
