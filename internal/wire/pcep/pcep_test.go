package pcep

import (
	"encoding/binary"
	"encoding/hex"
	"flag"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/tshark"
)

func init() { _ = flag.Set("rapid.seed", "1") } // the command line may still choose another

const (
	nodeA ipv4.Addr = 0xC0000201 + iota
	nodeB
	nodeC
)

// samples pairs a message of each type with what tshark should read in it, by the name of the field after "pcep.".
var samples = []struct {
	Message
	fields map[string]string
}{
	{Message{Type: Open, Session: Session{30, 120, 7, true}}, map[string]string{
		"stateful-pce-capability.lsp-update": "1",
		"msg":                                "1", "object": "1", "obj.open.pcep_version": "1", "obj.open.keepalive": "30", "obj.open.deadtime": "120", "obj.open.sid": "7",
	}},
	{Message{Type: Keepalive}, map[string]string{"msg": "2", "object": ""}},
	{Message{Type: PCReq, Requests: []Request{
		{ID: 8, Bidirectional: true, From: nodeA, To: nodeB, Bandwidth: 1.25e9, Metric: HopCount},
		{ID: 9, From: nodeA, To: nodeC},
	}}, map[string]string{
		"msg": "3", "object": "2,4,5,6,2,4", "obj.hdr.flags.p": "1,1,1,1,1,1",
		"obj.rp.requested_id_number": "0x00000008,0x00000009", "rp.flags.b": "1,0", "rp.flags.o": "1,1",
		"obj.end_point.source_ipv4_address":      "192.0.2.1,192.0.2.1",
		"obj.end_point.destination_ipv4_address": "192.0.2.2,192.0.2.3",
		"bandwidth":                              "1.25e+09", "metric.flags.c": "1", "metric.flags.b": "0",
		"obj.metric.type": "1,3", // tshark gives the object's type and the metric's one name
	}},
	{Message{Type: PCRep, Responses: []Response{
		{ID: 8, Route: []ipv4.Addr{nodeA, nodeB}, Metric: TEMetric, Cost: 2.5},
		{ID: 9, NoPath: true},
	}}, map[string]string{
		"msg": "4", "object": "2,7,6,2,3", "obj.rp.requested_id_number": "0x00000008,0x00000009",
		"subobj.ipv4.ipv4": "192.0.2.1,192.0.2.2", "subobj.ipv4.l": "1,1", "subobj.ipv4.prefix_length": "32,32",
		"obj.metric.type": "1,2", "obj.metric.metric_value": "2.5", "obj.no_path.nature_of_issue": "0",
	}},
	{Message{Type: PCRpt, States: []State{
		{LSP: LSP{PLSPID: 5, Flags: Active | AdminUp, Tunnel: 70000, Head: nodeA, Tail: nodeC, LSPID: 3, Bidirectional: true, Until: time.Hour}, Links: []Link{{nodeA, 1, 0x24000007}, {nodeB, 2, 0}}},
		{Update: 9, LSP: LSP{PLSPID: 6, Flags: Delegated | Removed | Up, Tunnel: 7, Head: nodeA, Tail: nodeB, LSPID: 4, Protecting: true}},
	}}, map[string]string{
		"msg": "10", "object": "32,7,33,32,7", "obj.lsp.plsp-id": "5,6", "obj.lsp.flags.delegate": "0,1", "obj.lsp.flags.remove": "0,1",
		"obj.lsp.flags.operational": "2,1", "obj.srp.id-number": "9", "tlv.symbolic-path-name": "70000,7p", "tlv.ipv4-lsp-id.lsp-id": "3,4",
		"tlv.ipv4-lsp-id.tunnel-endpoint-addr": "192.0.2.3,192.0.2.2", "subobj.unnumb_interfaceID.interface_id": "1,2",
		"subobj.label_control.label": "24000007",
	}},
	{Message{Type: PCUpd, States: []State{{Update: 9, LSP: LSP{PLSPID: 6}, Links: []Link{{nodeB, 4, 0}}}}}, map[string]string{"msg": "11", "object": "33,32,7"}},
	{Message{Type: PCNtf, Code: 2<<8 | 1}, map[string]string{"msg": "5", "object": "12", "notification.value1": "2", "obj.notification.value": "0x01"}},
	{Message{Type: PCErr, Code: 6<<8 | 3}, map[string]string{"msg": "6", "object": "13", "error.type": "6", "error.value": "3"}},
	{Message{Type: Close, Reason: NoExplanation}, map[string]string{"msg": "7", "object": "15", "obj.close.reason": "1"}},
}

func TestTsharkReadsEveryType(t *testing.T) {
	var (
		datagrams [][]byte
		fields    []string
		column    = map[string]int{}
	)
	segment := ipv4.Segment{SrcPort: Port, DstPort: Port, Seq: 1, Ack: 1}
	for _, s := range samples {
		data := s.Append(nil)
		header := ipv4.Header{Src: nodeA, Dst: nodeB, Protocol: ipv4.TCP, TTL: 64}
		datagrams = append(datagrams, header.Datagram(segment.Append(nil, nodeA, nodeB, data)))
		segment.Seq += uint32(len(data))
		for name := range s.fields {
			if _, ok := column[name]; !ok {
				column[name], fields = len(fields), append(fields, "pcep."+name)
			}
		}
	}
	file := tshark.File(t, datagrams...)
	tshark.Check(t, file)
	rows := tshark.Fields(t, file, "pcep", fields...)
	if len(rows) != len(samples) {
		t.Fatalf("tshark reads %d messages, want %d", len(rows), len(samples))
	}
	for i, s := range samples {
		for name, want := range s.fields {
			if got := rows[i][column[name]]; got != want {
				t.Errorf("%v: tshark reads %s as %q, want %q", s.Type, name, got, want)
			}
		}
	}
}

func checkRoundTrip(t rapid.TB, m Message) {
	t.Helper()
	b := m.Append([]byte{0xFF})
	got, err := Decode(b[1:])
	clear(b) // the decoded message must not notice
	if err != nil || !reflect.DeepEqual(*got, m) {
		t.Fatalf("decoded %+v, %v; want %+v", got, err, m)
	}
}

func TestRoundTrip(t *testing.T) {
	for _, s := range samples {
		checkRoundTrip(t, s.Message)
	}
	request := rapid.Custom(func(t *rapid.T) Request {
		r := rapid.Make[Request]().Draw(t, "request")
		r.Bandwidth = max(r.Bandwidth, 0)
		if r.LSP != nil {
			r.LSP.PLSPID, r.LSP.Flags = r.LSP.PLSPID>>12, r.LSP.Flags>>4
		}
		return r
	})
	response := rapid.Custom(func(t *rapid.T) Response {
		r := rapid.Make[Response]().Draw(t, "response")
		if r.NoPath {
			return Response{ID: r.ID, NoPath: true, UnknownSource: r.UnknownSource}
		}
		r.UnknownSource, r.Links = false, append([]Link(nil), r.Links...)
		r.Route, r.Cost = append([]ipv4.Addr(nil), r.Route...), max(r.Cost, 0)
		return r
	})
	rapid.Check(t, func(t *rapid.T) {
		checkRoundTrip(t, Message{Type: Open, Session: rapid.Make[Session]().Draw(t, "session")})
		checkRoundTrip(t, Message{Type: PCReq, Requests: rapid.SliceOfN(request, 1, 9).Draw(t, "requests")})
		checkRoundTrip(t, Message{Type: PCRep, Responses: rapid.SliceOfN(response, 1, 9).Draw(t, "responses")})
	})
}

func framed(t Type, body []byte) []byte {
	return append(binary.BigEndian.AppendUint16([]byte{0x20, byte(t)}, uint16(4+len(body))), body...)
}

// build frames objects given in hexadecimal.
func build(t Type, objects string) []byte {
	body, err := hex.DecodeString(strings.ReplaceAll(objects, " ", ""))
	if err != nil {
		panic(err)
	}
	return framed(t, body)
}

const (
	rp        = "0212000c 00000000 00000005 "
	endPoints = "0412000c c0000201 c0000202 "
	ero       = "0710000c 0108c000 02012000 "
)

func TestMalformedMessages(t *testing.T) {
	for want, b := range map[string][]byte{
		"too few for a header":           {0x20, 2, 0},
		"pcep: unknown version 2":        {0x40, 2, 0, 4},
		"says 8 bytes, but there are 4":  {0x20, 2, 0, 8},
		"says 4 bytes, but there are 8":  {0x20, 2, 0, 4, 0x20, 2, 0, 4},
		"type 99: unknown message":       build(99, ""),
		"Open: unknown version 2":        build(Open, "01100008 401e7801"),
		"no OPEN":                        build(Open, ""),
		"no CLOSE":                       build(Close, ""),
		"no PCEP-ERROR":                  build(PCErr, rp),
		"no NOTIFICATION":                build(PCNtf, rp),
		"bad object length 2 bytes":      build(Close, "0f10"),
		"bad object length 4 bytes":      build(Close, "0f100000"),
		"bad object length 8 bytes":      build(Close, "0f10000c 00000001"),
		"bad object length 6 bytes":      build(Close, "0f100006 0000"),
		"RP is too short":                build(PCReq, "02120008 00000000"),
		"PCReq: does not start with":     build(PCReq, endPoints),
		"PCRep: does not start with":     build(PCRep, ""),
		"request 5: no END-POINTS":       build(PCReq, rp+endPoints+rp),
		"class 10 and type 1 is require": build(PCReq, rp+endPoints+"0a120004"),
		"this METRIC is required":        build(PCReq, rp+endPoints+"0612000c 00000103 40000000"),
		"BANDWIDTH is negative":          build(PCReq, rp+endPoints+"05120008 bf800000"),
		"METRIC is negative or not a":    build(PCRep, rp+ero+"0610000c 00000003 7fc00000"),
		"neither an ERO nor NO-PATH":     build(PCRep, rp),
		"other than IPv4 addresses":      build(PCRep, rp+"07100008 2004fde8"),
	} {
		if m, err := Decode(b); m != nil || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%x: got the error %v, want %q", b, err, want)
		}
	}
}

func TestWhatOtherPeersMayAdd(t *testing.T) {
	const (
		limit    = "0610000c 00000102 41200000 "
		twoHops  = "0610000c 00000003 40000000 "
		optional = "f8100008 01020304 "
	)
	path := Response{ID: 5, Route: []ipv4.Addr{nodeA}}
	costed := Response{ID: 5, Route: path.Route, Metric: HopCount, Cost: 2}
	for objects, want := range map[string]Message{
		"01100010 201e7801 00100004 00000001": {Type: Open, Session: Session{30, 120, 1, true}},
		optional + rp + endPoints + limit:     {Type: PCReq, Requests: []Request{{ID: 5, From: nodeA, To: nodeB}}},
		rp + ero + limit + twoHops:            {Type: PCRep, Responses: []Response{costed}},
		rp + ero + ero + twoHops:              {Type: PCRep, Responses: []Response{path}},
	} {
		if got, err := Decode(build(want.Type, objects)); err != nil || !reflect.DeepEqual(*got, want) {
			t.Errorf("%s: got %+v, %v; want %+v", objects, got, err, want)
		}
	}
}

// Whatever decodes must survive being sent on.
func FuzzDecode(f *testing.F) {
	for _, s := range samples {
		f.Add(byte(s.Type), s.Append(nil)[headerLen:])
	}
	f.Fuzz(func(t *testing.T, typ byte, body []byte) {
		_, _ = Decode(body)
		if m, err := Decode(framed(Type(typ), body)); err == nil {
			checkRoundTrip(t, *m)
		}
	})
}
