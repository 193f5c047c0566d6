package decode_test

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/render/decode"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// take counts datagrams by way of a pcapng file.
func take(datagrams ...[]byte) *decode.Counts {
	var file bytes.Buffer
	w := must(pcapgo.NewNgWriter(&file, layers.LinkTypeRaw))
	for _, d := range datagrams {
		must(0, w.WritePacket(gopacket.CaptureInfo{CaptureLength: len(d), Length: len(d)}, d))
	}
	must(0, w.Flush())
	return must(decode.Count(&file))
}

func segment(port uint16, seq uint32, data ...byte) []byte {
	return ipv4.Header{Src: 1, Dst: 2, Protocol: ipv4.TCP}.Datagram(ipv4.Segment{SrcPort: 999, DstPort: port, Seq: seq}.Append(nil, 1, 2, data))
}

func TestOurCaptureGivesTheOverheadOfItsRun(t *testing.T) {
	var pcap bytes.Buffer
	sc := must(roadmlab.Load("tiny", "control.rsvp.bundling=true", "routing.interdomain=E2E"))
	o := must(roadmlab.Run(t.Context(), sc, roadmlab.Options{Engine: "virtual", Capture: &pcap})).Overhead
	c := must(decode.Count(&pcap))
	if c.Volume != o.Volume || c.Frames != o.Messages || c.BadChecksums > 0 || !maps.Equal(c.ByType, o.ByType) || !maps.Equal(c.ByProtocol, o.ByProtocol) || len(o.ByProtocol) != 3 {
		t.Errorf("the capture has %+v, and the run %+v", c, o.ByType)
	}
}

func TestRoutersCapturesGiveTsharksCounts(t *testing.T) {
	manifest := string(must(os.ReadFile(testenv.Shared(t, "captures/MANIFEST.tsv"))))
	for _, line := range strings.Split(strings.TrimSpace(manifest), "\n")[1:] {
		fields := strings.Split(line, "\t")
		c := must(decode.Count(bytes.NewReader(must(os.ReadFile(testenv.Shared(t, "captures/"+fields[0]))))))
		var got []string
		for kind, v := range c.ByType {
			got = append(got, fmt.Sprintf("%s=%d", strings.Replace(kind, ".", "-", 1), v.Messages))
		}
		want := strings.Fields(strings.ToLower(fields[6]))
		slices.Sort(want)
		slices.Sort(got)
		if !slices.Equal(got, want) || fmt.Sprint(c.Frames) != fields[5] || (c.BadChecksums > 0) != strings.Contains(fields[8], "WRONG") {
			t.Errorf("%s has %+v, not %v", fields[0], c, want)
		}
	}
}

func TestPCEPMessagesNeedNotMatchSegments(t *testing.T) {
	keepalive, closing, initiate := []byte{0x20, 2, 0, 4}, []byte{0x20, 7, 0, 12, 15, 0x10, 0, 8, 0, 0, 0, 1}, []byte{0x20, 12, 0, 4}
	stream := slices.Concat(keepalive, closing, keepalive, initiate)
	for cut := range len(stream) + 1 {
		c := take(segment(pcep.Port, 7, stream[:cut]...), segment(pcep.Port, 7+uint32(cut), stream[cut:]...))
		bare := cut == 0 || cut == len(stream)
		if c.ByType["pcep.keepalive"].Messages != 2 || c.ByType["pcep.close"].Messages != 1 || c.ByType["pcep.other"].Messages != 1 ||
			c.Bytes+c.BareTCP.Bytes != int64(2*40+len(stream)) || (c.BareTCP.Messages == 1) != bare {
			t.Errorf("cut at %d: %+v", cut, c)
		}
	}
	c := take(segment(pcep.Port, 0, closing[:6]...), segment(pcep.Port, 500, keepalive...), segment(pcep.Port, 504, closing[:2]...))
	if c.Messages != 1 || c.Malformed != (result.Volume{Messages: 2, Bytes: 46 + 42}) {
		t.Errorf("with a segment missing, and the last: %+v", c)
	}
}

func TestWhatIsNoMessageIsCountedApart(t *testing.T) {
	rsvp := func(b ...byte) []byte { return ipv4.Header{Protocol: ipv4.RSVP}.Datagram(b) }
	hello := rsvp(0x10, 20, 0, 0, 1, 0, 0, 12, 0, 4, 22, 1)
	fragment := slices.Clone(hello)
	fragment[7] = 1
	c := take(hello, fragment,
		hello[:30], rsvp(0x10, 20, 0, 0, 1, 0, 0, 12, 0, 0, 22, 1), ipv4.Header{Protocol: ipv4.OSPF}.Datagram([]byte{2, 1}), segment(pcep.Port, 0, []byte("GET /")...),
		segment(80, 0, 0x20, 2, 0, 4), ipv4.Header{Protocol: 17}.Datagram(nil), []byte{0x60, 0, 0, 0})
	if c.Frames != 9 || c.Messages != 1 || c.Fragments.Messages != 1 || c.Malformed.Messages != 4 || c.OtherFrames != 3 {
		t.Errorf("%+v", c)
	}
}

func FuzzTake(f *testing.F) {
	f.Add(segment(pcep.Port, 0, 0x20, 2, 0, 4))
	f.Add(ipv4.Header{Protocol: ipv4.RSVP}.Datagram([]byte{0x10, 12, 0, 0, 1, 0, 0, 8}))
	f.Add(ipv4.Header{Protocol: ipv4.OSPF}.Datagram(append([]byte{2, 1, 0, 24}, make([]byte, 20)...)))
	f.Fuzz(func(t *testing.T, datagram []byte) {
		c := take(datagram)
		if counted := c.Bytes + c.Malformed.Bytes + c.Fragments.Bytes + c.BareTCP.Bytes; counted > int64(len(datagram)) || (counted == 0) != (c.OtherFrames == 1) {
			t.Errorf("of %d bytes: %+v", len(datagram), c)
		}
	})
}
