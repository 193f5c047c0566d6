package pcepsession

import (
	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
)

// This file tells a slow server from a dead one. Half-way through a request's time-out the client sends a
// Keepalive, which a server answers ahead of its queue. If the server is heard in the second half, it has
// the request, and gets twice as long again.

// maxDoublings bounds both the extensions of one request and the growth of a server's time-outs.
const maxDoublings = 12

// slowness is what a client has learnt of a server that is too far away to answer even a Keepalive in time.
type slowness struct {
	// doublings is how often the time-out of each request to it is doubled.
	doublings int
	// timedOut is set from a time-out until the server is next heard.
	timedOut bool
}

// await starts a request's time-out.
func (e *Endpoint) await(c *pendingRequest) {
	c.timer = e.env.After(c.wait/2, func() {
		halfway := e.env.Now()
		// A Keepalive that is still unanswered serves this request too.
		if s := c.session; s.up && s.heardAt >= s.probedAt {
			s.probedAt = halfway
			e.send(s, pcep.Message{Type: pcep.Keepalive})
		}
		c.timer = e.env.After(c.wait-c.wait/2, func() {
			if c.session.heardAt < halfway || c.extensions == maxDoublings {
				e.giveUp(c)
				return
			}
			c.extensions++
			c.wait *= 2
			e.await(c)
		})
	})
}

func (e *Endpoint) giveUp(c *pendingRequest) {
	server := c.session.peer
	e.slowness[server] = slowness{doublings: e.slowness[server].doublings, timedOut: true}
	c.withdraw()
	e.reset(c.session)
	c.done(nil)
}

// noteLateSegment backs off when a server is heard on a session that a time-out has ended. A dead server
// sends nothing, so it is always given up as quickly as the first time.
func (e *Endpoint) noteLateSegment(server ipv4.Addr) {
	if s := e.slowness[server]; s.timedOut {
		e.slowness[server] = slowness{doublings: min(s.doublings+1, maxDoublings)}
	}
}

// noteReply undoes one doubling if the reply would have come in good time without it.
func (e *Endpoint) noteReply(c *pendingRequest) {
	server := c.session.peer
	if s := e.slowness[server]; s.doublings > 0 && c.extensions == 0 && e.env.Now()-c.sentAt < c.wait/4 {
		e.slowness[server] = slowness{doublings: s.doublings - 1}
	}
}
