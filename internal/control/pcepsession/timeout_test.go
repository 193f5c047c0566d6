package pcepsession_test

import (
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
)

// link carries segments between a client and a server. The server's requests wait for its processor.
type link struct {
	client, server *node
	delay, backlog time.Duration
}

func (l *link) run(d time.Duration) {
	for end := l.client.env.Now() + d; l.client.env.Now() < end; {
		now := l.client.env.Now() + 10*time.Millisecond
		l.client.env.Advance(now)
		l.server.env.Advance(now)
		l.carry(l.client, l.server, l.backlog)
		l.carry(l.server, l.client, 0)
	}
}

func (l *link) carry(from, to *node, backlog time.Duration) {
	for _, p := range from.env.Sent() {
		to.env.After(l.delay, func() {
			h, payload, err := ipv4.Parse(p.Datagram)
			to.must(err)
			act, err := to.Accept(h, payload)
			to.must(err)
			if act != nil {
				to.env.After(backlog, act)
			}
		})
	}
}

func TestAServerWithALongQueueIsWaitedFor(t *testing.T) {
	client, server := connected(t)
	answers := client.ask(time.Second, 5)
	(&link{client: client, server: server, backlog: time.Minute}).run(2 * time.Minute)
	expectAnswers(t, answers, "[5]")
	if server.served != 1 {
		t.Errorf("the request was served %d times", server.served)
	}
}

func TestADistantServerIsWaitedForInTheEnd(t *testing.T) {
	client, server := connected(t)
	l := &link{client: client, server: server, delay: 3 * time.Second}
	var answers *[]string
	for range 6 {
		answers = client.ask(time.Second, 5)
		l.run(time.Minute)
	}
	expectAnswers(t, answers, "[5]")
}

func TestADeadServerIsAlwaysGivenUpOnTime(t *testing.T) {
	client, _ := connected(t)
	for range 4 {
		answers := client.ask(time.Second, 5)
		client.env.Advance(client.env.Now() + time.Second)
		expectAnswers(t, answers, "[]")
	}
}
