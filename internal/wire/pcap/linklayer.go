package pcap

import (
	"encoding/binary"
	"fmt"

	"github.com/gopacket/gopacket/layers"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
)

// unwrap strips a frame's link layer. It returns nil if that names a payload other than IPv4.
func unwrap(link layers.LinkType, b []byte) ([]byte, error) {
	switch link {
	case layers.LinkTypeRaw, layers.LinkTypeIPv4:
		return b, nil
	case layers.LinkTypeNull, layers.LinkTypeLoop:
		return afterAddressFamily(b), nil
	case layers.LinkTypeEthernet:
		return afterEtherType(skip(b, 12)), nil
	case layers.LinkTypeLinuxSLL:
		return afterEtherType(skip(b, 14)), nil
	case layers.LinkTypeFRelay:
		return afterFrameRelay(b), nil
	}
	return nil, fmt.Errorf("link type %d is not supported: use Ethernet, Linux cooked v1, loopback, Frame Relay or raw IP", link)
}

// afterAddressFamily accepts AF_INET in the byte order of any capturing host.
func afterAddressFamily(b []byte) []byte {
	const inet = uint32(layers.ProtocolFamilyIPv4)
	if len(b) >= 4 && (binary.BigEndian.Uint32(b) == inet || binary.LittleEndian.Uint32(b) == inet) {
		return b[4:]
	}
	return nil
}

func afterEtherType(b []byte) []byte {
	for ; len(b) >= 2; b = skip(b, 4) {
		switch layers.EthernetType(binary.BigEndian.Uint16(b)) {
		case layers.EthernetTypeIPv4:
			return b[2:]
		case layers.EthernetTypeMPLSUnicast, layers.EthernetTypeMPLSMulticast:
			return afterLabels(b[2:])
		case layers.EthernetTypeDot1Q, layers.EthernetTypeQinQ: // another EtherType follows the tag
		default:
			return nil
		}
	}
	return nil
}

// afterLabels skips an MPLS label stack, which does not name its payload (RFC 3032 §2.1).
func afterLabels(b []byte) []byte {
	for ; len(b) >= 4; b = b[4:] {
		if bottomOfStack := b[2]&1 != 0; bottomOfStack {
			return b[4:]
		}
	}
	return nil
}

// afterFrameRelay skips a two-byte address, then the encapsulation of RFC 2427 §8 or Cisco's bare EtherType.
func afterFrameRelay(b []byte) []byte {
	const unnumberedInformation, nlpidIP = 0x03, 0xCC
	if len(b) >= 4 && b[2] == unnumberedInformation && b[3] == nlpidIP {
		return b[4:]
	}
	return afterEtherType(skip(b, 2))
}

// datagram returns the IPv4 datagram at the start of b, or nil. One that is
// damaged or cut short is kept, for ipv4.Parse to say what is wrong with it.
func datagram(b []byte) []byte {
	if len(b) == 0 || b[0]>>4 != 4 {
		return nil
	}
	if len(b) >= ipv4.HeaderLen {
		total := int(binary.BigEndian.Uint16(b[2:]))
		return b[:min(max(total, ipv4.HeaderLen), len(b))]
	}
	return b
}

func skip(b []byte, n int) []byte { return b[min(n, len(b)):] }
