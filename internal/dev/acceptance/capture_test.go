package acceptance

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/tshark"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// comparedFields begins with what the overhead is counted from.
var comparedFields = strings.Fields(`frame.len rsvp.msg ospf.msg pcep.msg ip.len ip.src ip.dst
	rsvp.session.ip rsvp.session.tunnel_id rsvp.session.ext_tunnel_id rsvp.sender.ip rsvp.sender.lsp_id
	rsvp.hop.neighbor_address_ipv4 rsvp.label.generalized_label rsvp.notify_request.notify_node_address_ipv4
	rsvp.error.error_node_ipv4 rsvp.error.error_code rsvp.error_value rsvp.admin_status.testing
	rsvp.ero_rro_subobjects.ipv4_hop rsvp.ero_rro_subobjects.router_id rsvp.ero_rro_subobjects.interface_id rsvp.ero_rro_subobjects.label
	ospf.srcrouter ospf.advrouter ospf.lsa.seqnum ospf.lsa.chksum ospf.mpls.linkid ospf.mpls.te_metric ospf.mpls.local_id
	tcp.srcport tcp.seq_raw pcep.obj.rp.requested_id_number pcep.rp.flags.b pcep.subobj.ipv4.ipv4 pcep.obj.metric.metric_value
	pcep.obj.end_point.source_ipv4_address pcep.obj.end_point.destination_ipv4_address`)

// typeNames has, for each protocol in the order of comparedFields, IANA's number for each name in a result.
var typeNames = []map[string]string{
	{
		"1": "rsvp.path", "2": "rsvp.resv", "3": "rsvp.patherr", "4": "rsvp.resverr", "5": "rsvp.pathtear", "6": "rsvp.resvtear",
		"12": "rsvp.bundle", "13": "rsvp.ack", "15": "rsvp.srefresh", "20": "rsvp.hello", "21": "rsvp.notify", "30": "rsvp.recoverypath",
	},
	{"1": "ospf.hello", "2": "ospf.dd", "3": "ospf.lsrequest", "4": "ospf.lsupdate", "5": "ospf.lsack"},
	{"1": "pcep.open", "2": "pcep.keepalive", "3": "pcep.pcreq", "4": "pcep.pcrep", "7": "pcep.close", "10": "pcep.pcrpt", "11": "pcep.pcupd"},
}

func TestTsharkReadsWholeRuns(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, "tshark")
	for i, run := range [][]string{
		{"virtual", "layer=opaque", "routing.interdomain=E2E", "control.rsvp={bundling: true, refresh: 1s}"},
		{"virtual", "layer=transparent"},
		{"virtual", "recovery={scheme: dpp, revert: true, wait_to_restore: 100ms}", "capacity.channels=8"},
		{"virtual", "recovery={scheme: spp, disjoint: [node, risk_group], revert: true, wait_to_restore: 100ms, reallocate: {method: ssr, every: 300ms}}", "capacity.channels=8"},
		{"virtual", "layer=transparent", "rerouting={congestion: 0.5, on_block: g-mbbr, reoptimise: {when: entered, every: 3, what: all}}"},
		{"virtual", "layer=translucent", "optics={reach_km: 250, regenerators: 3}"},
		{"live", "layer=opaque"},
		{"live", "layer=transparent", "routing.interdomain=CSR"},
	} {
		t.Run(run[0]+"/"+run[1], func(t *testing.T) {
			t.Parallel()
			testenv.LongUnless(t, i == 0)
			r := busy(t, run[0], append(run[1:], "control.lsa.min_interval=2s")...) // fewer frames for tshark
			file := tempFile(t, "run.pcap", string(r.pcap))
			tshark.Check(t, file)
			rows, frames := tshark.Fields(t, file, "", comparedFields...), r.frames(t)
			if len(rows) != len(frames) {
				t.Fatalf("tshark reads %d frames, and we %d", len(rows), len(frames))
			}
			checkOverhead(t, rows, r.Overhead)
			for i, row := range rows {
				ours := reading{}
				if err := ours.datagram(frames[i].Datagram); err != nil {
					t.Fatalf("frame %d: %v", i+1, err)
				}
				ours.compare(t, i+1, row)
			}
		})
	}
}

func checkOverhead(t *testing.T, rows [][]string, ours result.Overhead) {
	t.Helper()
	var total result.Volume
	byType := map[string]result.Volume{}
	for _, row := range rows {
		size, _ := strconv.ParseInt(row[0], 10, 64)
		name := ""
		for i, names := range typeNames {
			outermost, _, _ := strings.Cut(row[1+i], ",") // a Bundle counts as itself
			name += names[outermost]
		}
		total = result.Volume{Messages: total.Messages + 1, Bytes: total.Bytes + size}
		byType[name] = result.Volume{Messages: byType[name].Messages + 1, Bytes: byType[name].Bytes + size}
	}
	if total != ours.Volume || !maps.Equal(byType, ours.ByType) {
		t.Errorf("tshark counts %v, as %v\nand we %v, as %v", total, byType, ours.Volume, ours.ByType)
	}
}

// reading is what our decoders make of a frame, under tshark's names for the fields.
type reading map[string][]string

func (r reading) add(field string, value any) { r[field] = append(r[field], fmt.Sprint(value)) }

// addSet is for a field whose zero value means that it is absent.
func (r reading) addSet(field string, value any) {
	if text := fmt.Sprint(value); text != "0" && text != "0.0.0.0" {
		r.add(field, text)
	}
}

func (r reading) compare(t *testing.T, frame int, row []string) {
	t.Helper()
	for i, field := range comparedFields {
		theirs := strings.FieldsFunc(row[i], func(c rune) bool { return c == ',' })
		if !slices.EqualFunc(r[field], theirs, sameValue) {
			t.Fatalf("frame %d: we read %s as %v, and tshark as %v", frame, field, r[field], theirs)
		}
	}
}

// sameValue allows for tshark's hexadecimal, and for the spelling of its Booleans, which depends on its version.
func sameValue(ours, theirs string) bool {
	if ours == "true" || ours == "false" {
		b, err := strconv.ParseBool(theirs)
		return err == nil && fmt.Sprint(b) == ours
	}
	n, err := strconv.ParseUint(theirs, 0, 32)
	return ours == theirs || err == nil && ours == fmt.Sprint(n)
}

func (r reading) datagram(b []byte) error {
	h, payload, err := ipv4.Parse(b)
	if err != nil {
		return err
	}
	r.add("frame.len", len(b))
	r.add("ip.len", ipv4.HeaderLen+len(payload))
	r.add("ip.src", h.Src)
	r.add("ip.dst", h.Dst)
	switch h.Protocol {
	case ipv4.OSPF:
		return r.ospf(payload)
	case ipv4.TCP:
		return r.pcep(h, payload)
	}
	m, err := rsvp.Decode(payload)
	if err == nil {
		r.rsvp(*m)
	}
	return err
}

func (r reading) rsvp(m rsvp.Message) {
	r.add("rsvp.msg", uint8(m.Type))
	for _, lsp := range append(m.Notified, rsvp.LSP{Session: m.Session, Sender: m.Sender}) {
		if lsp.Session != (rsvp.Session{}) {
			r.add("rsvp.session.ip", lsp.Session.Egress)
			r.add("rsvp.session.tunnel_id", lsp.Session.Tunnel)
			r.add("rsvp.session.ext_tunnel_id", uint32(lsp.Session.Ingress))
			r.add("rsvp.sender.ip", lsp.Sender.Addr)
			r.add("rsvp.sender.lsp_id", lsp.Sender.LSPID)
		}
	}
	r.addSet("rsvp.hop.neighbor_address_ipv4", m.Hop.Addr)
	r.addSet("rsvp.notify_request.notify_node_address_ipv4", m.NotifyTo)
	r.addSet("rsvp.label.generalized_label", uint32(m.Label))
	r.addSet("rsvp.label.generalized_label", uint32(m.RecoveryLabel))
	r.addSet("rsvp.label.generalized_label", uint32(m.UpstreamLabel))
	if m.Admin != 0 {
		r.add("rsvp.admin_status.testing", m.Admin&rsvp.Testing != 0)
	}
	if m.Error != (rsvp.Error{}) {
		r.add("rsvp.error.error_node_ipv4", m.Error.Node)
		r.add("rsvp.error.error_code", uint8(m.Error.Code>>16))
		r.add("rsvp.error_value", uint16(m.Error.Code))
	}
	for _, s := range slices.Concat(m.ERO, m.RRO) {
		switch s.Kind {
		case rsvp.NodeHop:
			r.add("rsvp.ero_rro_subobjects.ipv4_hop", s.Addr)
		case rsvp.LinkHop:
			r.add("rsvp.ero_rro_subobjects.router_id", s.Addr)
			r.add("rsvp.ero_rro_subobjects.interface_id", s.Interface)
			if s.Regenerate != 0 {
				r.add("rsvp.ero_rro_subobjects.label", uint32(s.Regenerate))
			}
		case rsvp.LabelHop:
			r.add("rsvp.ero_rro_subobjects.label", uint32(s.Label))
		}
	}
	for _, inner := range m.Bundled {
		r.rsvp(inner)
	}
}

func (r reading) ospf(payload []byte) error {
	var p ospf.Packet
	if err := p.Decode(payload); err != nil {
		return err
	}
	r.add("ospf.msg", uint8(p.Type))
	r.add("ospf.srcrouter", p.Router)
	for _, key := range p.Requests {
		r.add("ospf.advrouter", key.Router)
	}
	for _, l := range p.LSAs {
		p.Headers = append(p.Headers, l.Header)
		if _, ok := l.TE(); !ok {
			continue
		}
		var te ospf.TE
		if err := te.Decode(l.Body); err != nil {
			return err
		}
		if te.Link.Type != 0 {
			r.addSet("ospf.mpls.linkid", te.Link.ID)
			r.add("ospf.mpls.te_metric", te.Link.Metric)
			r.add("ospf.mpls.local_id", te.Link.LocalID)
		}
	}
	for _, h := range p.Headers {
		r.add("ospf.advrouter", h.Router)
		r.add("ospf.lsa.seqnum", uint32(h.Seq))
		r.add("ospf.lsa.chksum", h.Checksum)
	}
	return nil
}

func (r reading) pcep(h ipv4.Header, payload []byte) error {
	segment, data, err := ipv4.ParseSegment(h, payload)
	if err != nil {
		return err
	}
	m, err := pcep.Decode(data)
	if err != nil {
		return err
	}
	r.add("tcp.srcport", segment.SrcPort)
	r.add("tcp.seq_raw", segment.Seq)
	r.add("pcep.msg", uint8(m.Type))
	for _, q := range m.Requests {
		r.add("pcep.obj.rp.requested_id_number", q.ID)
		r.add("pcep.rp.flags.b", q.Bidirectional)
		r.add("pcep.obj.end_point.source_ipv4_address", q.From)
		r.add("pcep.obj.end_point.destination_ipv4_address", q.To)
		if q.Metric != 0 {
			r.add("pcep.obj.metric.metric_value", 0)
		}
	}
	for _, a := range m.Responses {
		r.add("pcep.obj.rp.requested_id_number", a.ID)
		r.add("pcep.rp.flags.b", false)
		for _, hop := range a.Route {
			r.add("pcep.subobj.ipv4.ipv4", hop)
		}
		if a.Metric != 0 && !a.NoPath {
			r.add("pcep.obj.metric.metric_value", fmt.Sprintf("%.6g", a.Cost))
		}
	}
	return nil
}
