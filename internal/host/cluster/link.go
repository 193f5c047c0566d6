package cluster

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	// A fragment holds its sequence number and the number of fragments received (8 bytes each), a byte
	// that is 1 on the last fragment of a message, and then data.
	fragmentHeaderLen = 17
	maxFragmentLen    = 256 << 10
	// window is how many bytes may be unacknowledged before WaitForRoom blocks.
	window = 16 << 20
	// retransmitBurst is how many bytes are sent again at once.
	retransmitBurst = 1 << 20

	ackEvery    = 80 * time.Millisecond
	resendAfter = 250 * time.Millisecond
	// maxBackoff is how often resendAfter may double. Copies do not help a peer that is merely slow.
	maxBackoff = 2
)

// Link carries values between two processes, in order and without loss, though
// NATS itself delivers at most once and may restart.
type Link[Out, In any] struct {
	conn         *nats.Conn
	subject      string
	fragmentLen  int
	subscription *nats.Subscription
	closed       chan struct{}

	mu         sync.Mutex
	room       sync.Cond
	encoder    *gob.Encoder
	encoded    bytes.Buffer
	unacked    [][]byte
	unackedLen int
	// sent and accepted count fragments.
	sent, accepted uint64

	ackOwed     bool
	quiet       bool      // nothing has been sent for an acknowledgement to ride on
	progressAt  time.Time // when unacked last got shorter or was sent again
	heard       time.Time // when a fragment last came
	backoff     int
	peerSilence time.Duration
	closeOnce   sync.Once
}

// NewLink sends on one subject and listens on another. Receive is called with
// one value at a time, or with the error that makes the link useless.
func NewLink[Out, In any](conn *nats.Conn, out, in string, receive func(In, error)) (*Link[Out, In], error) {
	l := &Link[Out, In]{conn: conn, subject: out, closed: make(chan struct{}), heard: time.Now()}
	l.fragmentLen = max(min(maxFragmentLen, int(conn.MaxPayload())-fragmentHeaderLen), 1)
	l.room.L = &l.mu
	l.encoder = gob.NewEncoder(&l.encoded)
	var message bytes.Buffer
	decoder := gob.NewDecoder(&message)
	var err error
	l.subscription, err = conn.Subscribe(in, func(m *nats.Msg) {
		if len(m.Data) < fragmentHeaderLen || !l.accept(m.Data) {
			return
		}
		message.Write(m.Data[fragmentHeaderLen:])
		if m.Data[fragmentHeaderLen-1] == 1 {
			var value In
			err := decoder.Decode(&value)
			receive(value, err)
		}
	})
	if err != nil {
		return nil, fmt.Errorf("cannot subscribe to NATS: %w", err)
	}
	go l.runTimers()
	return l, nil
}

// Send does not wait for the other end. It panics if the value is one that gob cannot encode.
func (l *Link[Out, In]) Send(value Out) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if err := l.encoder.Encode(value); err != nil {
		panic(err)
	}
	if len(l.unacked) == 0 {
		l.progressAt = time.Now()
		l.backoff = 0
	}
	for l.encoded.Len() > 0 {
		l.sent++
		data := l.encoded.Next(l.fragmentLen)
		fragment := slices.Concat(make([]byte, fragmentHeaderLen), data)
		binary.BigEndian.PutUint64(fragment, l.sent)
		if l.encoded.Len() == 0 {
			fragment[fragmentHeaderLen-1] = 1
		}
		l.unacked = append(l.unacked, fragment)
		l.unackedLen += len(fragment)
		l.publish(fragment)
	}
}

func (l *Link[Out, In]) publish(fragment []byte) {
	binary.BigEndian.PutUint64(fragment[8:], l.accepted)
	l.ackOwed, l.quiet = false, false
	_ = l.conn.Publish(l.subject, fragment) // A lost fragment is sent again.
}

// accept processes a fragment's acknowledgement, and reports whether its data is the next in sequence.
func (l *Link[Out, In]) accept(fragment []byte) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.heard = time.Now()
	l.peerSilence = 0
	number, acked := binary.BigEndian.Uint64(fragment), binary.BigEndian.Uint64(fragment[8:])
	for len(l.unacked) > 0 && binary.BigEndian.Uint64(l.unacked[0]) <= acked {
		l.unackedLen -= len(l.unacked[0])
		l.unacked = l.unacked[1:]
		l.progressAt = l.heard
		l.backoff = 0
		l.room.Broadcast()
	}
	l.ackOwed = l.ackOwed || number != 0
	if number != l.accepted+1 {
		return false
	}
	l.accepted++
	return true
}

// runTimers retransmits what is unacknowledged (go-back-N), sends the acknowledgements that could not
// be piggybacked, and measures the peer's silence.
func (l *Link[Out, In]) runTimers() {
	ticker := time.NewTicker(ackEvery)
	defer ticker.Stop()
	for last := time.Now(); ; {
		select {
		case <-l.closed:
			return
		case <-ticker.C:
		}
		unread, _, _ := l.subscription.Pending() // Pending fails only once the link is closed.
		listening := unread == 0 && l.conn.IsConnected()
		l.mu.Lock()
		if listening {
			// A longer gap between ticks means that this process was not running.
			l.peerSilence += min(time.Since(last), resendAfter)
		}
		last = time.Now()
		if time.Since(l.progressAt) > resendAfter<<l.backoff {
			l.progressAt = time.Now()
			l.backoff = min(l.backoff+1, maxBackoff)
			for i, size := 0, 0; i < len(l.unacked) && size < retransmitBurst; i++ {
				l.publish(l.unacked[i])
				size += len(l.unacked[i])
			}
		}
		if l.ackOwed && l.quiet {
			l.publish(make([]byte, fragmentHeaderLen))
		}
		l.quiet = true
		l.mu.Unlock()
	}
}

// WaitForRoom blocks while the other end is far behind, or until the link is closed.
func (l *Link[Out, In]) WaitForRoom() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for l.unackedLen > window {
		select {
		case <-l.closed:
			return
		default:
			l.room.Wait()
		}
	}
}

// Silence is how long it is since anything came from the other end.
func (l *Link[Out, In]) Silence() time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	return time.Since(l.heard)
}

// PeerSilence is the part of Silence that is due to the other end. It leaves out the time for which
// this end was frozen, busy, or cut off from NATS.
func (l *Link[Out, In]) PeerSilence() time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.peerSilence
}

// Close stops the link. What is unacknowledged may be lost.
func (l *Link[Out, In]) Close() {
	l.closeOnce.Do(func() {
		_ = l.subscription.Unsubscribe() // This fails only if the connection is already closed.
		l.mu.Lock()
		defer l.mu.Unlock()
		close(l.closed)
		l.room.Broadcast()
	})
}
