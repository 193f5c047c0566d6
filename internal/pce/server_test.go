package pce_test

import (
	"slices"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/pce"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/topology"
)

// serverTest is a PCE of a triangle with one channel on each link. The test plays the head end A.
//
// Connection 7 goes from A to B by way of C. No route may be longer than the shortest, so a connection
// from A to C fits only if connection 7 moves to the direct link.
type serverTest struct {
	*peer
	view routing.View
}

func newServerTest(t *testing.T) *serverTest {
	s := &serverTest{peer: newPeer(t, nodeA, pceAddr)}
	for _, ends := range [][2]routing.LinkID{
		{direct[0], {Node: nodeB, Port: 1}}, {viaC[0], {Node: nodeC, Port: 1}}, {viaC[1], {Node: nodeB, Port: 2}},
	} {
		for i, id := range ends {
			free := 1
			if slices.Contains(viaC, id) {
				free = 0
			}
			s.view.Set(routing.Link{ID: id, Reverse: ends[1-i], Up: true, Capacity: 1, Free: free})
		}
	}
	s.endpoint.Serve = func(_ ipv4.Addr, _ []pcep.Request, reply func([]pcep.Response)) {
		reply([]pcep.Response{{Metric: pcep.HopCount, Cost: 99}})
	}
	sc := &scenario.Scenario{Network: &topology.Network{}, Control: control()}
	sc.Rerouting = scenario.Rerouting{OnBlock: scenario.GMBBR, Routes: 1, Budget: 100}
	pce.NewServer(s.env, s.endpoint, sc, &s.view, func() time.Duration { return 0 }, func(event.Event) {})
	s.open()
	return s
}

// open begins a new session from another port.
func (s *serverTest) open() {
	s.t.Helper()
	s.tcp = ipv4.Segment{SrcPort: max(s.tcp.SrcPort+1, 50000), DstPort: pcep.Port}
	s.send(pcep.Message{Type: pcep.Open})
	s.expect(0, "Open Keepalive")
}

// report tells the PCE the route of connection 7, in answer to an update unless that is 0.
func (s *serverTest) report(update uint32, route []pcep.Link) {
	s.t.Helper()
	lsp := pcep.LSP{PLSPID: 2, Flags: pcep.Delegated | pcep.AdminUp | pcep.Active, Tunnel: 7, LSPID: 1, Head: nodeA, Tail: nodeB}
	s.send(pcep.Message{Type: pcep.PCRpt, States: []pcep.State{{Update: update, LSP: lsp, Links: route}}})
}

// askForRoom asks for a connection from A to C.
func (s *serverTest) askForRoom() {
	s.t.Helper()
	lsp := &pcep.LSP{Flags: pcep.Delegated | pcep.AdminUp, Tunnel: 8, Head: nodeA, Tail: nodeC}
	s.send(pcep.Message{Type: pcep.PCReq, Requests: []pcep.Request{{ID: 5, From: nodeA, To: nodeC, LSP: lsp}}})
}

// startMove brings the PCE to ask for connection 7 to move, and returns the update's SRP-ID-number.
func (s *serverTest) startMove() uint32 {
	s.t.Helper()
	s.report(0, viaCERO)
	s.askForRoom()
	u := s.expect(moment, "PCUpd")[0].States[0]
	// RFC 8231 §6.2 and §7.2: an update names the LSP as it was reported, and its number is not 0.
	if u.Update == 0 || u.PLSPID != 2 || u.Flags != pcep.Delegated|pcep.AdminUp || !slices.Equal(u.Links, directERO) {
		s.t.Fatalf("the update is %+v", u)
	}
	return u.Update
}

func (s *serverTest) expectRefusal(after time.Duration) {
	s.t.Helper()
	if r := s.expect(after, "PCRep")[0].Responses[0]; !r.NoPath || r.ID != 5 {
		s.t.Errorf("the reply is %+v, want NO-PATH", r)
	}
}

func TestAServerGivesARouteOnceTheMoveIsReported(t *testing.T) {
	s := newServerTest(t)
	update := s.startMove()
	s.report(0, viaCERO) // This report answers no update.
	s.expect(moment, "")
	s.report(update, directERO)
	if r := s.expect(moment, "PCRep")[0].Responses[0]; r.ID != 5 || !slices.Equal(r.Links, viaCERO[:1]) {
		t.Errorf("the reply is %+v, want the link from A to C", r)
	}
	s.expect(time.Minute, "")
}

func TestAServerRefusesIfTheConnectionStays(t *testing.T) {
	s := newServerTest(t)
	s.report(s.startMove(), viaCERO)
	s.expectRefusal(moment)
}

func TestAServerRefusesInTimeIfAnUpdateGoesUnanswered(t *testing.T) {
	s := newServerTest(t)
	first := s.startMove()
	s.expectRefusal(setupTimeout - moment)
	s.expect(time.Minute, "")
	if second := s.startMove(); second <= first {
		t.Errorf("update %d follows update %d", second, first)
	}
}

func TestAServerMovesOnlyWhatAHeadEndStillDelegates(t *testing.T) {
	for name, lapse := range map[string]func(*serverTest){
		"a new session":  (*serverTest).open,
		"the dead timer": func(s *serverTest) { s.expect(4*keepalive, "") },
		"a removal": func(s *serverTest) {
			removed := pcep.LSP{PLSPID: 2, Flags: pcep.Delegated | pcep.Removed, Tunnel: 7, Head: nodeA}
			s.send(pcep.Message{Type: pcep.PCRpt, States: []pcep.State{{LSP: removed}}})
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newServerTest(t)
			s.report(0, viaCERO)
			lapse(s)
			s.askForRoom()
			s.expectRefusal(moment)
		})
	}
}

func TestAServerAnswersKeepalivesOnlyAfterAReport(t *testing.T) {
	s := newServerTest(t)
	s.send(pcep.Message{Type: pcep.Keepalive})
	s.expect(0, "")
	s.report(0, viaCERO)
	s.send(pcep.Message{Type: pcep.Keepalive})
	s.expect(0, "Keepalive")
}

func TestAServerLeavesPlainRequestsToTheBorder(t *testing.T) {
	s := newServerTest(t)
	s.send(pcep.Message{Type: pcep.PCReq, Requests: []pcep.Request{{ID: 5, From: nodeA, To: nodeC}}})
	if r := s.expect(0, "PCRep")[0].Responses[0]; r.Cost != 99 {
		t.Errorf("the reply is %+v, want the border's", r)
	}
}
