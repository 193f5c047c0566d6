package ospf

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

const self, peer ipv4.Addr = 0xC6120001, 0xC6120002

func sampleLinks() []Link {
	opaque := Link{
		Type: PointToPoint, ID: peer, LocalID: 3, RemoteID: 70_000, Metric: 1_234_567,
		MaxBandwidth: 5e10, MaxReservable: 2.5e10, Unreserved: Bandwidths{8, 7, 6, 5, 4, 3, 2, 1},
		Switching: Switching{Capability: LSC, Encoding: Lambda, MaxLSP: Bandwidths{1.25e9, 9}, Specific: []byte{}},
	}
	transparent := opaque
	transparent.Switching = Switching{Capability: WSON, Encoding: Lambda, Channels: 70, Available: spectrum.Of(0, 2, 31, 32, 63, 64, 69)}
	border := opaque
	border.Metric, border.RemoteAS, border.RemoteASBR = Unusable, 4_200_000_000, peer
	border.RiskGroups = []uint32{7, 4_000_000_000}
	transparent.Spare.Add(65, risk.Of(risk.Link(peer, 3), risk.Group(7)))
	transparent.Spare.Add(68, risk.Of(risk.Link(peer, 3), risk.Node(peer), risk.OtherDomains))
	numbered := Link{Type: 2, ID: peer, LocalAddrs: []ipv4.Addr{1, 2}, RemoteAddrs: []ipv4.Addr{3}, Group: 5}
	return []Link{opaque, transparent, border, numbered}
}

var sampleRouter = Router{Flags: 2, Links: []RouterLink{{ID: peer, Data: 3, Type: PointToPoint, Metric: 1}, {ID: 9, Data: 4, Type: 3, Metric: 500}}}

func samplePackets() []Packet {
	lsas := []LSA{
		NewLSA(RouterKey(self), External, InitialSeq, sampleRouter.Append(nil)),
		NewLSA(TEKey(self, 0), External, MaxSeq, (&TE{RouterAddress: self}).Append(nil)),
	}
	for i, l := range sampleLinks() {
		lsas = append(lsas, NewLSA(TEKey(self, uint32(i+1)), External, Seq(i), (&TE{Link: l}).Append(nil)))
	}
	lsas[0].Age, lsas[1].Age = 17, MaxAge
	headers := []Header{lsas[0].Header, lsas[1].Header}
	packets := []Packet{
		{Type: TypeHello, Hello: Hello{Mask: 1, Interval: 10, Options: External, Priority: 2, Dead: 40, Designated: 3, Backup: 4, Neighbours: []ipv4.Addr{peer, 5}}},
		{Type: TypeDescription, Description: Description{MTU: 1500, Options: External | Opaque, Flags: More | Master, Seq: 0xFEDCBA98}, Headers: headers},
		{Type: TypeRequest, Requests: []Key{lsas[0].Key, lsas[2].Key}},
		{Type: TypeAck, Headers: headers},
		{Type: TypeUpdate, LSAs: lsas},
	}
	for i := range packets {
		packets[i].Router, packets[i].Area = self, 7
	}
	return packets
}

type body interface {
	Append([]byte) []byte
	Decode([]byte) error
}

func roundTrip(t *testing.T, want, got body) {
	t.Helper()
	const before = "abc" // what is in the buffer already must not matter
	if err := got.Decode(want.Append([]byte(before))[len(before):]); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v (%v)\nwant %+v", got, err, want)
	}
}

func TestRoundTrip(t *testing.T) {
	for _, p := range samplePackets() {
		roundTrip(t, &p, &Packet{})
	}
	for _, l := range sampleLinks() {
		roundTrip(t, &TE{Link: l}, &TE{})
	}
	roundTrip(t, &TE{RouterAddress: self}, &TE{})
	roundTrip(t, &sampleRouter, &Router{})
}

func TestBitmapsOfEverySize(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for channels := 1; channels <= spectrum.MaxChannels; channels += 1 + channels/130*22 {
		for _, channels := range []int{channels, spectrum.MaxChannels + 1 - channels} {
			free := spectrum.Full(channels)
			for range channels {
				free.Remove(spectrum.Channel(random.IntN(channels)))
			}
			roundTrip(t, &TE{Link: Link{Type: 1, ID: 1, Switching: Switching{Capability: WSON, Channels: channels, Available: free}}}, &TE{})
		}
	}
}

func TestFullPacketsFitTheMTUWithNoRoomToSpare(t *testing.T) {
	for _, c := range []struct {
		packet Packet
		item   int
	}{
		{Packet{Type: TypeDescription, Headers: make([]Header, MaxDescribed)}, HeaderLen},
		{Packet{Type: TypeRequest, Requests: make([]Key, MaxRequests)}, requestLen},
		{Packet{Type: TypeUpdate, LSAs: []LSA{{Body: make([]byte, MaxUpdateBytes-HeaderLen)}}}, 1},
		{Packet{Type: TypeAck, Headers: make([]Header, MaxAcks)}, HeaderLen},
	} {
		if spare := ipv4.MTU - ipv4.HeaderLen - len(c.packet.Append(nil)); spare < 0 || spare >= c.item {
			t.Errorf("a full %v has %d bytes to spare", c.packet.Type, spare)
		}
	}
}

func TestCompare(t *testing.T) {
	for _, c := range []struct {
		why          string
		newer, older Header
	}{
		{"sequence numbers are signed", Header{Seq: 0}, Header{Seq: InitialSeq, Checksum: 9, Age: MaxAge}},
		{"and far apart", Header{Seq: MaxSeq}, Header{Seq: InitialSeq}},
		{"checksums are not", Header{Checksum: 0x8000}, Header{Checksum: 1, Age: MaxAge}},
		{"MaxAge wins", Header{Age: MaxAge}, Header{Age: 0}},
		{"however narrowly", Header{Age: MaxAge}, Header{Age: MaxAge - 1}},
		{"much younger wins", Header{Age: 10}, Header{Age: 911}},
	} {
		if c.newer.Compare(c.older) <= 0 || c.older.Compare(c.newer) >= 0 {
			t.Errorf("%s: %+v is not newer than %+v", c.why, c.newer, c.older)
		}
	}
	for _, ages := range [][2]uint16{{10, 910}, {910, 10}, {MaxAge, MaxAge}, {MaxAge, 0xFFFF}} {
		if order := (Header{Age: ages[0]}).Compare(Header{Age: ages[1]}); order != 0 {
			t.Errorf("ages %v compare as %d", ages, order)
		}
	}
}

func TestChecksumAgainstItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	bodies := [][]byte{bytes.Repeat([]byte{0xFF}, 65_000)}
	for size := range 2000 {
		b := make([]byte, size%300)
		for i := range b {
			b[i] = byte(random.Uint32())
		}
		bodies = append(bodies, b)
	}
	for _, b := range bodies {
		l := NewLSA(TEKey(self, 1), External, Seq(random.Uint32()), b)
		c0, c1 := 0, 0
		for _, octet := range l.append(nil)[ageLen:] {
			c0 = (c0 + int(octet)) % 255
			c1 = (c1 + c0) % 255
		}
		if c0 != 0 || c1 != 0 || l.Checksum>>8 == 0 || l.Checksum&0xFF == 0 {
			t.Fatalf("a body of %d bytes has checksum %#04x and sums %d, %d", len(b), l.Checksum, c0, c1)
		}
	}
}

// reseal makes the length and checksum of a damaged packet right again, so that decoding goes deeper.
func reseal(b []byte) []byte {
	b = bytes.Clone(b)
	if len(b) >= packetHeaderLen {
		be.PutUint16(b[2:], uint16(len(b)))
		be.PutUint16(b[12:], 0)
		be.PutUint16(b[12:], checksum(b))
	}
	return b
}

func TestEveryFlippedBitIsCaught(t *testing.T) {
	l := NewLSA(TEKey(self, 1), External, 1, (&TE{Link: sampleLinks()[1]}).Append(nil))
	good := (&Packet{Type: TypeUpdate, LSAs: []LSA{l}}).Append(nil)
	for bit := range 8 * len(good) {
		at, bad := bit/8, bytes.Clone(good)
		bad[at] ^= 1 << (bit % 8)
		covered := at < authOffset || at >= packetHeaderLen
		if err := new(Packet).Decode(bad); (err != nil) != covered {
			t.Errorf("bit %d of byte %d: %v", bit%8, at, err)
		}
		if at >= packetHeaderLen+countLen+ageLen && new(Packet).Decode(reseal(bad)) == nil {
			t.Errorf("the LSA's checksum misses bit %d of byte %d", bit%8, at)
		}
	}
}

func TestTruncationIsCaught(t *testing.T) {
	for _, p := range samplePackets() {
		b := p.Append(nil)
		for n := range len(b) {
			// A list cut between two items is still a packet, unless it has a count.
			err := new(Packet).Decode(reseal(b[:n]))
			if new(Packet).Decode(b[:n]) == nil || err == nil && (n%4 != 0 || p.Type == TypeUpdate) {
				t.Errorf("%d bytes of a %v of %d pass", n, p.Type, len(b))
			}
		}
	}
	for whole, into := range map[body]body{&sampleRouter: &Router{}, &TE{Link: sampleLinks()[1]}: &TE{}} {
		b := whole.Append(nil)
		for n := 1; n < len(b); n++ {
			if into.Decode(b[:n]) == nil {
				t.Errorf("%d bytes of a %T of %d pass", n, whole, len(b))
			}
		}
	}
}

func TestMalformedTE(t *testing.T) {
	link := func(subs ...[]byte) []byte {
		b, start := openTLV(nil, tlvLink)
		return closeTLV(append(b, bytes.Join(subs, nil)...), start)
	}
	required := []byte{0, subLinkType, 0, 1, 1, 0, 0, 0, 0, subLinkID, 0, 4, 1, 2, 3, 4}
	labels := func(words ...uint32) []byte {
		head := []uint32{WSON << 24, 8: 0, uint32(subAvailableLabels<<16 | 4*(len(words)+1)), allPriorities << 24}
		return link(required, appendTLV(nil, subSwitching, append(head, words...)...))
	}
	base := uint32(spectrum.Channel(0).Label())
	for _, c := range []struct {
		body []byte
		want string
	}{
		{appendTLV(nil, tlvRouterAddress, self, self), "router address of 8 bytes"},
		{link(required[:8]), "lacks its type or ID"},
		{append(link(required), link(required)...), "more than one link"},
		{link(required, []byte{0, 99, 0, 8}), "overruns"},
		{link(required, appendTLV(nil, subIdentifiers, self)), "sub-TLV 11"},
		{link(required, []byte{0, subLocalAddrs, 0, 1, 0, 0, 0, 0}), "sub-TLV 3"},
		{link(required, appendTLV(nil, subSwitching, self)), "sub-TLV 15"},
		{labels(0x4021000C, base, 0), "do not match the length"},
		{labels(0x0001000C, base, 0), "must be a bitmap"},
		{labels(0x4001000C, base+1, 0), "must be a bitmap"},
	} {
		if err := new(TE).Decode(c.body); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%x: got %v, want an error with %q", c.body, err, c.want)
		}
	}
	var te TE
	if err := te.Decode(append(appendTLV(nil, 32768, self), labels(0x4003000C, base, 0xBFFFFFFF)...)); err != nil || !te.Link.Switching.Available.Equal(spectrum.Of(0, 2)) {
		t.Errorf("an unknown TLV and the bitmap's padding should be ignored; got %v, %v", te.Link.Switching.Available, err)
	}
}

func TestFloodingAllocatesNothing(t *testing.T) {
	var (
		p   Packet
		te  TE
		out []byte
	)
	in := samplePackets()[4].Append(nil)
	if allocs := testing.AllocsPerRun(10, func() {
		if p.Decode(in) != nil || te.Decode(p.LSAs[2].Body) != nil {
			t.Fatal("the sample does not decode")
		}
		out = p.Append(out[:0])
	}); allocs != 0 {
		t.Errorf("%v allocations", allocs)
	}
}

// checkStable wants whatever decodes to encode into bytes that decode, and encode the same again.
func checkStable(t *testing.T, b []byte, first, second body) {
	if first.Decode(b) != nil {
		return
	}
	once := first.Append(nil)
	if err := second.Decode(once); err != nil || !bytes.Equal(second.Append(nil), once) {
		t.Errorf("%+v came back as %+v (%v)", first, second, err)
	}
}

const fuzzLimit = 60_000 // lengths have 16 bits

func FuzzPacket(f *testing.F) {
	for _, p := range samplePackets() {
		f.Add(p.Append(nil))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		checkStable(t, b, &Packet{}, &Packet{})
		checkStable(t, reseal(b[:min(len(b), fuzzLimit)]), &Packet{}, &Packet{})
	})
}

func FuzzBody(f *testing.F) {
	for _, l := range samplePackets()[4].LSAs {
		f.Add(l.Body)
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		b = b[:min(len(b), fuzzLimit)]
		checkStable(t, b, &TE{}, &TE{})
		checkStable(t, b, &Router{}, &Router{})
	})
}
