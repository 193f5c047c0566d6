package ipv4

import (
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"net"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"pgregory.net/rapid"
)

func init() { _ = flag.Set("rapid.seed", "1") } // the command line may still choose another

var tcpHeader = Header{Src: 0xC0000201, Dst: 0xC0000202, Protocol: TCP, TTL: 64}

func TestChecksumExample(t *testing.T) {
	// RFC 1071 §3 sums these bytes to 0xddf2.
	if got := Checksum([]byte{0x00, 0x01}, []byte{0xf2, 0x03, 0xf4, 0xf5, 0xf6, 0xf7}); got != ^uint16(0xddf2) {
		t.Errorf("got %#x", got)
	}
}

// reference returns the same datagram as gopacket builds it, with any options.
func reference(t rapid.TB, h Header, s Segment, data []byte, options bool) []byte {
	ip := &layers.IPv4{
		Version: 4, TOS: 0xC0, Flags: layers.IPv4DontFragment, TTL: h.TTL, Protocol: layers.IPProtocol(h.Protocol),
		SrcIP: net.ParseIP(h.Src.String()), DstIP: net.ParseIP(h.Dst.String()),
	}
	tcp := &layers.TCP{
		SrcPort: layers.TCPPort(s.SrcPort), DstPort: layers.TCPPort(s.DstPort), Seq: s.Seq, Ack: s.Ack,
		PSH: true, ACK: true, Window: 0xFFFF,
	}
	if options {
		ip.Options = []layers.IPv4Option{{OptionType: 148, OptionLength: 4, OptionData: []byte{0, 0}}} // Router Alert
		tcp.Options = []layers.TCPOption{{OptionType: layers.TCPOptionKindNop}}
	}
	if err := tcp.SetNetworkLayerForChecksum(ip); err != nil {
		t.Fatal(err)
	}
	out := gopacket.NewSerializeBuffer()
	fix := gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}
	if err := gopacket.SerializeLayers(out, fix, ip, tcp, gopacket.Payload(data)); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestAgainstGopacket(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		h, s := rapid.Make[Header]().Draw(t, "header"), rapid.Make[Segment]().Draw(t, "segment")
		h.Protocol = TCP
		data := rapid.SliceOf(rapid.Byte()).Draw(t, "data")
		got := h.Datagram(s.Append([]byte{0xFF}, h.Src, h.Dst, data)[1:])
		if want := reference(t, h, s, data, false); !bytes.Equal(got, want) {
			t.Fatalf("built %x, want %x", got, want)
		}
		padded := append(reference(t, h, s, data, rapid.Bool().Draw(t, "options")), 0xAA)
		gotHeader, payload, err := Parse(padded)
		if err != nil {
			t.Fatal(err)
		}
		gotSegment, gotData, err := ParseSegment(gotHeader, payload)
		if err != nil || gotHeader != h || gotSegment != s || !bytes.Equal(gotData, data) {
			t.Fatalf("parsed %v %v %x, %v", gotHeader, gotSegment, gotData, err)
		}
	})
}

func parseBoth(b []byte) error {
	h, payload, err := Parse(b)
	if err == nil {
		_, _, err = ParseSegment(h, payload)
	}
	return err
}

func sampleSegment() []byte {
	return Segment{4189, 4189, 1, 2}.Append(nil, tcpHeader.Src, tcpHeader.Dst, []byte("odd"))
}

func TestAnyFlippedBitOrCutIsNoticed(t *testing.T) {
	sound := tcpHeader.Datagram(sampleSegment())
	for i := range 8 * len(sound) {
		b := slices.Clone(sound)
		b[i/8] ^= 1 << (i % 8)
		if parseBoth(b) == nil || parseBoth(sound[:i/8]) == nil {
			t.Errorf("bit %d went unnoticed", i)
		}
	}
}

func TestFragmentsAreRefused(t *testing.T) {
	for _, bits := range []uint16{0x2000, 0x0001} { // more to come; an offset
		b := tcpHeader.Datagram(nil)
		binary.BigEndian.PutUint16(b[6:], bits)
		clear(b[10:12])
		binary.BigEndian.PutUint16(b[10:], Checksum(b))
		if _, _, err := Parse(b); !strings.Contains(fmt.Sprint(err), "fragments") {
			t.Errorf("%#x: %v", bits, err)
		}
	}
}

func TestOverlongDatagramPanics(t *testing.T) {
	if _, _, err := Parse(tcpHeader.Datagram(make([]byte, 65515))); err != nil {
		t.Errorf("the longest datagram: %v", err)
	}
	defer func() {
		if recover() == nil {
			t.Error("the length wrapped round")
		}
	}()
	tcpHeader.Datagram(make([]byte, 65516))
}

// mend stores the checksum of some of b at an offset, so that fuzzing gets past it.
func mend(b []byte, at int, sum func() uint16) {
	clear(b[at : at+2])
	binary.BigEndian.PutUint16(b[at:], sum())
}

func FuzzParse(f *testing.F) {
	f.Add(tcpHeader.Datagram(sampleSegment()))
	f.Fuzz(func(t *testing.T, input []byte) {
		b := slices.Clone(input)
		if len(b) >= HeaderLen {
			mend(b, 10, func() uint16 { return Checksum(b[:min(4*int(b[0]&0x0F), len(b))]) })
		}
		h, payload, err := Parse(b)
		if err != nil {
			return
		}
		if again, same, err := Parse(h.Datagram(payload)); err != nil || again != h || !bytes.Equal(same, payload) {
			t.Fatalf("%v %x came back as %v %x, %v", h, payload, again, same, err)
		}
	})
}

func FuzzParseSegment(f *testing.F) {
	f.Add(sampleSegment())
	f.Fuzz(func(t *testing.T, input []byte) {
		b, h := slices.Clone(input), tcpHeader
		if len(b) >= SegmentHeaderLen {
			mend(b, 16, func() uint16 { return segmentChecksum(h.Src, h.Dst, b) })
		}
		s, data, err := ParseSegment(h, b)
		if err != nil {
			return
		}
		if again, same, err := ParseSegment(h, s.Append(nil, h.Src, h.Dst, data)); err != nil || again != s || !bytes.Equal(same, data) {
			t.Fatalf("%v %x came back as %v %x, %v", s, data, again, same, err)
		}
	})
}
