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
	// A piece is its number and the number of pieces received (8 bytes each),
	// a byte that is 1 on the last piece of a message, and then data.
	pieceHeaderLen = 17
	maxPieceLen    = 256 << 10
	// window is how much may be unacknowledged before WaitForRoom blocks, and resent how much is sent again at once.
	window = 16 << 20
	resent = 1 << 20

	ackEvery    = 80 * time.Millisecond
	resendAfter = 250 * time.Millisecond
	// maxBackoff is how often that doubles: an end that is merely slow is not helped by copies.
	maxBackoff = 2
)

// Link carries values between two processes, in order and without loss, though
// NATS itself delivers at most once and may restart.
type Link[Out, In any] struct {
	conn         *nats.Conn
	subject      string
	pieceLen     int
	subscription *nats.Subscription
	closed       chan struct{}

	mu           sync.Mutex
	room         sync.Cond
	encoder      *gob.Encoder
	encoded      bytes.Buffer
	unacked      [][]byte
	unackedLen   int
	sent, taken  uint64 // pieces
	ackOwed      bool
	quiet        bool      // nothing has been sent for an acknowledgement to ride on
	moved, heard time.Time // when unacked last got shorter or was sent again; when a piece last came
	backoff      int
	neglect      time.Duration
	closeOnce    sync.Once
}

// NewLink sends on one subject and listens on another. Receive is called with
// one value at a time, or with the error that makes the link useless.
func NewLink[Out, In any](conn *nats.Conn, out, in string, receive func(In, error)) (*Link[Out, In], error) {
	l := &Link[Out, In]{conn: conn, subject: out, closed: make(chan struct{}), heard: time.Now()}
	l.pieceLen = max(min(maxPieceLen, int(conn.MaxPayload())-pieceHeaderLen), 1)
	l.room.L, l.encoder = &l.mu, gob.NewEncoder(&l.encoded)
	var message bytes.Buffer
	decoder := gob.NewDecoder(&message)
	var err error
	l.subscription, err = conn.Subscribe(in, func(m *nats.Msg) {
		if len(m.Data) < pieceHeaderLen || !l.take(m.Data) {
			return
		}
		message.Write(m.Data[pieceHeaderLen:])
		if m.Data[pieceHeaderLen-1] == 1 {
			var value In
			err := decoder.Decode(&value)
			receive(value, err)
		}
	})
	if err != nil {
		return nil, fmt.Errorf("cannot subscribe to NATS: %w", err)
	}
	go l.mend()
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
		l.moved, l.backoff = time.Now(), 0
	}
	for l.encoded.Len() > 0 {
		l.sent++
		data := l.encoded.Next(l.pieceLen)
		piece := slices.Concat(make([]byte, pieceHeaderLen), data)
		binary.BigEndian.PutUint64(piece, l.sent)
		if l.encoded.Len() == 0 {
			piece[pieceHeaderLen-1] = 1
		}
		l.unacked, l.unackedLen = append(l.unacked, piece), l.unackedLen+len(piece)
		l.publish(piece)
	}
}

func (l *Link[Out, In]) publish(piece []byte) {
	binary.BigEndian.PutUint64(piece[8:], l.taken)
	l.ackOwed, l.quiet = false, false
	_ = l.conn.Publish(l.subject, piece) // one that is lost is sent again
}

// take notes a piece's acknowledgement, and reports whether its data is the next due.
func (l *Link[Out, In]) take(piece []byte) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.heard, l.neglect = time.Now(), 0
	number, acked := binary.BigEndian.Uint64(piece), binary.BigEndian.Uint64(piece[8:])
	for len(l.unacked) > 0 && binary.BigEndian.Uint64(l.unacked[0]) <= acked {
		l.unackedLen -= len(l.unacked[0])
		l.unacked, l.moved, l.backoff = l.unacked[1:], l.heard, 0
		l.room.Broadcast()
	}
	l.ackOwed = l.ackOwed || number != 0
	if number != l.taken+1 {
		return false
	}
	l.taken++
	return true
}

// mend sends acknowledgements that found nothing to ride on, and goes back over what got none.
func (l *Link[Out, In]) mend() {
	ticker := time.NewTicker(ackEvery)
	defer ticker.Stop()
	for last := time.Now(); ; {
		select {
		case <-l.closed:
			return
		case <-ticker.C:
		}
		unread, _, _ := l.subscription.Pending() // it fails only once the link is closed
		listening := unread == 0 && l.conn.IsConnected()
		l.mu.Lock()
		if listening {
			l.neglect += min(time.Since(last), resendAfter) // for any longer, this process was not running
		}
		last = time.Now()
		if time.Since(l.moved) > resendAfter<<l.backoff {
			l.moved, l.backoff = time.Now(), min(l.backoff+1, maxBackoff)
			for i, size := 0, 0; i < len(l.unacked) && size < resent; i++ {
				l.publish(l.unacked[i])
				size += len(l.unacked[i])
			}
		}
		if l.ackOwed && l.quiet {
			l.publish(make([]byte, pieceHeaderLen))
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

// PeerSilence is the part of the silence that the other end is to blame for. It
// leaves out the time for which this end was frozen, busy, or cut off from NATS.
func (l *Link[Out, In]) PeerSilence() time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.neglect
}

// Close stops the link. What is unacknowledged may be lost.
func (l *Link[Out, In]) Close() {
	l.closeOnce.Do(func() {
		_ = l.subscription.Unsubscribe() // it fails only if the connection is closed already
		l.mu.Lock()
		defer l.mu.Unlock()
		close(l.closed)
		l.room.Broadcast()
	})
}
