package lsa

import "github.com/roadmlab/roadmlab/internal/wire/ospf"

// requestList holds the LSAs to be fetched from a neighbour, one packet's
// worth at a time (RFC 2328 §10.9).
type requestList struct {
	wanted map[ospf.Key]ospf.Header
	// order may still hold keys that are no longer wanted, but its first key is always wanted.
	order []ospf.Key
	// asked counts the keys at the start of order that the outstanding request covers.
	asked int
	// timeouts counts the requests in a row that have gone unanswered.
	timeouts int
}

func (l *requestList) add(h ospf.Header) {
	if l.wanted == nil {
		l.wanted = map[ospf.Key]ospf.Header{}
	}
	if _, ok := l.wanted[h.Key]; !ok {
		l.order = append(l.order, h.Key)
	}
	l.wanted[h.Key] = h
}

func (l *requestList) has(key ospf.Key) bool {
	_, ok := l.wanted[key]
	return ok
}

func (l *requestList) remove(key ospf.Key) {
	delete(l.wanted, key)
	l.timeouts = 0
	for len(l.order) > 0 && !l.has(l.order[0]) {
		l.order = l.order[1:]
		l.asked = max(l.asked-1, 0)
	}
}

func (l *requestList) empty() bool { return len(l.order) == 0 }

func (l *requestList) due() bool { return l.asked == 0 && !l.empty() }

// ask appends the keys for the next request.
func (l *requestList) ask(keys []ospf.Key) []ospf.Key {
	for ; l.asked < len(l.order) && len(keys) < ospf.MaxRequests; l.asked++ {
		if key := l.order[l.asked]; l.has(key) {
			keys = append(keys, key)
		}
	}
	return keys
}

func (n *neighbour) sendRequest() {
	r := n.router
	r.out.Requests = n.requests.ask(r.out.Requests[:0])
	r.send(n.link.Port, ospf.TypeRequest)
	n.requestTimer.Start(n.interval(n.requests.timeouts))
}

func (n *neighbour) requestUnanswered() {
	n.requests.asked = 0
	n.requests.timeouts++
	n.router.scheduleFlush()
}

// receiveRequest follows RFC 2328 §10.7.
func (n *neighbour) receiveRequest(keys []ospf.Key) {
	for _, key := range keys {
		s, e := n.router.db.find(key)
		if e == nil {
			n.startExchange() // BadLSReq
			return
		}
		n.replies = append(n.replies, s)
	}
	n.router.scheduleFlush()
}

// satisfyRequest takes an LSA off the request list if h is at least as recent as the instance wanted. It
// reports whether the neighbour is known to have h or a newer instance.
func (n *neighbour) satisfyRequest(h *ospf.Header) (hasIt bool) {
	if n.requests.empty() {
		return false
	}
	wanted, ok := n.requests.wanted[h.Key]
	if !ok {
		return false
	}
	order := h.Compare(wanted)
	if order >= 0 {
		n.requests.remove(h.Key)
		n.checkLoaded()
		n.router.scheduleFlush()
	}
	return order <= 0
}

func (n *neighbour) checkLoaded() {
	if n.state == loading && n.requests.empty() {
		n.requests = requestList{}
		n.requestTimer.Stop()
		n.enter(full)
	}
}
