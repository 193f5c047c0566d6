package tshark_test

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/tshark"
)

// hello returns an RSVP Hello whose only object claims the given length; 12 is right.
func hello(objectLen byte) []byte {
	b := []byte{0x10, 20, 0, 0, 1, 0, 0, 20, 0, objectLen, 22, 1, 0, 0, 0, 7, 0, 0, 0, 0}
	binary.BigEndian.PutUint16(b[2:], ipv4.Checksum(b))
	return ipv4.Header{Src: 0xC0000201, Dst: 0xC0000202, Protocol: ipv4.RSVP, TTL: 1}.Datagram(b)
}

func flipped(b []byte, at int) []byte {
	b[at] ^= 1
	return b
}

// complaints keeps the errors of a test instead of failing it.
type complaints struct {
	testing.TB
	said []string
}

func (c *complaints) Errorf(format string, args ...any) {
	c.said = append(c.said, fmt.Sprintf(format, args...))
}

func TestCheck(t *testing.T) {
	for _, tc := range []struct {
		name   string
		frames [][]byte
		want   string
	}{
		{"sound", [][]byte{hello(12)}, ""},
		{"empty", nil, "no frames"},
		{"object of length 0", [][]byte{hello(12), hello(0)}, "the first is frame 2"},
		{"IP checksum", [][]byte{flipped(hello(12), 10)}, "the first is frame 1"},
		{"RSVP checksum", [][]byte{hello(12), flipped(hello(12), 22)}, "corrects frame 2"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			t.Parallel()
			testenv.LongUnless(t, tc.name == "RSVP checksum")
			c := &complaints{TB: t}
			tshark.Check(c, tshark.File(t, tc.frames...))
			if got := strings.Join(c.said, "\n"); !strings.Contains(got, tc.want) || (got == "") != (tc.want == "") {
				t.Errorf("Check said %q, want %q", got, tc.want)
			}
		})
	}
}

func TestFields(t *testing.T) {
	file := tshark.File(t, hello(12), hello(12), hello(12))
	got := tshark.Fields(t, file, "frame.number != 2", "frame.number", "ip.addr", "tcp.port")
	want := [][]string{{"1", "192.0.2.1,192.0.2.2", ""}, {"3", "192.0.2.1,192.0.2.2", ""}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
