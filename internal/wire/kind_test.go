package wire_test

import (
	"encoding/csv"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/tshark"
	"github.com/roadmlab/roadmlab/internal/wire"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

func datagram(p ipv4.Protocol, payload ...byte) []byte {
	return ipv4.Header{Protocol: p}.Datagram(payload)
}

func overTCP(src, dst uint16, data ...byte) []byte {
	return datagram(ipv4.TCP, ipv4.Segment{SrcPort: src, DstPort: dst}.Append(nil, 0, 0, data)...)
}

func TestEveryTypeHasItsKind(t *testing.T) {
	seen := map[wire.Kind]bool{}
	check := func(b []byte, want string) {
		if strings.Contains(want, "type ") {
			want = "other"
		}
		got := wire.Classify(b)
		seen[got] = true
		if got.String() != strings.ToLower(want) || int(got) >= wire.Kinds {
			t.Errorf("%x is kind %d, %v; want %s", b, got, got, want)
		}
	}
	for n := range 256 {
		check(datagram(ipv4.RSVP, 0x10, byte(n)), "rsvp."+rsvp.Type(n).String())
		check(overTCP(50000, pcep.Port, 0x20, byte(n)), "pcep."+pcep.Type(n).String())
		check(overTCP(pcep.Port, 50000, 0x20, byte(n)), "pcep."+pcep.Type(n).String())
	}
	for n, name := range []string{"type 0", "hello", "dd", "lsrequest", "lsupdate", "lsack", "type 6"} {
		check(datagram(ipv4.OSPF, 2, byte(n)), "ospf."+name)
	}
	if len(seen) != wire.Kinds {
		t.Errorf("saw %d of %d kinds", len(seen), wire.Kinds)
	}
}

func TestAnythingElseIsOther(t *testing.T) {
	open, laterFragment, ipv6 := overTCP(pcep.Port, pcep.Port, 0x20, 1), datagram(ipv4.RSVP, 0x10, 1), datagram(ipv4.RSVP, 0x10, 1)
	laterFragment[7], ipv6[0] = 1, 0x65
	others := [][]byte{laterFragment, ipv6, datagram(17, 0x10, 1), overTCP(179, 50000, 0x20, 1)}
	for n := range open {
		others = append(others, open[:n])
	}
	for _, b := range others {
		if got := wire.Classify(b); got.String() != "other" {
			t.Errorf("%x is %v", b, got)
		}
	}
}

// The manifest gives tshark's counts, as in "OSPF-Hello=109 RSVP-Path=28".
func TestCountsInRealCaptures(t *testing.T) {
	manifest, err := os.ReadFile(testenv.Shared(t, "captures/MANIFEST.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	table := csv.NewReader(strings.NewReader(string(manifest)))
	table.Comma = '\t'
	rows, err := table.ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	column := slices.IndexFunc(rows[0], func(name string) bool { return strings.HasPrefix(name, "counts") })
	for _, row := range rows[1:] {
		counts := map[wire.Kind]int{}
		for _, d := range tshark.Datagrams(t, testenv.Shared(t, "captures/"+row[0])) {
			counts[wire.Classify(d)]++
		}
		var got []string
		for kind, n := range counts {
			got = append(got, fmt.Sprintf("%v=%d", kind, n))
		}
		want := strings.Fields(strings.ToLower(strings.ReplaceAll(row[column], "-", ".")))
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", row[0], got, want)
		}
	}
}
