package lab

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/wire/pcap"
)

const (
	// heartbeat shows a client, and any proxy on the way, that a quiet stream is alive.
	heartbeat = 15 * time.Second
	// missedTrailer ends a capture that fell behind, with the number of packets that it missed.
	missedTrailer = "Missed-Packets"
)

type packet struct {
	at       time.Duration
	datagram []byte
}

// stream sends what comes into a feed, until send reports false, the client goes or the lab closes.
// Send is given the items, the position of the first, and how many before that were missed.
func stream[T any](l *Lab, w http.ResponseWriter, r *http.Request, f *feed[T], from uint64, send func(items []T, first, missed uint64) bool) {
	ticker := time.NewTicker(heartbeat)
	defer ticker.Stop()
	for {
		last := l.closed.Err() != nil
		items, first, more := f.read(from)
		wanted := send(items, first, first-from)
		_, err := w.Write(nil) // An empty write renews the deadline, which the end of the stream needs too.
		if err != nil || http.NewResponseController(w).Flush() != nil || !wanted || last {
			return
		}
		from = first + uint64(len(items))
		select {
		case <-more:
		case <-ticker.C:
		case <-l.closed.Done():
		case <-r.Context().Done():
			return
		}
	}
}

// EventQuery selects events.
type EventQuery struct {
	Last int // how many recent events to begin with
	// Follow keeps the stream open for new events.
	Follow bool
	// Messages includes the named connections' RSVP and PCEP messages.
	Messages bool
	// Connection, if set, leaves out the events of other connections.
	Connection string
}

// DefaultLast is an EventQuery's Last where a request gives none.
const DefaultLast = 20

func readEventQuery(r *http.Request) (q EventQuery, err error) {
	query := r.URL.Query()
	q.Last, q.Connection = DefaultLast, cleanID(query.Get("connection"))
	if query.Has("last") {
		q.Last, err = strconv.Atoi(query.Get("last"))
		if err != nil || q.Last < 0 {
			return q, refuse(http.StatusBadRequest, "last cannot be %s; give a whole number from 0", input.Quote(query.Get("last")))
		}
	}
	q.Follow, err = flag(query, "follow")
	if err == nil {
		q.Messages, err = flag(query, "messages")
	}
	return q, err
}

func (q EventQuery) selects(e Event) bool {
	return q.Connection == "" || e.Connection == "" || e.Connection == q.Connection
}

// start returns the position at which a stream begins: after the last event that a returning client has seen, or else
// q.Last events from the end.
func (q EventQuery) start(r *http.Request, f *feed[Event]) uint64 {
	if seen, err := strconv.ParseUint(r.Header.Get("Last-Event-ID"), 10, 63); err == nil && seen < f.end() {
		return seen + 1
	}
	kept, first, _ := f.read(0)
	for i, e := range slices.Backward(kept) {
		if q.Last == 0 {
			return first + uint64(i) + 1
		}
		if q.selects(e) {
			q.Last--
		}
	}
	return first
}

// events serves server-sent events.
func (l *Lab) events(w http.ResponseWriter, r *http.Request) error {
	q, err := readEventQuery(r)
	if err != nil {
		return err
	}
	if q.Connection != "" && !q.Follow { // a connection that is followed need not exist yet
		if _, err := ask(r.Context(), l, func(s *session, reply func(Connection)) error { return s.connection(q.Connection, reply) }); err != nil {
			return err
		}
	}
	f := &l.session.events
	if q.Messages {
		f = &l.session.eventsAndMessages
	}
	w.Header().Set("Content-Type", "text/event-stream")
	send := func(position uint64, e Event) {
		data, _ := json.Marshal(e) // encoding an Event cannot fail
		fmt.Fprintf(w, "id: %d\ndata: %s\n\n", position, data)
	}
	stream(l, w, r, f, q.start(r, f), func(events []Event, first, missed uint64) bool {
		if missed > 0 {
			send(first-1, Event{TimeS: events[0].TimeS, Kind: "missed", Text: fmt.Sprintf("%d events were missed", missed)})
		}
		for i, e := range events {
			if q.selects(e) {
				send(first+uint64(i), e)
			}
		}
		if len(events) == 0 {
			fmt.Fprint(w, ":\n\n")
		}
		return q.Follow
	})
	return nil
}

// capture serves a pcap file. If the client falls behind, the file ends rather than have a gap.
func (l *Lab) capture(w http.ResponseWriter, r *http.Request) error {
	s := l.session
	s.captures.Add(1)
	defer s.captures.Add(-1)
	from := s.packets.end()
	w.Header().Set("Content-Type", "application/vnd.tcpdump.pcap")
	w.Header().Set("Trailer", missedTrailer)
	file, err := pcap.NewWriter(w)
	if err != nil {
		return err
	}
	var latest time.Duration
	stream(l, w, r, &s.packets, from, func(packets []packet, _, missed uint64) bool {
		if missed > 0 {
			w.Header().Set(missedTrailer, fmt.Sprint(missed))
			return false
		}
		for _, p := range packets {
			latest = max(latest, p.at)
			// Nodes report slightly out of order, so latest keeps the time stamps from going backwards.
			if file.Write(latest, p.datagram) != nil {
				return false
			}
		}
		return true
	})
	return nil
}
