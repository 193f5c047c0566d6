// Package tshark gives tests Wireshark's independent reading of a capture.
package tshark

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/wire/pcap"
)

// File writes the datagrams to a temporary capture, a millisecond apart, and returns its path.
func File(t testing.TB, datagrams ...[]byte) string {
	t.Helper()
	var frames bytes.Buffer
	w, err := pcap.NewWriter(&frames)
	if err != nil {
		t.Fatal(err)
	}
	for i, datagram := range datagrams {
		if err := w.Write(time.Duration(i)*time.Millisecond, datagram); err != nil {
			t.Fatal(err)
		}
	}
	file := filepath.Join(t.TempDir(), "test.pcap")
	if err := os.WriteFile(file, frames.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return file
}

// Datagrams returns the IPv4 datagrams of a capture, to compare our reading of them with Fields.
func Datagrams(t testing.TB, file string) [][]byte {
	t.Helper()
	f, err := os.Open(file)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	var datagrams [][]byte
	for frame, err := range pcap.Read(f) {
		if err != nil {
			t.Fatalf("%s: %v", file, err)
		}
		datagrams = append(datagrams, frame.Datagram)
	}
	return datagrams
}

// Check fails the test if the capture is empty, or if tshark finds a frame
// malformed, warns about one, or corrects a checksum or length in one.
// tshark does not verify the checksums of LSAs.
func Check(t testing.TB, file string) {
	t.Helper()
	const faulty = `_ws.malformed || _ws.expert.severity >= "Warning"`
	if rows := Fields(t, file, faulty, "frame.number", "_ws.expert.message"); len(rows) > 0 {
		t.Errorf("%s: tshark faults %d frames; the first is frame %s: %s", file, len(rows), rows[0][0], rows[0][1])
	}
	// A bad RSVP or OSPF checksum raises no warning: it shows only in the full dissection.
	frame := ""
	for line := range strings.Lines(run(t, file, "-V")) {
		if strings.HasPrefix(line, "Frame ") {
			frame, _, _ = strings.Cut(line, ":")
		}
		if strings.Contains(line, "[incorrect, should be") {
			t.Errorf("%s: tshark corrects %s: %s", file, strings.ToLower(frame), strings.TrimSpace(line))
			return
		}
	}
	if frame == "" {
		t.Errorf("%s: tshark finds no frames", file)
	}
}

// Fields returns a row for each frame that passes the display filter ("" for
// all), and in it a cell for each field. The cell of an absent field is empty;
// that of a repeated field has its values joined by commas.
func Fields(t testing.TB, file, filter string, fields ...string) [][]string {
	t.Helper()
	args := []string{"-Y", filter, "-T", "fields"}
	for _, field := range fields {
		args = append(args, "-e", field)
	}
	var rows [][]string
	for line := range strings.Lines(run(t, file, args...)) {
		rows = append(rows, strings.Split(strings.TrimRight(line, "\r\n"), "\t"))
	}
	return rows
}

func run(t testing.TB, file string, args ...string) string {
	t.Helper()
	common := []string{"-n", "-r", file, "-o", "ip.check_checksum:TRUE", "-o", "tcp.check_checksum:TRUE"}
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, "tshark"), append(common, args...)...)
	// The developer's Wireshark preferences must not change the verdict.
	cmd.Env = append(os.Environ(), "WIRESHARK_CONFIG_DIR="+t.TempDir())
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd, err, &stderr)
	}
	return string(out)
}
