package ospf

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/tshark"
)

var comparedFields = strings.Fields(`msg srcrouter area_id
	hello.network_mask hello.hello_interval hello.router_priority hello.router_dead_interval
	hello.designated_router hello.backup_designated_router hello.active_neighbor
	db.interface_mtu dbd db.dd_sequence link_state_id v2.options
	lsa advrouter lsa.id lsid_te_lsa.instance lsa.age lsa.seqnum lsa.chksum lsa.length
	v2.router.lsa.flags lsa.router.linkid lsa.router.linkdata lsa.router.linktype lsa.router.metric0
	mpls.routerid mpls.linktype mpls.linkid mpls.local_addr mpls.remote_addr mpls.te_metric
	mpls.local_id mpls.remote_id mpls.link_max_bw mpls.pri mpls.switching_type mpls.encoding
	mpls.num.labels mpls.bitmap`)

// reading is our reading of a packet under tshark's field names.
type reading map[string][]string

func (r reading) add(field string, values ...any) {
	for _, v := range values {
		r[field] = append(r[field], fmt.Sprint(v))
	}
}

func (r reading) addrs(field string, addrs []ipv4.Addr) {
	for _, a := range addrs {
		r.add(field, a)
	}
}

func (r reading) floats(field string, values ...float32) {
	for _, v := range values {
		r.add(field, fmt.Sprintf("%.6g", v))
	}
}

func (r reading) packet(t *testing.T, p *Packet) {
	r.add("msg", uint8(p.Type))
	r.add("srcrouter", p.Router)
	r.add("area_id", p.Area)
	if h := p.Hello; p.Type == TypeHello {
		r.add("v2.options", h.Options)
		r.add("hello.network_mask", h.Mask)
		r.add("hello.hello_interval", h.Interval)
		r.add("hello.router_priority", h.Priority)
		r.add("hello.router_dead_interval", h.Dead)
		r.add("hello.designated_router", h.Designated)
		r.add("hello.backup_designated_router", h.Backup)
		r.addrs("hello.active_neighbor", h.Neighbours)
	}
	if d := p.Description; p.Type == TypeDescription {
		r.add("v2.options", d.Options)
		r.add("db.interface_mtu", d.MTU)
		r.add("dbd", d.Flags)
		r.add("db.dd_sequence", d.Seq)
	}
	for _, k := range p.Requests {
		r.add("lsa", k.Type)
		r.add("link_state_id", k.ID)
		r.add("advrouter", k.Router)
	}
	for _, h := range p.Headers {
		r.header(h)
	}
	for _, l := range p.LSAs {
		r.header(l.Header)
		r.body(t, l)
	}
}

func (r reading) header(h Header) {
	r.add("lsa", h.Type)
	r.add("advrouter", h.Router)
	if instance, ok := h.TE(); ok {
		r.add("lsid_te_lsa.instance", instance)
	} else {
		r.add("lsa.id", h.ID)
	}
	r.add("v2.options", h.Options)
	r.add("lsa.age", h.Age)
	r.add("lsa.seqnum", uint32(h.Seq))
	r.add("lsa.chksum", h.Checksum)
	r.add("lsa.length", h.Length)
}

func (r reading) body(t *testing.T, l LSA) {
	var (
		router Router
		te     TE
		err    error
	)
	if _, ok := l.TE(); ok {
		err = te.Decode(l.Body)
	} else if l.Type == RouterLSA {
		err = router.Decode(l.Body)
		r.add("v2.router.lsa.flags", router.Flags)
	}
	if err != nil {
		t.Error(err)
	}
	for _, l := range router.Links {
		r.add("lsa.router.linkid", l.ID)
		r.add("lsa.router.linkdata", l.Data)
		r.add("lsa.router.linktype", l.Type)
		r.add("lsa.router.metric0", l.Metric)
	}
	if te.RouterAddress != 0 {
		r.add("mpls.routerid", te.RouterAddress)
	}
	if te.Link.Type != 0 {
		r.link(&te.Link)
	}
}

func (r reading) link(l *Link) {
	r.add("mpls.linktype", l.Type)
	r.add("mpls.linkid", l.ID)
	r.addrs("mpls.local_addr", l.LocalAddrs)
	r.addrs("mpls.remote_addr", l.RemoteAddrs)
	r.add("mpls.te_metric", l.Metric)
	r.floats("mpls.link_max_bw", l.MaxBandwidth, l.MaxReservable)
	r.floats("mpls.pri", l.Unreserved[:]...)
	if l.LocalID != 0 {
		r.add("mpls.local_id", l.LocalID)
		r.add("mpls.remote_id", l.RemoteID)
	}
	s := &l.Switching
	if s.Capability != 0 {
		r.add("mpls.switching_type", s.Capability)
		r.add("mpls.encoding", s.Encoding)
		r.floats("mpls.pri", s.MaxLSP[:]...)
	}
	if s.Available != nil {
		r.add("mpls.num.labels", s.Channels)
		words := make([]uint32, (s.Channels+31)/32)
		for c := range s.Available.All() {
			words[c/32] |= 1 << 31 >> (c % 32)
		}
		for _, w := range words {
			r.add("mpls.bitmap", w)
		}
	}
}

// decimal rewrites the hexadecimal numbers in one of tshark's cells.
func decimal(cell string) string {
	values := strings.Split(cell, ",")
	for i, v := range values {
		if n, err := strconv.ParseUint(v, 0, 32); err == nil {
			values[i] = fmt.Sprint(n)
		}
	}
	return strings.Join(values, ",")
}

// compare checks our reading of each packet against tshark's.
func compare(t *testing.T, file string, packets []Packet) {
	var fields []string
	for _, f := range comparedFields {
		fields = append(fields, "ospf."+f)
	}
	rows := tshark.Fields(t, file, "ospf", fields...)
	if len(rows) != len(packets) {
		t.Fatalf("tshark finds %d packets, not %d", len(rows), len(packets))
	}
	for i, row := range rows {
		ours := reading{}
		ours.packet(t, &packets[i])
		for j, field := range comparedFields {
			if got, want := strings.Join(ours[field], ","), decimal(row[j]); got != want {
				t.Errorf("packet %d, %s: we read %q, tshark %q", i+1, field, got, want)
			}
		}
	}
}

func TestTsharkReadsWhatWeWrite(t *testing.T) {
	var datagrams [][]byte
	for _, p := range samplePackets() {
		datagrams = append(datagrams, ipv4.Header{Src: self, Dst: AllSPFRouters, Protocol: ipv4.OSPF, TTL: 1}.Datagram(p.Append(nil)))
	}
	file := tshark.File(t, datagrams...)
	tshark.Check(t, file)
	compare(t, file, samplePackets())
}

func TestRealCaptures(t *testing.T) {
	for name, count := range map[string]int{"mpls-te.cap": 143, "ospf-gmpls.pcap": 3, "OSPF_point-to-point_adjacencies.cap": 93} {
		t.Run(name, func(t *testing.T) {
			file := testenv.Shared(t, "captures/"+name)
			var packets []Packet
			for _, datagram := range tshark.Datagrams(t, file) {
				header, payload, err := ipv4.Parse(datagram)
				if err != nil {
					t.Fatal(err)
				}
				if header.Protocol == ipv4.OSPF {
					packets = append(packets, decodeReal(t, payload))
				}
			}
			if len(packets) != count {
				t.Fatalf("%d OSPF packets, want %d", len(packets), count)
			}
			compare(t, file, packets)
		})
	}
}

// decodeReal also wants our encoding and LSA checksums to be the very ones of the real router.
func decodeReal(t *testing.T, payload []byte) (p Packet) {
	if err := p.Decode(payload); err != nil {
		t.Fatal(err)
	}
	if again := p.Append(nil); !bytes.HasPrefix(payload, again) {
		t.Errorf("%x is encoded again as %x", payload, again)
	}
	for _, l := range p.LSAs {
		if ours := NewLSA(l.Key, l.Options, l.Seq, l.Body); ours.Checksum != l.Checksum {
			t.Errorf("%v: our checksum is %#04x, the router's %#04x", l.Key, ours.Checksum, l.Checksum)
		}
	}
	return p
}
