// Package decode counts the control messages in a capture, ours or a router's,
// by the types and byte counts of a run's overhead.
package decode

import (
	"encoding/binary"
	"io"
	"strings"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/wire"
	"github.com/roadmlab/roadmlab/internal/wire/pcap"
)

// version is the version of the JSON form of Counts.
const version = 1

// Counts summarises a capture. Bytes are those of whole IPv4 datagrams.
type Counts struct {
	Version   int     `json:"version"`
	Frames    int64   `json:"frames"`
	DurationS float64 `json:"duration_s"`
	// Volume is the total of the well-formed messages, which ByProtocol and ByType break down.
	result.Volume
	ByProtocol map[string]result.Volume `json:"by_protocol"`
	ByType     map[string]result.Volume `json:"by_type"`
	// BadChecksums counts the well-formed RSVP and OSPF messages whose checksum is wrong.
	BadChecksums int64 `json:"bad_checksums"`

	// Malformed counts the messages whose version or lengths are wrong, or that were not captured whole.
	Malformed result.Volume `json:"malformed"`
	// Fragments counts the fragments of RSVP and OSPF datagrams, which are not reassembled.
	Fragments result.Volume `json:"fragments"`
	// BareTCP counts the segments of PCEP sessions that carry no data.
	BareTCP result.Volume `json:"bare_tcp"`
	// OtherFrames counts the frames of all other protocols.
	OtherFrames int64 `json:"other_frames"`

	streams map[flow]*stream
}

var be = binary.BigEndian

// Count reads a pcap or pcapng stream to its end, and counts its messages.
func Count(r io.Reader) (*Counts, error) {
	c := &Counts{Version: version, ByProtocol: map[string]result.Volume{}, ByType: map[string]result.Volume{}, streams: map[flow]*stream{}}
	var first, last time.Duration
	for frame, err := range pcap.ReadAll(r) {
		if err != nil {
			return nil, err
		}
		c.Frames++
		if c.Frames == 1 {
			first = frame.At
		}
		first, last = min(first, frame.At), max(last, frame.At)
		c.addDatagram(frame.Datagram)
	}
	for _, s := range c.streams {
		c.discardPartial(s)
	}
	c.DurationS = (last - first).Seconds()
	return c, nil
}

// addDatagram counts a datagram by its framing alone, because a real router's messages have many objects that our own
// decoders refuse.
func (c *Counts) addDatagram(d []byte) {
	const fragmentBits = 0x3FFF
	if len(d) < ipv4.HeaderLen {
		c.OtherFrames++
		return
	}
	protocol, header := ipv4.Protocol(d[9]), 4*int(d[0]&0x0F)
	payload, fragment := d[min(header, len(d)):], be.Uint16(d[6:])&fragmentBits != 0
	switch {
	case protocol != ipv4.RSVP && protocol != ipv4.OSPF && (protocol != ipv4.TCP || fragment || !isPCEP(payload)):
		c.OtherFrames++
	case header < ipv4.HeaderLen || int(be.Uint16(d[2:])) != len(d):
		c.Malformed.Count(d)
	case fragment:
		c.Fragments.Count(d)
	case protocol == ipv4.TCP:
		c.addSegment(d, payload)
	case protocol == ipv4.RSVP && rsvpFramed(payload):
		c.addMessage("rsvp", wire.Classify(d), len(d))
		c.verifyChecksum(be.Uint16(payload[2:]) != 0, payload) // RFC 2205 §3.1.1: zero means none
	case protocol == ipv4.OSPF && ospfFramed(payload):
		const cryptographic = 2 // RFC 2328 §D.4.3: no checksum is computed
		c.addMessage("ospf", wire.Classify(d), len(d))
		c.verifyChecksum(payload[15] != cryptographic, payload[:16], payload[ospfHeader:be.Uint16(payload[2:])])
	default:
		c.Malformed.Count(d)
	}
}

func (c *Counts) verifyChecksum(present bool, covered ...[]byte) {
	if present && ipv4.Checksum(covered...) != 0 {
		c.BadChecksums++
	}
}

func (c *Counts) addMessage(protocol string, kind wire.Kind, bytes int) {
	v := result.Volume{Messages: 1, Bytes: int64(bytes)}
	add := func(by map[string]result.Volume, key string) {
		sum := by[key]
		sum.Add(v)
		by[key] = sum
	}
	c.Add(v)
	add(c.ByProtocol, protocol)
	add(c.ByType, protocol+"."+strings.TrimPrefix(kind.String(), protocol+"."))
}

const (
	rsvpHeader = 8
	ospfHeader = 24
)

func rsvpFramed(b []byte) bool {
	const bundle = 12
	if len(b) < rsvpHeader || b[0]>>4 != 1 || int(be.Uint16(b[6:])) != len(b) {
		return false
	}
	if b[1] == bundle { // a Bundle holds messages, not objects
		return isWholeItems(b[rsvpHeader:], 6)
	}
	return isWholeItems(b[rsvpHeader:], 0)
}

// ospfFramed allows for what may follow a packet: a digest, or link-local signalling.
func ospfFramed(b []byte) bool {
	return len(b) >= ospfHeader && b[0] == 2 && be.Uint16(b[2:]) >= ospfHeader && int(be.Uint16(b[2:])) <= len(b)
}

// isWholeItems reports whether b is a whole number of items. Each item has its length, a multiple of four, at the
// offset lengthAt.
func isWholeItems(b []byte, lengthAt int) bool {
	for len(b) >= lengthAt+2 {
		length := int(be.Uint16(b[lengthAt:]))
		if length == 0 || length%4 != 0 || length > len(b) {
			return false
		}
		b = b[length:]
	}
	return len(b) == 0
}
