package pcap_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/tshark"
	"github.com/roadmlab/roadmlab/internal/wire/pcap"
)

const experimental ipv4.Protocol = 253

var (
	datagram = ipv4.Header{Src: 0xC0000201, Dst: 0xC0000202, Protocol: experimental, TTL: 64}.Datagram([]byte("payload"))
	frames   = []pcap.Frame{{0, datagram}, {1, datagram}, {1000*time.Hour + 123456789, datagram}}
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func written(t testing.TB) []byte {
	var file bytes.Buffer
	w, err := pcap.NewWriter(&file)
	must(t, err)
	for _, f := range frames {
		must(t, w.Write(f.At, f.Datagram))
	}
	return file.Bytes()
}

func readAll(file []byte) (frames []pcap.Frame, err error) {
	for f, failure := range pcap.Read(bytes.NewReader(file)) {
		err = failure
		if err == nil {
			frames = append(frames, f)
		}
	}
	return frames, err
}

func TestRoundTrip(t *testing.T) {
	if got, err := readAll(written(t)); err != nil || !reflect.DeepEqual(got, frames) {
		t.Errorf("got %v, %v; want %v", got, err, frames)
	}
	for _, err := range pcap.Read(bytes.NewReader(written(t))) {
		must(t, err)
		break // the runtime panics if the sequence goes on
	}
}

// compare checks our reading of the times, sizes and checksums in a file against tshark's.
func compare(t *testing.T, path string) {
	t.Helper()
	file, err := os.ReadFile(path)
	must(t, err)
	frames, err := readAll(file)
	must(t, err)
	var got [][]string
	for _, f := range frames {
		at := fmt.Sprintf("%d.%09d", f.At/time.Second, f.At%time.Second)
		got = append(got, []string{at, fmt.Sprint(len(f.Datagram)), fmt.Sprintf("%#x", f.Datagram[10:12])})
	}
	if want := tshark.Fields(t, path, "ip", "frame.time_epoch", "ip.len", "ip.checksum"); len(got) == 0 || !reflect.DeepEqual(got, want) {
		t.Errorf("we read %v\ntshark reads %v", got, want)
	}
}

func TestAgainstTshark(t *testing.T) {
	for name, file := range map[string][]byte{"written": written(t), "every link": everyLink(t)} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := t.TempDir() + "/capture"
			must(t, os.WriteFile(path, file, 0o600))
			compare(t, path)
		})
	}
	for _, name := range []string{"mpls-te.cap", "ospf-gmpls.pcap", "rsvp_cap.pcap", "OSPF_point-to-point_adjacencies.cap"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			compare(t, testenv.Shared(t, "captures/"+name))
		})
	}
}

const macs = "020000000001 020000000002 "

// links lists headers, in hexadecimal, to put before the datagram.
var links = []struct {
	link   layers.LinkType
	header string
	ipv4   bool
}{
	{layers.LinkTypeRaw, "", true},
	{layers.LinkTypeRaw, "60", false},
	{layers.LinkTypeIPv4, "", true},
	{layers.LinkTypeNull, "02000000", true},
	{layers.LinkTypeNull, "00000002", true},
	{layers.LinkTypeNull, "06000000", false},
	{layers.LinkTypeLoop, "00000002", true},
	{layers.LinkTypeEthernet, macs + "0800", true},
	{layers.LinkTypeEthernet, macs + "0806", false},
	{layers.LinkTypeEthernet, macs + "88a8 0001 8100 0002 0800", true},
	{layers.LinkTypeEthernet, macs + "8100 0002 8847 00010040 00011140", true},
	{layers.LinkTypeEthernet, macs + "8847 00010140 10", false},
	{layers.LinkTypeLinuxSLL, "0000 0001 0006 0200000000010000 0800", true},
	{layers.LinkTypeFRelay, "1861 03cc", true},
	{layers.LinkTypeFRelay, "1861 0800", true},
	{layers.LinkTypeFRelay, "1861 0308", false},
}

func linkFrame(t testing.TB, header string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(header, " ", ""))
	must(t, err)
	return slices.Concat(b, datagram, []byte("padding"))
}

// pcapng returns a file in which each frame has an interface of its own.
func pcapng(t testing.TB, types []layers.LinkType, frames [][]byte) []byte {
	var file bytes.Buffer
	w, err := pcapgo.NewNgWriter(&file, layers.LinkTypeEthernet)
	must(t, err)
	for i, b := range frames {
		id, err := w.AddInterface(pcapgo.NgInterface{LinkType: types[i]})
		must(t, err)
		info := gopacket.CaptureInfo{Timestamp: time.Unix(int64(i), 1), CaptureLength: len(b), Length: len(b), InterfaceIndex: id}
		must(t, w.WritePacket(info, b))
	}
	must(t, w.Flush())
	return file.Bytes()
}

func everyLink(t testing.TB) []byte {
	var (
		types  []layers.LinkType
		frames [][]byte
	)
	for _, l := range links {
		types, frames = append(types, l.link), append(frames, linkFrame(t, l.header))
	}
	return pcapng(t, types, frames)
}

func TestLinkLayersCutAnywhere(t *testing.T) {
	for _, l := range links {
		whole := linkFrame(t, l.header)
		start := bytes.Index(whole, datagram)
		for n := range len(whole) + 1 {
			var want []pcap.Frame
			if l.ipv4 && n > start {
				want = []pcap.Frame{{1, datagram[:min(n-start, len(datagram))]}}
			}
			got, err := readAll(pcapng(t, []layers.LinkType{l.link}, [][]byte{whole[:n]}))
			if err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%d bytes of %v %q: got %v, %v; want %v", n, l.link, l.header, got, err, want)
			}
		}
	}
}

func TestTruncatedFileIsAnError(t *testing.T) {
	const fileHeader, frameHeader = 24, 16
	file, frame := written(t), frameHeader+len(datagram)
	for n := range file {
		got, err := readAll(file[:n])
		whole := n >= fileHeader && (n-fileHeader)%frame == 0
		if len(got) != max(n-fileHeader, 0)/frame || (err == nil) != whole {
			t.Errorf("%d bytes: %d frames, %v", n, len(got), err)
		}
	}
}

func TestUnreadableFiles(t *testing.T) {
	for want, file := range map[string][]byte{
		"not a pcap or pcapng file":               []byte("version: 1\ndomains: [{network: nsfnet}]\n"),
		"frame 1: link type 105 is not supported": pcapng(t, []layers.LinkType{layers.LinkTypeIEEE802_11}, [][]byte{datagram}),
	} {
		if _, err := readAll(file); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestWriteErrors(t *testing.T) {
	r, closed := io.Pipe()
	must(t, r.Close())
	if _, err := pcap.NewWriter(closed); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v from a closed pipe", err)
	}
	w, err := pcap.NewWriter(io.Discard)
	must(t, err)
	for _, at := range []time.Duration{-1, 1 << 32 * time.Second} {
		if w.Write(at, datagram) == nil {
			t.Errorf("the time %v was accepted", at)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(written(f))
	f.Add(everyLink(f))
	f.Fuzz(func(t *testing.T, file []byte) {
		frames, _ := readAll(file)
		for _, frame := range frames {
			if frame.Datagram[0]>>4 != 4 {
				t.Fatalf("%x is not IPv4", frame.Datagram)
			}
		}
	})
}
