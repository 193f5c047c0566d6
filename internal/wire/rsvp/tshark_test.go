package rsvp

import (
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/tshark"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// reading is what tshark should print for a message, by the name of the field after "rsvp.".
type reading map[string][]string

func (r reading) add(field, format string, value any) {
	r[field] = append(r[field], fmt.Sprintf(format, value))
}

// addIfSet is for a field whose zero value stands for an absent object.
func addIfSet[T comparable](r reading, field, format string, value T) {
	if value != *new(T) {
		r.add(field, format, value)
	}
}

func (r reading) message(m Message) reading {
	r.add("msg", "%d", m.Type)
	r.add("flags", "0x%02x", bit[byte](m.RefreshReduction, 1))
	r.add("sending_ttl", "%d", m.TTL)
	r.reliability(m)
	r.ends(m)
	r.labels(m)
	r.attributes(m)
	for _, s := range slices.Concat(m.ERO, m.RRO) {
		r.subobject(s)
	}
	for _, s := range m.ERO {
		r.add("loose_hop", "%d", bit[byte](s.Loose, 1))
	}
	for _, inner := range m.Bundled {
		r.message(inner)
	}
	return r
}

func (r reading) reliability(m Message) {
	for _, id := range slices.Concat(m.Acks, m.Nacks) {
		r.add("message_id_ack.epoch", "%d", id.Epoch)
		r.add("message_id_ack.message_id", "%d", id.Number)
		r.add("ctype.message_id_ack", "%d", 1+bit[byte](slices.Contains(m.Nacks, id), 1))
	}
	addIfSet(r, "message_id.flags", "%d", bit[byte](m.AckDesired, 1))
	addIfSet(r, "message_id.epoch", "%d", m.ID.Epoch)
	addIfSet(r, "message_id.message_id", "%d", m.ID.Number)
	addIfSet(r, "message_id_list.epoch", "%d", m.Refreshed.Epoch)
	for _, n := range m.Refreshed.Numbers {
		r.add("message_id_list.message_id", "%d", n)
	}
	if g := m.HelloBody; m.Type == Hello {
		r.add("ctype.hello", "%d", 1+bit[byte](g.Ack, 1))
		r.add("hello.source_instance", "0x%08x", g.SrcInstance)
		r.add("hello.destination_instance", "0x%08x", g.DstInstance)
		r.add("restart_cap.restart_time", "%d", g.Restart.Milliseconds())
		r.add("restart_cap.recovery_time", "%d", g.Recovery.Milliseconds())
	}
}

func (r reading) ends(m Message) {
	rate := "flowspec.peak_data_rate"
	if slices.Contains([]Type{Path, RecoveryPath, PathErr, PathTear, Notify}, m.Type) {
		rate = "tspec.peak_data_rate"
	}
	for _, lsp := range append(m.Notified, LSP{m.Session, m.Sender, m.Bandwidth}) {
		if math.IsInf(float64(lsp.Bandwidth), 1) {
			r.add(rate, "%s", "inf")
		} else {
			addIfSet(r, rate, "%.6g", lsp.Bandwidth)
		}
		if lsp.Session != (Session{}) {
			r.add("session.ip", "%v", lsp.Session.Egress)
			r.add("session.short_call_id", "%d", lsp.Session.Tunnel>>16)
			r.add("session.tunnel_id", "%d", uint16(lsp.Session.Tunnel))
			r.add("session.ext_tunnel_id", "%d", lsp.Session.Ingress)
			r.add("sender.ip", "%v", lsp.Sender.Addr)
			r.add("sender.lsp_id", "%d", lsp.Sender.LSPID)
		}
	}
	if m.Hop != (Hop{}) {
		r.add("hop.neighbor_address_ipv4", "%v", m.Hop.Addr)
		r.add("hop.logical_interface", "%d", m.Hop.Handle)
	}
	if m.Error != (Error{}) {
		r.add("error.error_node_ipv4", "%v", m.Error.Node)
		r.add("error_flags.path_state_removed", "%d", bit[byte](m.Error.StateRemoved, 1))
		r.add("error.error_code", "%d", m.Error.Code>>16)
		r.add("error_value", "%d", uint16(m.Error.Code))
	}
	for _, i := range []Interface{m.Hop.Interface, m.Error.Interface} {
		addIfSet(r, "ifid_tlv.ipv4_address", "%v", i.Router)
		addIfSet(r, "ifid_tlv.interface_id", "%d", i.ID)
	}
}

func (r reading) labels(m Message) {
	addIfSet(r, "label_request.lsp_encoding_type", "%d", m.LabelRequest.Encoding)
	addIfSet(r, "label_request.switching_type", "%d", m.LabelRequest.Switching)
	addIfSet(r, "label_request.g_pid", "0x%04x", m.LabelRequest.GPID)
	for _, l := range []spectrum.Label{m.Label, m.RecoveryLabel, m.UpstreamLabel} {
		addIfSet(r, "label.generalized_label", "%d", l)
	}
	for c := range m.LabelSet.All() { // the sample's is a plain list
		r.add("label_set.subchannel", "%d", c.Label())
	}
}

func (r reading) attributes(m Message) {
	addIfSet(r, "refresh_interval", "%d", m.Refresh.Milliseconds())
	addIfSet(r, "style.style", "0x%06x", m.Style)
	addIfSet(r, "confirm.receiver_address_ipv4", "%v", m.ConfirmTo)
	addIfSet(r, "notify_request.notify_node_address_ipv4", "%v", m.NotifyTo)
	addIfSet(r, "admin_status.reflect", "%d", m.Admin/Reflect&1)
	addIfSet(r, "admin_status.testing", "%d", m.Admin/Testing&1)
	addIfSet(r, "lsp_attr.boundary", "%d", m.LSPFlags/BoundaryRerouting&1)
	addIfSet(r, "lsp_attr.contiguous", "%d", m.LSPFlags/Contiguous&1)
	for _, a := range m.Associations {
		r.add("association.type", "%d", a.Type)
		r.add("association.id", "%d", a.ID)
		r.add("association.source_ipv4", "%v", a.Source)
	}
	if p := m.Protection; p != 0 {
		r.add("rfc4872.secondary", "%d", p/Secondary&1)
		r.add("rfc4872.protecting", "%d", p/Protecting&1)
		r.add("rfc4872.operational", "%d", p/Operational&1)
		r.add("pi_lsp.flags.rerouting_extra", "%d", p/SharedMesh&1)
		r.add("pi_lsp.flags.1plus1_bidirectional", "%d", p/OnePlusOneBothWays&1)
	}
	if a := m.Attribute; a != (SessionAttribute{}) {
		r.add("session_attribute.setup_priority", "%d", a.SetupPriority)
		r.add("session_attribute.hold_priority", "%d", a.HoldPriority)
		r.add("sa.flags.label", "%d", a.Flags/RecordLabels&1)
		r.add("sa.flags.se_style", "%d", a.Flags/SharedExplicitDesired&1)
		r.add("session_attribute.name", "%s", a.Name)
	}
}

func (r reading) subobject(s Subobject) {
	switch s.Kind {
	case NodeHop:
		r.add("ero_rro_subobjects.ipv4_hop", "%v", s.Addr)
	case LinkHop:
		r.add("ero_rro_subobjects.router_id", "%v", s.Addr)
		r.add("ero_rro_subobjects.interface_id", "%d", s.Interface)
	case LabelHop:
		r.add("ero_rro_subobjects.label", "%d", s.Label)
	}
}

// compare checks every field that any sample has against tshark's reading of each RSVP frame.
func compare(t *testing.T, file string, messages []Message, except ...string) {
	t.Helper()
	all := reading{}
	for _, typ := range allTypes {
		all.message(received(sample(typ)))
	}
	var fields []string
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if !slices.Contains(except, name) {
			fields = append(fields, "rsvp."+name)
		}
	}
	rows := tshark.Fields(t, file, "rsvp", fields...)
	if len(rows) != len(messages) || len(rows) == 0 {
		t.Fatalf("tshark reads %d messages, and we %d", len(rows), len(messages))
	}
	for i, m := range messages {
		ours := reading{}.message(m)
		for j, field := range fields {
			if want := strings.Join(ours[strings.TrimPrefix(field, "rsvp.")], ","); rows[i][j] != want {
				t.Errorf("message %d, %v: tshark reads %s as %q, and we as %q", i+1, m.Type, field, rows[i][j], want)
			}
		}
	}
}

func datagram(m Message) []byte {
	return ipv4.Header{Src: nodeB, Dst: nodeC, Protocol: ipv4.RSVP, TTL: 254}.Datagram(m.Append(nil))
}

func TestTsharkReadsEveryType(t *testing.T) {
	t.Parallel()
	var (
		messages  []Message
		datagrams [][]byte
	)
	for _, typ := range allTypes {
		messages, datagrams = append(messages, received(sample(typ))), append(datagrams, datagram(sample(typ)))
	}
	file := tshark.File(t, datagrams...)
	tshark.Check(t, file)
	compare(t, file, messages)
}

func TestTsharkAcceptsEveryFormOfLabelSet(t *testing.T) {
	t.Parallel()
	var datagrams [][]byte
	for _, set := range []spectrum.Set{{}, {0x3F, 0, 1}, {0xFF, math.MaxUint64}, {0xFF7F_FF7F_FF7F_FF7F, 0, 0xFF7F}} {
		datagrams = append(datagrams, datagram(Message{Type: Path, LabelSet: set}))
	}
	file := tshark.File(t, datagrams...)
	tshark.Check(t, file)
	got := fmt.Sprint(tshark.Fields(t, file, "", "rsvp.label_set.action"))
	if want := "[[0] [2,0] [2,2] [2,3,1]]"; got != want {
		t.Errorf("tshark reads the actions %s, want %s", got, want)
	}
}

// payloads returns the RSVP messages of a capture.
func payloads(t *testing.T, file string) (list [][]byte) {
	t.Helper()
	for _, d := range tshark.Datagrams(t, file) {
		header, payload, err := ipv4.Parse(d)
		if err != nil {
			t.Fatal(err)
		}
		if header.Protocol == ipv4.RSVP {
			list = append(list, payload)
		}
	}
	return list
}

func TestRealRouters(t *testing.T) {
	for name, unmodelled := range map[string][]string{
		"mpls-te.cap":         nil,
		"rsvp-PATH-RESV.pcap": {"session.ip", "sender.ip"}, // of UDP flows
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			file := testenv.Shared(t, "captures/"+name)
			var messages []Message
			for _, b := range payloads(t, file) {
				messages = append(messages, *mustDecode(t, b))
			}
			compare(t, file, messages, unmodelled...)
		})
	}
}

func TestRealHelloWithWrongChecksum(t *testing.T) {
	t.Parallel()
	file := testenv.Shared(t, "captures/rsvp_cap.pcap")
	b := payloads(t, file)[0]
	if _, err := Decode(b); !errors.Is(err, ErrChecksum) {
		t.Fatalf("got %v, want a checksum error", err)
	}
	binary.BigEndian.PutUint16(b[2:], 0x7d62) // tshark's correction
	m := mustDecode(t, b)
	if m.HelloBody.Capability != 3 {
		t.Errorf("capability %d, want the R and S bits", m.HelloBody.Capability)
	}
	compare(t, file, []Message{*m})
}
