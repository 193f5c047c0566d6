package lab

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
)

// connection is a named connection.
type connection struct {
	scenario.Connection
	// number is 0 until the connection is requested. Numbers follow the order of arrival, as a saved scenario does, so
	// that a replay breaks ties the same way.
	number uint32
	over   bool
	// answered, released and rerouted hold the replies that are waiting for those events.
	answered func(Connection)
	released []func(Connection)
	rerouted []func(moved bool)
}

func (c *connection) request() traffic.Request {
	return traffic.Request{
		Number: c.number, Name: c.ID, From: c.From, To: c.To, For: c.For, Bidirectional: c.Direction == scenario.Bidirectional,
		Service: new(c.Service),
	}
}

func (s *session) connect(ask Connect, reply func(Connection)) error {
	ends, err := s.findEnds(ask.From, ask.To)
	if err != nil {
		return err
	}
	c := &connection{answered: reply, Connection: scenario.Connection{
		From: ends[0], To: ends[1], At: s.Now(), For: time.Duration(ask.For), Direction: scenario.Bidirectional,
	}}
	if ask.Unidirectional {
		c.Direction = scenario.Unidirectional
	}
	c.Service, err = s.service(ask)
	if err != nil {
		return err
	}
	c.ID, err = s.newID(ask.ID)
	if err != nil {
		return err
	}
	s.byID[c.ID] = c
	s.offer(c)
	return nil
}

// service returns the scenario's service, with the changes that a request asks for.
func (s *session) service(ask Connect) (scenario.Service, error) {
	service := s.sc.Recovery.Service
	service.Scheme = cmp.Or(scenario.Scheme(strings.ToLower(ask.Recovery)), service.Scheme)
	service.Units = cmp.Or(ask.Units, 1)
	service.MCFP = *cmp.Or(ask.MCFP, &service.MCFP)
	switch {
	case !slices.Contains(scenario.Schemes, service.Scheme):
		return service, refuse(http.StatusBadRequest, "%s is no recovery scheme; the choices are %s", input.Quote(ask.Recovery), strings.Trim(fmt.Sprint(scenario.Schemes), "[]"))
	case service.Units < 1 || service.Units > scenario.MaxUnits:
		return service, refuse(http.StatusBadRequest, "a connection cannot have %d units; give 1 to %d", service.Units, scenario.MaxUnits)
	case service.MCFP < 0 || service.MCFP > 1:
		return service, refuse(http.StatusBadRequest, "%v is no probability; give an mcfp from 0 to 1", service.MCFP)
	}
	return service, nil
}

func (s *session) findEnds(a, b string) (ends [2]int, err error) {
	for i, name := range []string{a, b} {
		ends[i], err = s.findNode(name)
		if err != nil {
			return ends, err
		}
	}
	if ends[0] == ends[1] {
		err = refuse(http.StatusBadRequest, "both ends are %s; choose two different nodes", input.Quote(s.label(ends[0])))
	}
	return ends, err
}

func (s *session) findNode(name string) (int, error) {
	node, err := s.nodes.Find(name)
	if err != nil {
		err = refuse(http.StatusNotFound, "%v", err)
	}
	return node, err
}

// cleanID spells an id as a scenario file would read it.
func cleanID(id string) string { return strings.TrimSpace(norm.NFC.String(id)) }

func (s *session) newID(wanted string) (string, error) {
	const longest = 200 // the same limit as in a scenario
	if wanted == "" {
		for n := s.numbered + 1; ; n++ {
			if id := fmt.Sprint("c", n); s.byID[id] == nil {
				return id, nil
			}
		}
	}
	id := cleanID(wanted)
	switch {
	case id == "" || len(id) > longest || strings.ContainsFunc(id, unicode.IsControl):
		return "", refuse(http.StatusBadRequest, "%s will not do as an id; write one line of 1 to %d bytes", input.Quote(wanted), longest)
	case s.byID[id] != nil:
		return "", refuse(http.StatusConflict, "the id %s is taken, even once its connection has ended; choose another, or leave it out", input.Quote(id))
	}
	return id, nil
}

func (s *session) offer(c *connection) {
	s.numbered++
	c.number, s.byNumber[s.numbered] = s.numbered, c
	s.Offer(c.request())
}

func (s *session) findConnection(id string) (*connection, error) {
	c := s.byID[cleanID(id)]
	switch {
	case c != nil && c.number == 0:
		return nil, refuse(http.StatusNotFound, "the scenario does not ask for %s until %v", input.Quote(c.ID), c.At)
	case c != nil:
		return c, nil
	}
	remedy := `"ctl show connections" lists the named ones`
	if near := input.Suggest(id, slices.Sorted(maps.Keys(s.byID))); near != "" {
		remedy = fmt.Sprintf("did you mean %q?", near)
	}
	return nil, refuse(http.StatusNotFound, "no connection is called %s; %s", input.Quote(id), remedy)
}

func (s *session) connection(id string, reply func(Connection)) error {
	c, err := s.findConnection(id)
	if err == nil {
		reply(s.describe(c.request()))
	}
	return err
}

func (s *session) release(ask Release, reply func(Connection)) error {
	c, err := s.findConnection(ask.ID)
	if err != nil {
		return err
	}
	if c.over {
		return refuse(http.StatusConflict, "%s has ended already: it was %s", input.Quote(c.ID), s.describe(c.request()).State)
	}
	if held := max(s.Now()-c.At, 1); c.For == 0 || held < c.For {
		c.For = held
	}
	c.released = append(c.released, reply)
	s.Release(c.request())
	return nil
}

// follow sends the replies that were waiting for an event, and records the end of a connection.
func (s *session) follow(c *connection, kind event.Kind) {
	ends := kind == event.Blocked || kind == event.Released
	if c.answered != nil && (ends || kind == event.Established) {
		c.answered(s.describe(c.request()))
		c.answered = nil
	}
	if !ends || c.over {
		return
	}
	for _, reply := range c.released {
		reply(s.describe(c.request()))
	}
	c.over, c.released = true, nil
	s.ended = append(s.ended, c)
	if len(s.ended) > s.keep {
		oldest := s.ended[0]
		s.ended = s.ended[1:]
		delete(s.byNumber, oldest.number)
		delete(s.byID, oldest.ID)
		s.Metrics.Forget(oldest.number)
		s.forgotten++
	}
}

func (s *session) describe(r traffic.Request) Connection {
	state, hops := s.Metrics.Connection(r.Number)
	state.ID = s.name(r.Number)
	c := Connection{Connection: state, From: s.label(r.From), To: s.label(r.To), Unidirectional: !r.Bidirectional, Links: []int{}}
	for _, hop := range hops {
		c.Links = append(c.Links, hop.Fibre.Link())
	}
	return c
}

// named lists the connections that have been asked for, in that order.
func (s *session) named() []*connection {
	var named []*connection
	for _, number := range slices.Sorted(maps.Keys(s.byNumber)) {
		named = append(named, s.byNumber[number])
	}
	return named
}

func (s *session) connections(withTraffic bool) []Connection {
	list := []Connection{}
	for _, c := range s.named() {
		list = append(list, s.describe(c.request()))
	}
	if !withTraffic {
		return list
	}
	for _, r := range s.Metrics.Open() {
		if r.Name == "" {
			list = append(list, s.describe(r))
		}
	}
	return list
}
