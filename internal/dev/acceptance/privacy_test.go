package acceptance

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
	"github.com/roadmlab/roadmlab/internal/wire/pcap"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// Offsets and patterns, taken from the RFCs and not from our codecs.
const (
	ipProtocol, ipSource, ipDestination, ipHeader = 9, 12, 16, 20
	protocolRSVP, protocolOSPF                    = 46, 89
	rsvpHeader, rsvpBundle, rsvpAck, rsvpNotify   = 8, 12, 13, 21
	ospfHello                                     = 1
	pcepPort                                      = 4189
)

var (
	be = binary.BigEndian
	// sessionObject precedes a tunnel's egress and then its number (RFC 3209 §4.6.1.1).
	sessionObject = []byte{0, 16, 1, 7}
	// interfacePrefixes precede a router ID and then an interface ID: a strict or loose
	// unnumbered subobject (RFC 3477 §4), and an IF_INDEX TLV (RFC 3471 §9.1.1).
	interfacePrefixes = []uint32{0x040C0000, 0x840C0000, 0x0003000C}
)

// eavesdropper reads raw bytes, and reports what a domain should have kept to itself.
type eavesdropper struct {
	*plant.Plant
	calls []call
	// notified holds the sources and destinations of the Notify messages heard so far.
	notified map[[2]uint32]bool
}

func newEavesdropper(t *testing.T, calls []call) eavesdropper {
	return eavesdropper{plantOf(t, busyScenario), calls, map[[2]uint32]bool{}}
}

func (e eavesdropper) nodeAt(b []byte, offset int) (int, bool) {
	return e.NodeAt(ipv4.Addr(be.Uint32(b[offset:])))
}

func (e eavesdropper) domainAt(b []byte, offset int) string {
	node, _ := e.nodeAt(b, offset)
	return e.Domains[e.Nodes[node].Domain]
}

func (e eavesdropper) crosses(datagram []byte) bool {
	return datagram[ipProtocol] != protocolOSPF && e.domainAt(datagram, ipSource) != e.domainAt(datagram, ipDestination)
}

// leaks looks for router IDs at every offset of a datagram, its header included.
func (e eavesdropper) leaks(datagram []byte) (leaks []string) {
	for _, b := range unbundle(datagram) {
		var interior []string
		for offset := ipSource; offset+4 <= len(b); offset++ {
			node, ok := e.nodeAt(b, offset)
			if !ok {
				continue
			}
			if !e.IsBorderNode(node) {
				interior = append(interior, e.Label(node))
			}
			if slices.Contains(interfacePrefixes, be.Uint32(b[offset-4:])) && !e.Interfaces[node][be.Uint32(b[offset+4:])-1].Border() {
				leaks = append(leaks, "an interior interface of "+e.Label(node))
			}
		}
		ends := e.ends(b, interior)
		leaks = append(leaks, slices.DeleteFunc(interior, func(label string) bool { return slices.Contains(ends, label) })...)
	}
	return leaks
}

// unbundle gives each message of a Bundle the datagram's header, so that none can shelter behind another's session.
func unbundle(datagram []byte) (parts [][]byte) {
	if datagram[ipProtocol] != protocolRSVP || datagram[ipHeader+1] != rsvpBundle {
		return [][]byte{datagram}
	}
	for rest := datagram[ipHeader+rsvpHeader:]; len(rest) > 0; rest = rest[be.Uint16(rest[6:]):] {
		parts = append(parts, slices.Concat(datagram[:ipHeader], rest[:be.Uint16(rest[6:])]))
	}
	return parts
}

// signalledEnds returns the ends of the connections that an RSVP message names
// by number. An Ack names none, but may come from an end that was sent a Notify.
func (e eavesdropper) signalledEnds(b []byte) (ends []string) {
	switch from, to := be.Uint32(b[ipSource:]), be.Uint32(b[ipDestination:]); {
	case b[ipHeader+1] == rsvpNotify:
		e.notified[[2]uint32{from, to}] = true
	case b[ipHeader+1] == rsvpAck && e.notified[[2]uint32{to, from}]:
		node, _ := e.nodeAt(b, ipSource)
		return []string{e.Label(node)}
	}
	for offset := ipHeader + rsvpHeader; offset < len(b); offset += int(be.Uint16(b[offset:])) {
		if bytes.HasPrefix(b[offset:], sessionObject) {
			c := e.calls[be.Uint32(b[offset+8:])-1]
			ends = append(ends, c.from, c.to)
		}
	}
	return ends
}

// ends returns the ends of the connections that a message concerns. One of PCEP
// is about a single tail, which some node of the client's domain calls.
func (e eavesdropper) ends(b []byte, named []string) []string {
	if b[ipProtocol] == protocolRSVP {
		return e.signalledEnds(b)
	}
	client := e.domainAt(b, ipSource)
	if be.Uint16(b[ipHeader:]) == pcepPort {
		client = e.domainAt(b, ipDestination)
	}
	for _, c := range e.calls {
		if strings.HasPrefix(c.from, client+"/") && slices.Contains(named, c.to) {
			return []string{c.to}
		}
	}
	return nil
}

// ospfLeaks judges OSPF by what it says, since its multicast address does not
// tell which link it took. A domain knows of no foreign router but those at the
// far ends of its border links, and of those it has no LSA and hears no Hello.
func (e eavesdropper) ospfLeaks(datagram []byte) (leaks []string) {
	home := e.domainAt(datagram, ipSource)
	for offset := ipHeader; offset+4 <= len(datagram); offset++ {
		node, ok := e.nodeAt(datagram, offset)
		if !ok || e.domainAt(datagram, offset) == home {
			continue
		}
		// The Link ID and Remote ASBR ID sub-TLVs (RFC 3630 §2.5.2, RFC 5392 §3.3.2).
		if tlv := be.Uint32(datagram[offset-4:]); !e.IsBorderNode(node) || tlv != 2<<16|4 && tlv != 22<<16|4 {
			leaks = append(leaks, e.Label(node))
		}
	}
	return leaks
}

// checkHellos checks that each node, as it boots, sends one OSPF Hello for each of its links inside its domain.
func (e eavesdropper) checkHellos(t *testing.T, frames []pcap.Frame) {
	t.Helper()
	got, want := make([]int, len(e.Nodes)), make([]int, len(e.Nodes))
	for _, f := range frames {
		if f.At == 0 && f.Datagram[ipProtocol] == protocolOSPF && f.Datagram[ipHeader+1] == ospfHello {
			node, _ := e.nodeAt(f.Datagram, ipSource)
			got[node]++
		}
	}
	for _, l := range e.Links {
		if !e.IsBorder(l) {
			want[l.A]++
			want[l.B]++
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("the nodes send %v OSPF Hellos, want %v", got, want)
	}
}

// listen checks every frame, and returns the types of the messages that crossed a border.
func (e eavesdropper) listen(t *testing.T, frames []pcap.Frame) (crossed []string) {
	t.Helper()
	for i, f := range frames {
		var leaks []string
		if f.Datagram[ipProtocol] == protocolOSPF {
			leaks = e.ospfLeaks(f.Datagram)
		} else if e.crosses(f.Datagram) {
			leaks = e.leaks(f.Datagram)
			for _, b := range unbundle(f.Datagram) {
				if b[ipProtocol] == protocolRSVP {
					crossed = append(crossed, rsvp.Type(b[ipHeader+1]).String())
				} else {
					crossed = append(crossed, pcep.Type(b[ipHeader+ipv4.SegmentHeaderLen+1]).String())
				}
			}
		}
		if len(leaks) > 0 {
			t.Fatalf("frame %d gives away %q: %x", i+1, leaks, f.Datagram)
		}
	}
	return crossed
}

func TestDomainsKeepTheirSecrets(t *testing.T) {
	t.Parallel()
	calls, _ := busyCalls()
	for _, scheme := range schemes {
		want := []string{"Path", "Resv", "PathErr", "PathTear", "Notify"}
		if scheme != "CSR" {
			want = append(want, "PCReq", "PCRep")
		}
		for _, layer := range layers {
			t.Run(scheme+"/"+layer, func(t *testing.T) {
				testenv.LongUnless(t, scheme == "E2E" && layer == "transparent")
				var crossed []string
				for _, variant := range []string{"seed=1", "seed=2", "control.rsvp={bundling: true, refresh: 500ms}"} {
					frames := busy(t, "virtual", "routing.interdomain="+scheme, "layer="+layer, variant).frames(t)
					e := newEavesdropper(t, calls)
					e.checkHellos(t, frames)
					crossed = append(crossed, e.listen(t, frames)...)
				}
				for _, message := range want {
					if !slices.Contains(crossed, message) {
						t.Errorf("no %s crossed a border, so none was checked", message)
					}
				}
			})
		}
	}
}

func TestTheEavesdropperFindsPlantedLeaks(t *testing.T) {
	t.Parallel()
	e := newEavesdropper(t, []call{{"west/w1", "east/e3"}, {"west/w4", "east/e6"}})
	index := newGlobalView(e.Network).index
	at := func(label string) ipv4.Addr { return e.Addrs[index[label]] }
	datagram := func(protocol ipv4.Protocol, from string, payload []byte) []byte {
		return ipv4.Header{Src: at(from), Dst: at("middle/m1"), Protocol: protocol}.Datagram(payload)
	}
	signal := func(from string, m rsvp.Message) []byte {
		m.Session = rsvp.Session{Ingress: at("west/w1"), Egress: at("east/e3"), Tunnel: 1}
		return datagram(ipv4.RSVP, from, m.Append(nil))
	}
	passed := func(kind rsvp.SubobjectKind, label string) []byte {
		return signal("west/w3", rsvp.Message{Type: rsvp.Path, RRO: []rsvp.Subobject{{Kind: kind, Addr: at(label), Interface: 1}}})
	}
	query := func(from, to string) []byte {
		m := pcep.Message{Type: pcep.PCReq, Requests: []pcep.Request{{From: at(from), To: at(to)}}}
		return datagram(ipv4.TCP, "west/w3", ipv4.Segment{DstPort: pcep.Port}.Append(nil, 0, 0, m.Append(nil)))
	}
	second := rsvp.Message{Type: rsvp.PathTear, Session: rsvp.Session{Ingress: at("west/w4"), Egress: at("east/e6"), Tunnel: 2}}
	bundle := rsvp.AppendBundle(nil, 1, [][]byte{second.Append(nil), passed(rsvp.NodeHop, "west/w4")[ipHeader:]})
	blame := rsvp.Error{Node: at("west/w6"), Interface: rsvp.Interface{Router: at("west/w6"), ID: 1}}
	greeting := ospf.Packet{Type: ospf.TypeHello, Hello: ospf.Hello{Neighbours: []ipv4.Addr{at("middle/m1")}}}
	for _, test := range []struct {
		got  []string
		want string
	}{
		{e.leaks(passed(rsvp.NodeHop, "west/w1")), ""},
		{e.leaks(passed(rsvp.NodeHop, "west/w2")), "west/w2"},
		{e.leaks(passed(rsvp.NodeHop, "west/w4")), "west/w4"},
		{e.leaks(datagram(ipv4.RSVP, "west/w3", bundle)), "west/w4"},
		{e.leaks(passed(rsvp.LinkHop, "west/w1")), "an interior interface of west/w1"},
		{e.leaks(signal("west/w3", rsvp.Message{Type: rsvp.PathErr, Error: blame})), "an interior interface of west/w6"},
		{e.leaks(signal("west/w5", rsvp.Message{Type: rsvp.PathErr})), "west/w5"},
		{e.leaks(signal("west/w1", rsvp.Message{Type: rsvp.Ack})), "west/w1"},
		{e.leaks(query("east/e1", "east/e3")), ""},
		{e.leaks(query("east/e1", "east/e2")), "east/e2"},
		{e.leaks(query("east/e6", "east/e3")), "east/e6"},
		{e.ospfLeaks(datagram(ipv4.OSPF, "west/w3", greeting.Append(nil))), "middle/m1"},
	} {
		if got := strings.Join(test.got, ", "); got != test.want {
			t.Errorf("found %q, want %q", got, test.want)
		}
	}
}
