package runner

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/wire/pcap"
)

// recorder writes a frame for each message, as it is sent.
type recorder struct {
	writer *pcap.Writer
	last   time.Duration
	err    error
}

func (r *recorder) record(e event.Event) {
	if r != nil && r.err == nil {
		r.last = max(r.last, e.At) // live nodes report a little out of step
		r.err = r.writer.Write(r.last, e.Datagram)
	}
}
