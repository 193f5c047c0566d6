package rsvp

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

func checkRoundTrip(t rapid.TB, m Message) {
	t.Helper()
	const prefix = "odd"
	b := m.Append([]byte(prefix))
	got, err := Decode(b[len(prefix):])
	if err != nil || string(b[:len(prefix)]) != prefix {
		t.Fatalf("%v: %x", err, b)
	}
	clear(b) // the decoded message must not notice
	if got, want := comparableForm(*got), received(m); !reflect.DeepEqual(got, want) {
		t.Fatalf("decoded\n%+v\nwant\n%+v", got, want)
	}
}

func TestRoundTrip(t *testing.T) {
	for _, typ := range allTypes {
		t.Run(typ.String(), func(t *testing.T) {
			checkRoundTrip(t, sample(typ))
			rapid.Check(t, func(t *rapid.T) { checkRoundTrip(t, anyMessage(typ).Draw(t, "message")) })
		})
	}
}

// A new field must join the sample, and with it the round trip.
func TestSampleIsComplete(t *testing.T) {
	for field, value := range reflect.ValueOf(sample(Bundle)).Fields() {
		if value.IsZero() {
			t.Errorf("the sample leaves %s at zero", field.Name)
		}
	}
}

// objects splits an encoded message that is not a Bundle.
func objects(message []byte) (list [][]byte) {
	for b := message[HeaderLen:]; len(b) > 0; {
		size := binary.BigEndian.Uint16(b)
		list, b = append(list, b[:size:size]), b[size:]
	}
	return list
}

func classesOf(m Message) string {
	var classes []string
	for _, o := range objects(m.Append(nil)) {
		classes = append(classes, fmt.Sprint(o[2]))
	}
	return strings.Join(classes, " ")
}

// The class numbers follow RFC 2205 §3.1, RFC 2961, RFC 3473 §10.1 and RFC 4872 §17.
func TestObjectOrder(t *testing.T) {
	const ids = "24 24 24 23 189 "
	for _, tc := range []struct {
		typ        Type
		bare, full string
	}{
		{Path, "1 3 5 19 11 12", ids + "1 3 5 20 19 37 36 207 197 195 196 199 199 38 253 252 11 12 21 34 35"},
		{RecoveryPath, "1 3 5 19 11 12", ids + "1 3 5 20 19 37 36 207 197 195 196 199 199 38 253 252 11 12 21 34 35"},
		{Resv, "1 3 5 8 9 10 16", ids + "1 3 5 15 195 196 252 8 9 10 16 21"},
		{PathErr, "1 6 11 12", ids + "1 6 130 252 11 12 21 34 35"},
		{ResvErr, "1 3 6 8 9 10", ids + "1 3 6 130 252 8 9 10 16"},
		{PathTear, "1 3", ids + "1 3 252 11 12"},
		{ResvTear, "1 3 8 10", ids + "1 3 15 252 8 9 10"},
		{ResvConf, "1 6 15 8 9 10", ids + "1 6 15 8 9 10"},
		{Ack, "", "24 24 24 189"},
		{Srefresh, "25", ids + "25"},
		{Hello, "22", ids + "22 131 134"},
		{Notify, "6", ids + "6 1 11 12 1 11 12"},
	} {
		if got := classesOf(Message{Type: tc.typ}); got != tc.bare {
			t.Errorf("a bare %v has the classes %s, want %s", tc.typ, got, tc.bare)
		}
		if got := classesOf(sample(tc.typ)); got != tc.full {
			t.Errorf("a full %v has the classes %s, want %s", tc.typ, got, tc.full)
		}
	}
}

func TestAppendBundleWrapsEncodedMessages(t *testing.T) {
	m := sample(Bundle)
	got := AppendBundle([]byte{1}, m.TTL, [][]byte{m.Bundled[0].Append(nil), m.Bundled[1].Append(nil)})
	if want := m.Append([]byte{1}); !bytes.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
}

func TestChecksumIsNeverZero(t *testing.T) {
	var b []byte
	for n := range uint32(1 << 16) { // the sum takes every value
		b = (&Message{Type: Hello, HelloBody: HelloBody{SrcInstance: n}}).Append(b[:0])
		if _, err := Decode(b); err != nil || b[2]|b[3] == 0 {
			t.Fatalf("%x: %v", b, err)
		}
	}
}

func TestValuesTooLargeForTheWire(t *testing.T) {
	path := Message{Type: Path, Refresh: math.MaxInt64, Attribute: SessionAttribute{Name: strings.Repeat("é", 200)}}
	got, err := Decode(path.Append(nil))
	if err != nil {
		t.Fatal(err)
	}
	if got.Refresh != math.MaxUint32*time.Millisecond || got.Attribute.Name != strings.Repeat("é", 127) {
		t.Errorf("refresh %v, name %q: want the longest period, and whole characters", got.Refresh, got.Attribute.Name)
	}
}

func TestOverlongMessagePanics(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("the length wrapped round")
		}
	}()
	(&Message{Type: Notify, Notified: make([]LSP, 1024)}).Append(nil)
}

func TestAppendDoesNotAllocate(t *testing.T) {
	b := make([]byte, 0, 1024)
	for _, typ := range allTypes {
		m := sample(typ)
		if n := testing.AllocsPerRun(10, func() { onStack := m; onStack.Append(b) }); n > 0 {
			t.Errorf("%v: %v allocations", typ, n)
		}
	}
}

func TestStrings(t *testing.T) {
	m := sample(Path)
	got := fmt.Sprint(PathErr, Type(99), m.Error.Code, m.Sender, m.ERO, Subobject{Kind: LabelHop, Label: 16})
	if want := "PathErr type 99 24/9 192.0.2.1#2 [192.0.2.3%8 ch10 up:ch11 ~192.0.2.4] 0x00000010"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// typical returns what a transit node sends on a six-hop transparent path with a third of 80 channels busy.
func typical(t Type) Message {
	full := sample(t)
	m := Message{
		Type: t, Session: full.Session, Sender: full.Sender, Bandwidth: full.Bandwidth, Hop: full.Hop,
		Refresh: full.Refresh, Style: full.Style, LabelRequest: full.LabelRequest, Label: full.Label,
		UpstreamLabel: full.UpstreamLabel, Attribute: full.Attribute, LSPFlags: full.LSPFlags, NotifyTo: full.NotifyTo,
		LabelSet: spectrum.Full(80),
	}
	for c := range spectrum.Channel(27) {
		m.LabelSet.Remove(c * 3 / 2)
	}
	for range 3 {
		m.ERO, m.RRO = append(m.ERO, full.ERO[0]), append(m.RRO, full.RRO[:2]...)
	}
	return m
}

func BenchmarkCodec(b *testing.B) {
	opaque := typical(Path)
	opaque.LabelSet = nil
	for _, tc := range []struct {
		name string
		m    Message
	}{{"Path", opaque}, {"PathWithLabelSet", typical(Path)}, {"Resv", typical(Resv)}, {"PathTear", typical(PathTear)}} {
		encoded := tc.m.Append(nil)
		b.Run("Append/"+tc.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				encoded = tc.m.Append(encoded[:0])
			}
			b.ReportMetric(float64(len(encoded)), "B/message")
		})
		b.Run("Decode/"+tc.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Decode(encoded); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
