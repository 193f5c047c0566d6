package pcap

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

// Frame is one IPv4 datagram of a capture, without its link-layer header or padding.
type Frame struct {
	At       time.Duration // since the Unix epoch; 0 if the file does not say
	Datagram []byte
}

// Read yields the IPv4 datagrams of a pcap or pcapng stream and skips its
// other frames. The caller may keep them. An error ends the sequence.
func Read(r io.Reader) iter.Seq2[Frame, error] {
	return func(yield func(Frame, error) bool) {
		for frame, err := range ReadAll(r) {
			if (err != nil || frame.Datagram != nil) && !yield(frame, err) {
				return
			}
		}
	}
}

// ReadAll is Read, but yields the other frames too, with a nil Datagram.
func ReadAll(r io.Reader) iter.Seq2[Frame, error] {
	return func(yield func(Frame, error) bool) {
		file, err := open(r)
		if err != nil {
			yield(Frame{}, fmt.Errorf("capture: not a pcap or pcapng file (%w); save it as one from Wireshark, or with run --pcap", err))
			return
		}
		for number := 1; ; number++ {
			frame, err := next(file)
			switch {
			case errors.Is(err, io.EOF):
				return
			case err != nil:
				yield(Frame{}, fmt.Errorf("capture: frame %d: %w", number, err))
				return
			case !yield(frame, nil):
				return
			}
		}
	}
}

// source is a reader of either file format.
type source interface {
	gopacket.PacketDataSource
	LinkType() layers.LinkType
}

const pcapngMagic = "\n\r\r\n"

func open(r io.Reader) (source, error) {
	buffered := bufio.NewReader(r)
	magic, err := buffered.Peek(len(pcapngMagic))
	if err != nil {
		return nil, err
	}
	if string(magic) == pcapngMagic {
		return pcapgo.NewNgReader(buffered, pcapgo.NgReaderOptions{WantMixedLinkType: true})
	}
	return pcapgo.NewReader(buffered)
}

// next reads one frame. Its Datagram is nil if it does not carry IPv4.
func next(file source) (Frame, error) {
	data, info, err := file.ReadPacketData()
	if errors.Is(err, io.EOF) && info.CaptureLength > 0 {
		err = io.ErrUnexpectedEOF // the file ends between a frame's header and its data
	}
	if err != nil {
		return Frame{}, err
	}
	link := file.LinkType()
	if len(info.AncillaryData) > 0 { // A pcapng file gives each interface its own link type.
		link = info.AncillaryData[0].(layers.LinkType)
	}
	payload, err := unwrap(link, data)
	frame := Frame{Datagram: datagram(payload)}
	if !info.Timestamp.IsZero() {
		frame.At = time.Duration(info.Timestamp.UnixNano())
	}
	return frame, err
}
