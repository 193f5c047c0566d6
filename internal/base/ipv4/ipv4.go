// Package ipv4 frames control messages as IPv4 datagrams (RFC 791) and TCP
// segments (RFC 9293).
package ipv4

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"net/netip"
)

// Addr is an IPv4 address. Router IDs compare as numbers, and 0 means none.
type Addr uint32

func (a Addr) String() string {
	return netip.AddrFrom4([4]byte{byte(a >> 24), byte(a >> 16), byte(a >> 8), byte(a)}).String()
}

// Protocol is an IP protocol number.
type Protocol uint8

// The protocols of the control plane. PCEP runs over TCP.
const (
	TCP  Protocol = 6
	RSVP Protocol = 46
	OSPF Protocol = 89
)

const (
	// HeaderLen is the size of a header without options.
	HeaderLen = 20
	// MTU is the datagram size that senders fill when they pack several items together.
	MTU = 1500

	internetworkControl = 0xC0
	dontFragment        = 0x4000
	fragmentBits        = 0x3FFF
)

// Header holds the fields of an IPv4 header that differ between our datagrams.
type Header struct {
	Src, Dst Addr
	Protocol Protocol
	TTL      uint8
}

// Datagram returns a new datagram that carries a copy of payload. It panics
// if that is too long for the 16 bits of the length field.
func (h Header) Datagram(payload []byte) []byte {
	if HeaderLen+len(payload) > math.MaxUint16 {
		panic("ipv4: datagram longer than 65,535 bytes")
	}
	b := make([]byte, HeaderLen+len(payload))
	b[0], b[1] = 4<<4|HeaderLen/4, internetworkControl
	binary.BigEndian.PutUint16(b[2:], uint16(len(b)))
	// A datagram that cannot be fragmented may leave its identification 0 (RFC 6864 §4.1).
	binary.BigEndian.PutUint16(b[6:], dontFragment)
	b[8], b[9] = h.TTL, byte(h.Protocol)
	binary.BigEndian.PutUint32(b[12:], uint32(h.Src))
	binary.BigEndian.PutUint32(b[16:], uint32(h.Dst))
	binary.BigEndian.PutUint16(b[10:], Checksum(b[:HeaderLen]))
	copy(b[HeaderLen:], payload)
	return b
}

// Parse checks a datagram and returns its header and payload. The payload
// shares memory with b; link-layer padding after the datagram is ignored.
func Parse(b []byte) (Header, []byte, error) {
	if len(b) < HeaderLen || b[0]>>4 != 4 {
		return Header{}, nil, errors.New("ipv4: not an IPv4 datagram")
	}
	headerLen, total := int(b[0]&0x0F)*4, int(binary.BigEndian.Uint16(b[2:]))
	switch {
	case headerLen < HeaderLen || total < headerLen || total > len(b):
		return Header{}, nil, fmt.Errorf("ipv4: header of %d and total of %d bytes do not fit %d", headerLen, total, len(b))
	case Checksum(b[:headerLen]) != 0:
		return Header{}, nil, errors.New("ipv4: bad header checksum")
	case binary.BigEndian.Uint16(b[6:])&fragmentBits != 0:
		return Header{}, nil, errors.New("ipv4: fragments are not reassembled")
	}
	return Header{
		Src:      Addr(binary.BigEndian.Uint32(b[12:])),
		Dst:      Addr(binary.BigEndian.Uint32(b[16:])),
		Protocol: Protocol(b[9]),
		TTL:      b[8],
	}, b[headerLen:total], nil
}

// Checksum is the Internet checksum (RFC 1071) of the parts laid end to end.
// Only the last part may have an odd length. Data that holds its own correct
// checksum gives 0.
func Checksum(parts ...[]byte) uint16 {
	// The sum is the same in either byte order (RFC 1071 §2), and in words of any size.
	le := binary.LittleEndian
	var sum uint64
	for _, b := range parts {
		for ; len(b) >= 16; b = b[16:] {
			sum += uint64(le.Uint32(b)) + uint64(le.Uint32(b[4:])) + uint64(le.Uint32(b[8:])) + uint64(le.Uint32(b[12:]))
		}
		for ; len(b) >= 4; b = b[4:] {
			sum += uint64(le.Uint32(b))
		}
		for i, octet := range b {
			sum += uint64(octet) << (8 * (i % 2))
		}
	}
	sum = sum>>32 + sum&0xFFFF_FFFF
	for range 3 {
		sum = sum>>16 + sum&0xFFFF
	}
	return ^bits.ReverseBytes16(uint16(sum))
}
