package rsvp

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// build frames objects as a message without a checksum.
func build(t Type, objects ...[]byte) []byte {
	b := append([]byte{0x10, byte(t), 0, 0, 1, 0, 0, 0}, bytes.Join(objects, nil)...)
	binary.BigEndian.PutUint16(b[6:], uint16(len(b)))
	return b
}

// obj returns an object whose body is given in hexadecimal.
func obj(c class, ctype byte, body string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(body, " ", ""))
	if err != nil {
		panic(err)
	}
	return append([]byte{byte((len(b) + 4) >> 8), byte(len(b) + 4), byte(c), ctype}, b...)
}

// without returns the objects of a sample, less those of one class.
func without(t Type, c class) [][]byte {
	m := sample(t)
	m.Unknown = nil
	return slices.DeleteFunc(objects(m.Append(nil)), func(o []byte) bool { return class(o[2]) == c })
}

// with returns a sample in which the objects given replace those of their class.
func with(t Type, objects ...[]byte) []byte {
	return build(t, append(without(t, class(objects[0][2])), objects...)...)
}

func TestMalformedMessages(t *testing.T) {
	hello := build(Hello, obj(22, 1, "00000001 00000002"))
	changed := func(at int, to byte) []byte { return slices.Replace(slices.Clone(hello), at, at+1, to) }
	const bucket = "00000007 01000006 7f000005 00000000 00000000 "
	for want, b := range map[string][]byte{
		"too few for a header":              hello[:7],
		"unknown version 2":                 changed(0, 0x20),
		"unknown message type 99":           changed(1, 99),
		"bad checksum":                      changed(3, 1),
		"says 20 bytes, but there are 16":   hello[:16],
		"says 20 bytes, but there are 24":   append(slices.Clone(hello), 0, 0, 0, 0),
		"bad object length 12 bytes":        changed(9, 0),
		"Hello: bad object length":          changed(9, 16),
		"bad object length":                 changed(9, 10),
		"HELLO with C-type 1: too short":    with(Hello, obj(22, 1, "00000001")),
		"STYLE with C-type 1: too long":     with(Resv, obj(8, 1, "00000012 00000000")),
		"FILTER_SPEC with C-type 7: only":   with(Resv, obj(10, 7, "c0000201 00000001"), obj(10, 7, "c0000201 00000002")),
		"only one epoch":                    with(Srefresh, obj(25, 1, "00000001 00000005"), obj(25, 1, "00000002 00000006")),
		"RECORD_ROUTE with C-type 1: a sub": with(Path, obj(21, 1, "")),
		"EXPLICIT_ROUTE with C-type 1: a s": with(Path, obj(20, 1, "0100c000 02012000")),
		"ROUTE with C-type 1: too short":    with(Path, obj(20, 1, "010cc000 02012000")),
		"ATTRIBUTE with C-type 7: too shor": with(Path, obj(207, 7, "07070005 61626364")),
		"TLV is shorter than its header":    with(Path, obj(3, 3, "c0000201 00000000 00030000")),
		"interface TLV has a bad length":    with(Path, obj(3, 3, "c0000201 00000000 00030008 c0000201")),
		"no token bucket":                   with(Path, obj(12, 2, "00000001 01000000")),
		"not a number":                      with(Path, obj(12, 2, bucket+"7fc00000 00000000 00000000")),
		"negative":                          with(Path, obj(12, 2, bucket+"bf800000 00000000 00000000")),
		"message 1 is missing":              build(Bundle),
		"message 2 is missing or cut short": build(Bundle, hello, hello[:12]),
		"message 2: bad checksum":           build(Bundle, hello, changed(3, 1)),
		"holds another Bundle":              build(Bundle, build(Bundle, hello)),
	} {
		var reject *RejectError
		if m, err := Decode(b); m != nil || err == nil || !strings.Contains(err.Error(), want) || errors.As(err, &reject) {
			t.Errorf("%x: got the error %v, want %q and no answer", b, err, want)
		}
	}
}

func TestMandatoryObjects(t *testing.T) {
	for typ, mandatory := range map[Type][]class{
		Path: {1, 3, 5, 19, 11, 12}, RecoveryPath: {1, 3, 5, 19, 11, 12}, Resv: {1, 3, 5, 8, 9, 10, 16},
		PathErr: {1, 6, 11, 12}, ResvErr: {1, 3, 6, 8, 9, 10}, PathTear: {1, 3}, ResvTear: {1, 3, 8, 10},
		ResvConf: {1, 6, 15, 8, 9, 10}, ResvTearConf: {1, 6, 15, 8, 9, 10},
		Ack: {24}, Srefresh: {25}, Hello: {22}, Notify: {6, 1, 11, 12},
	} {
		for c := range class(255) {
			_, err := Decode(build(typ, without(typ, c)...))
			if want := slices.Contains(mandatory, c); (err != nil) != want || want && !strings.HasSuffix(err.Error(), "no "+c.String()) {
				t.Errorf("%v without %v: %v", typ, c, err)
			}
		}
	}
}

func TestRejections(t *testing.T) {
	for _, tc := range []struct {
		name   string
		object []byte
		want   Code
	}{
		{"unknown class", obj(124, 5, "00007ed9"), 13<<16 | 124<<8 | 5},
		{"IPv6 session", obj(1, 8, "00000000"), 14<<16 | 1<<8 | 8},
		{"unknown C-type of an optional object", obj(199, 9, ""), 14<<16 | 199<<8 | 9},
		{"autonomous system in the ERO", obj(20, 1, "2004fde8"), BadERO},
		{"prefix in the ERO", obj(20, 1, "0108c000 02001800"), BadERO},
		{"set of packet labels", obj(36, 1, "00000001 00000010"), LabelSetEmpty},
		{"unknown label set action", obj(36, 1, "04000002"), LabelSetEmpty},
	} {
		_, err := Decode(with(Path, tc.object))
		if reject := new(RejectError); !errors.As(err, &reject) || reject.Code != tc.want {
			t.Errorf("%s: got %v, want the code %v", tc.name, err, tc.want)
		}
	}
}

func mustDecode(t testing.TB, b []byte) *Message {
	t.Helper()
	m, err := Decode(b)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// RFC 2205 §3.10.
func TestUnknownClassesAreDroppedOrPassedOn(t *testing.T) {
	dropped, first, last := obj(191, 1, "00007ed9"), obj(192, 1, "01020304"), obj(255, 2, "00007ed9")
	forwarded := mustDecode(t, with(Path, first, dropped, last)).Append(nil)
	if bytes.Contains(forwarded, dropped) || !bytes.Contains(forwarded, slices.Concat(first, last)) {
		t.Errorf("forwarded %x", forwarded)
	}
}

func TestObjectsInAnyOrder(t *testing.T) {
	list := without(Path, classAck)
	want := mustDecode(t, build(Path, list...))
	slices.Reverse(list)
	slices.Reverse(want.Associations) // each is an object
	if got := mustDecode(t, build(Path, list...)); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestWhatOtherRoutersMayAdd(t *testing.T) {
	for _, tc := range []struct {
		name    string
		message []byte
		field   string
		want    any
	}{
		{"packet label and SRLG in the RRO", with(Resv, obj(21, 1, "03080101 00000010 22080000 00000007 0108c000 02012020")),
			"RRO", []Subobject{{Kind: NodeHop, Addr: nodeA}}},
		{"other TLVs, one padded", with(Path, obj(3, 3, "c0000202 00000005 02040005 61000000 0003000c c0000202 00000006")),
			"Hop", Hop{nodeB, 5, Interface{nodeB, 6}}},
		{"second NOTIFY_REQUEST", with(Path, obj(195, 1, "c0000203"), obj(195, 1, "c0000204")), "NotifyTo", nodeC},
		{"second MESSAGE_ID_LIST", with(Srefresh, obj(25, 1, "00000001 00000005"), obj(25, 1, "00000001 00000006")),
			"Refreshed", IDList{1, []uint32{5, 6}}},
		{"Notify about a reservation", build(Notify, obj(6, 1, "c0000203 0019000b"), obj(1, 7, "c0000204 00000009 c0000201"),
			obj(9, 2, "00000007 05000006 7f000005 00000000 00000000 447a0000 00000000 00000000"), obj(10, 7, "c0000201 00000002")),
			"Notified", []LSP{{Session{nodeD, 9, nodeA}, Sender{nodeA, 2}, 1000}}},
	} {
		m, err := Decode(tc.message)
		if err != nil {
			t.Errorf("%s: %v", tc.name, err)
		} else if got := reflect.ValueOf(*m).FieldByName(tc.field).Interface(); !reflect.DeepEqual(got, tc.want) {
			t.Errorf("%s: %s is %v, want %v", tc.name, tc.field, got, tc.want)
		}
	}
}

// Whatever decodes must survive being sent on.
func FuzzDecode(f *testing.F) {
	for _, typ := range allTypes {
		m := sample(typ)
		f.Add(byte(typ), m.Append(nil)[HeaderLen:])
	}
	f.Fuzz(func(t *testing.T, typ byte, body []byte) {
		_, _ = Decode(body)
		if len(body) > 2048 { // what is sent on can be longer
			return
		}
		if m, err := Decode(build(Type(typ), body)); err == nil {
			checkRoundTrip(t, *m)
		}
	})
}
