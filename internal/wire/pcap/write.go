// Package pcap writes and reads packet captures as streams of IPv4 datagrams.
package pcap

import (
	"fmt"
	"io"
	"math"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

// Writer writes a classic pcap file of raw IP frames with nanosecond stamps.
// It does not buffer: give it a bufio.Writer for a file.
type Writer struct {
	pcap *pcapgo.Writer
}

// NewWriter writes the file header to w.
func NewWriter(w io.Writer) (*Writer, error) {
	pcap := pcapgo.NewWriterNanos(w)
	if err := pcap.WriteFileHeader(math.MaxUint16, layers.LinkTypeRaw); err != nil {
		return nil, fmt.Errorf("capture: %w", err)
	}
	return &Writer{pcap}, nil
}

// Write adds one frame, stamped with the time at after the Unix epoch.
func (w *Writer) Write(at time.Duration, datagram []byte) error {
	if at < 0 || at/time.Second > math.MaxUint32 {
		return fmt.Errorf("capture: pcap cannot hold the time %v: its stamps are unsigned 32-bit seconds", at)
	}
	info := gopacket.CaptureInfo{Timestamp: time.Unix(0, int64(at)), CaptureLength: len(datagram), Length: len(datagram)}
	if err := w.pcap.WritePacket(info, datagram); err != nil {
		return fmt.Errorf("capture: %w", err)
	}
	return nil
}
