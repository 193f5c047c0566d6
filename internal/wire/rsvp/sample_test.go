package rsvp

import (
	"flag"
	"reflect"
	"slices"
	"strings"
	"time"

	"pgregory.net/rapid"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

func init() { _ = flag.Set("rapid.seed", "1") } // the command line may still choose another

const (
	nodeA ipv4.Addr = 0xC0000201 + iota
	nodeB
	nodeC
	nodeD
)

var allTypes = []Type{
	Path, Resv, PathErr, ResvErr, PathTear, ResvTear, ResvConf, ResvTearConf,
	Bundle, Ack, Srefresh, Hello, Notify, RecoveryPath,
}

// carried names the fields that each type puts on the wire, apart from the header's.
var carried = func() map[Type]string {
	const (
		reliable = "Acks Nacks ID AckDesired Generations "
		lsp      = reliable + "Session Sender Bandwidth "
		path     = lsp + "Hop Refresh ERO RRO LabelRequest LabelSet UpstreamLabel RecoveryLabel " +
			"Attribute LSPFlags NotifyTo Admin Associations Protection PrimaryRoute Diversity Unknown"
	)
	return map[Type]string{
		Path:         path,
		RecoveryPath: path,
		Resv:         lsp + "Hop Refresh Style Label RRO NotifyTo Admin ConfirmTo Unknown",
		PathErr:      lsp + "Error AcceptableLabels RRO UpstreamLabel RecoveryLabel Unknown",
		ResvErr:      lsp + "Hop Error AcceptableLabels Style Label Unknown",
		PathTear:     lsp + "Hop Unknown",
		ResvTear:     lsp + "Hop Style ConfirmTo Unknown",
		ResvConf:     lsp + "Error Style ConfirmTo",
		ResvTearConf: lsp + "Error Style ConfirmTo",
		Bundle:       "Bundled",
		Ack:          "Acks Nacks Generations",
		Srefresh:     reliable + "Refreshed",
		Hello:        reliable + "HelloBody",
		Notify:       reliable + "Error Notified",
	}
}()

// received returns what a receiver should make of m, in a form fit for reflect.DeepEqual.
func received(m Message) Message {
	keep := strings.Fields("Type RefreshReduction TTL " + carried[m.Type])
	for field, value := range reflect.ValueOf(&m).Elem().Fields() {
		if !slices.Contains(keep, field.Name) {
			value.SetZero()
		}
	}
	m.Bundled = slices.Clone(m.Bundled)
	for i := range m.Bundled {
		m.Bundled[i] = received(m.Bundled[i])
	}
	return comparableForm(m)
}

// comparableForm gives equal label sets the same length.
func comparableForm(m Message) Message {
	for _, set := range []*spectrum.Set{&m.LabelSet, &m.AcceptableLabels} {
		if *set != nil {
			*set = append(spectrum.Set{}, spectrum.Of(slices.Collect(set.All())...)...)
		}
	}
	m.Bundled = slices.Clone(m.Bundled)
	for i := range m.Bundled {
		m.Bundled[i] = comparableForm(m.Bundled[i])
	}
	return m
}

func label(c spectrum.Channel) spectrum.Label { return c.Label() }

// sample returns a message with every field set, each to a value of its own.
func sample(t Type) Message {
	m := Message{
		Type: t, RefreshReduction: true, TTL: 254,
		Acks: []MessageID{{0x010203, 41}, {0x010203, 42}}, Nacks: []MessageID{{0x040506, 43}},
		ID: MessageID{0x070809, 44}, AckDesired: true,
		Session:   Session{Egress: nodeD, Tunnel: 3<<16 | 9, Ingress: nodeA},
		Sender:    Sender{nodeA, 2},
		Bandwidth: spectrum.ChannelRate,
		Hop:       Hop{Addr: nodeB, Handle: 5, Interface: Interface{nodeB, 6}},
		Refresh:   30 * time.Second,
		Style:     SharedExplicit,
		Error:     Error{Node: nodeC, Code: LabelAllocationFailure, StateRemoved: true, Interface: Interface{nodeC, 7}},
		ERO: []Subobject{
			{Kind: LinkHop, Addr: nodeC, Interface: 8},
			{Kind: LabelHop, Label: label(10)},
			{Kind: LabelHop, Label: label(11), Upstream: true},
			{Kind: NodeHop, Addr: nodeD, Loose: true},
		},
		RRO: []Subobject{
			{Kind: LinkHop, Addr: nodeB, Interface: 6},
			{Kind: LabelHop, Label: label(12), Upstream: true},
			{Kind: NodeHop, Addr: nodeA},
		},
		LabelRequest: LabelRequest{Encoding: 8, Switching: 150, GPID: 37},
		LabelSet:     spectrum.Of(1, 3, 70), AcceptableLabels: spectrum.Full(40),
		Label: label(13), UpstreamLabel: label(14), RecoveryLabel: label(15),
		Attribute:    SessionAttribute{6, 5, RecordLabels | SharedExplicitDesired, "a to d"},
		LSPFlags:     BoundaryRerouting | Contiguous,
		NotifyTo:     nodeA,
		Admin:        Reflect | Testing,
		Associations: []Association{{Recovery, 17, nodeA}, {Recovery, 16, nodeB}},
		Protection:   Secondary | Protecting | SharedMesh,
		PrimaryRoute: []Subobject{{Kind: GroupHop, Interface: 7}, {Kind: NodeHop, Addr: nodeB}, {Kind: LinkHop, Addr: nodeB, Interface: 2}},
		Generations:  Generations{Src: 2, Dst: 3, Handle: 7},
		Diversity:    &Diversity{Apart: 1, Mate: []ipv4.Addr{nodeC, nodeD}},
		ConfirmTo:    nodeD,
		Unknown:      []byte{0, 12, 252, 1, 0, 0, 0x7E, 0xD9, 1, 2, 3, 4}, // private, with the enterprise number for examples
		Notified: []LSP{
			{Session{nodeD, 18, nodeA}, Sender{nodeA, 19}, spectrum.ChannelRate},
			{Session{nodeC, 20, nodeB}, Sender{nodeB, 21}, 1000},
		},
		Refreshed: IDList{0x0A0B0C, []uint32{45, 46, 47}},
		HelloBody: HelloBody{true, 22, 23, time.Minute, 2 * time.Minute, RecoveryPathDesired | RecoveryPathTransmit},
	}
	if t == Bundle {
		m.Bundled = []Message{sample(Resv), sample(Srefresh)} // tshark warns if none has a SESSION
	}
	return m
}

// anyMessage draws messages in which each optional field is often absent.
func anyMessage(types ...Type) *rapid.Generator[Message] {
	return rapid.Custom(func(t *rapid.T) Message {
		m := Message{Type: rapid.SampledFrom(types).Draw(t, "type")}
		for _, field := range []any{
			&m.RefreshReduction, &m.TTL, &m.AckDesired, &m.Session, &m.Sender, &m.Hop, &m.Error, &m.LabelRequest,
			&m.Label, &m.UpstreamLabel, &m.RecoveryLabel, &m.Attribute, &m.LSPFlags, &m.NotifyTo, &m.Admin,
			&m.Associations, &m.Protection, &m.ConfirmTo, &m.HelloBody, &m.ID, &m.Acks, &m.Nacks, &m.Refreshed, &m.Notified,
			&m.Bandwidth, &m.Refresh, &m.Style,
		} {
			fill(t, reflect.ValueOf(field).Elem())
		}
		m.ERO, m.RRO = anyRoute(t, true), anyRoute(t, false)
		if rapid.Bool().Draw(t, "label sets") {
			m.LabelSet, m.AcceptableLabels = anySet.Draw(t, "set"), anySet.Draw(t, "acceptable")
		}
		switch m.Type {
		case Ack:
			m.Acks = append(m.Acks, MessageID{})
		case Notify:
			m.Notified = append(m.Notified, LSP{})
		case Bundle:
			m.Bundled = rapid.SliceOfN(anyMessage(Path, Resv, Ack, Notify), 1, 3).Draw(t, "bundled")
		}
		fitWire(&m)
		return m
	})
}

// fill leaves v at zero or draws a value for it.
func fill(t *rapid.T, v reflect.Value) {
	if rapid.IntRange(0, 3).Draw(t, "present") == 0 {
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		for _, field := range v.Fields() {
			fill(t, field)
		}
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), rapid.IntRange(1, 3).Draw(t, "len"), 3))
		for i := range v.Len() {
			fill(t, v.Index(i))
		}
	case reflect.Bool:
		v.SetBool(true)
	case reflect.String:
		v.SetString(rapid.StringN(0, -1, 255).Draw(t, "name"))
	case reflect.Float32:
		v.SetFloat(float64(rapid.Float32Min(0).Draw(t, "rate")))
	case reflect.Int64:
		v.SetInt(int64(rapid.Uint32().Draw(t, "ms")) * int64(time.Millisecond))
	default:
		v.SetUint(uint64(rapid.Uint32().Draw(t, "number")))
	}
}

// fitWire trims the fields that have 24 bits on the wire.
func fitWire(m *Message) {
	const mask = 1<<24 - 1
	m.ID.Epoch &= mask
	m.Refreshed.Epoch &= mask
	m.Error.Code &= mask
	m.Style &= mask
	for _, ids := range [][]MessageID{m.Acks, m.Nacks} {
		for i := range ids {
			ids[i].Epoch &= mask
		}
	}
}

func anyRoute(t *rapid.T, explicit bool) (route []Subobject) {
	for range rapid.IntRange(0, 5).Draw(t, "hops") {
		s := Subobject{Kind: rapid.SampledFrom([]SubobjectKind{NodeHop, LabelHop, LinkHop}).Draw(t, "kind")}
		s.Loose = explicit && rapid.Bool().Draw(t, "loose")
		word := rapid.Uint32().Draw(t, "word")
		switch s.Kind {
		case NodeHop:
			s.Addr = ipv4.Addr(word)
		case LabelHop:
			s.Label, s.Upstream = spectrum.Label(word), rapid.Bool().Draw(t, "upstream")
		case LinkHop:
			s.Addr, s.Interface = ipv4.Addr(word), rapid.Uint32().Draw(t, "interface")
		}
		route = append(route, s)
	}
	return route
}

// anySet draws sets, never nil, of short and long runs anywhere in the band.
var anySet = rapid.Custom(func(t *rapid.T) spectrum.Set {
	length := rapid.OneOf(rapid.IntRange(1, 6), rapid.IntRange(1, 200))
	set, c := spectrum.Set{}, rapid.SampledFrom([]int{0, 60, spectrum.MaxChannels - 30}).Draw(t, "from")
	for range rapid.IntRange(0, 12).Draw(t, "runs") {
		for end := min(c+length.Draw(t, "run"), spectrum.MaxChannels); c < end; c++ {
			set.Add(spectrum.Channel(c))
		}
		c += length.Draw(t, "gap")
	}
	return set
})
