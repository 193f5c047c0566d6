package pce_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/pce"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// The two routes from A to B in a triangle, as link IDs and as EROs.
var (
	direct    = []routing.LinkID{{Node: nodeA, Port: 1}}
	viaC      = []routing.LinkID{{Node: nodeA, Port: 2}, {Node: nodeC, Port: 2}}
	directERO = []pcep.Link{{Router: nodeA, Port: 1}}
	viaCERO   = []pcep.Link{{Router: nodeA, Port: 2}, {Router: nodeC, Port: 2}}
)

// speaker stands in for a head end's signalling, and records what it is asked to do.
type speaker struct {
	delegations map[uint32]signaling.Delegation
	calls       []string
}

func (s *speaker) Connections() []uint32 { return slices.Sorted(maps.Keys(s.delegations)) }

func (s *speaker) Delegation(connection uint32) (signaling.Delegation, bool) {
	d, ok := s.delegations[connection]
	return d, ok
}

func (s *speaker) Move(connection uint32, lspID uint16, links []routing.LinkID, _ spectrum.Channel) {
	s.calls = append(s.calls, fmt.Sprintf("move %d#%d to %v", connection, lspID, links))
}

func (s *speaker) MoveBackup(connection uint32, lspID uint16, links []routing.LinkID) {
	s.calls = append(s.calls, fmt.Sprintf("move backup %d#%d to %v", connection, lspID, links))
}

func (s *speaker) Suspend(connection uint32, lspID uint16) {
	s.calls = append(s.calls, fmt.Sprintf("suspend %d#%d", connection, lspID))
}

func delegation(backup []routing.LinkID) signaling.Delegation {
	return signaling.Delegation{
		Order: &signaling.Order{To: nodeB}, WorkingLSP: 1, BackupLSP: 2, Working: direct, Backup: backup, Wavelength: spectrum.None,
	}
}

// clientTest is a client at A with one connection, number 7. The test plays its PCE.
type clientTest struct {
	*peer
	client  *pce.Client
	speaker *speaker
	synced  []pcep.State // what the last synchronisation reported of the connection
}

func newClientTest(t *testing.T, backup []routing.LinkID) *clientTest {
	c := &clientTest{peer: newPeer(t, pceAddr, nodeA)}
	c.speaker = &speaker{delegations: map[uint32]signaling.Delegation{7: delegation(backup)}}
	settings := control()
	c.client = pce.NewClient(c.env, c.endpoint, pceAddr, &settings)
	c.client.Speaker = c.speaker
	c.accept()
	return c
}

// accept answers the client's Open, and checks its synchronisation against RFC 8231 §5.6.
func (c *clientTest) accept() {
	c.t.Helper()
	if open := c.expect(0, "Open")[0].Session; !open.Stateful || open.Keepalive != 30 || open.DeadTimer != 120 {
		c.t.Errorf("the Open says %+v", open)
	}
	c.send(pcep.Message{Type: pcep.Open})
	c.send(pcep.Message{Type: pcep.Keepalive})
	sent := c.expect(0, "Keepalive PCRpt PCRpt")
	c.synced = sent[1].States
	for _, s := range c.synced {
		if s.Flags&pcep.Synchronising == 0 || s.PLSPID == 0 || s.Tunnel != 7 {
			c.t.Errorf("synchronisation reports %+v", s)
		}
	}
	if end := sent[2].States[0]; end.PLSPID != 0 || end.Flags&pcep.Synchronising != 0 {
		c.t.Errorf("synchronisation ends with %+v", end)
	}
}

// RFC 8231 §7.3: an LSP keeps its PLSP-ID for the session, and the R flag reports its removal.
func TestAClientReportsChangesAndRemovalUnderOneID(t *testing.T) {
	c := newClientTest(t, nil)
	moved := delegation(nil)
	moved.Working = viaC
	c.speaker.delegations[7] = moved
	c.client.Changed(7)
	c.client.Changed(7)
	got := c.expect(0, "PCRpt")[0].States[0]
	if got.PLSPID != c.synced[0].PLSPID || got.Flags != pcep.Delegated|pcep.AdminUp|pcep.Active || !slices.Equal(got.Links, viaCERO) {
		t.Errorf("the move is reported as %+v", got)
	}

	delete(c.speaker.delegations, 7)
	c.client.Changed(7)
	if got := c.expect(0, "PCRpt")[0].States[0]; got.PLSPID != c.synced[0].PLSPID || got.Flags&pcep.Removed == 0 {
		t.Errorf("the removal is reported as %+v", got)
	}
	c.client.Changed(7)
	c.expect(0, "")
}

func TestAClientDelegatesABackupButNotItsWorkingLSP(t *testing.T) {
	c := newClientTest(t, viaC)
	working, backup := c.synced[0], c.synced[1]
	if working.Protecting || working.Flags&pcep.Delegated != 0 || !slices.Equal(working.Links, directERO) {
		t.Errorf("the working LSP is reported as %+v", working)
	}
	if !backup.Protecting || backup.Flags&pcep.Delegated == 0 || !slices.Equal(backup.Links, viaCERO) || backup.PLSPID == working.PLSPID {
		t.Errorf("the backup is reported as %+v", backup)
	}
}

// RFC 8231 §7.2: the report that answers an update repeats its SRP-ID-number.
func TestAClientPassesUpdatesOnAndAnswersThem(t *testing.T) {
	for want, lsp := range map[string]pcep.LSP{
		fmt.Sprint("move 7#1 to ", viaC):        {Tunnel: 7, LSPID: 1, Flags: pcep.Delegated | pcep.AdminUp},
		fmt.Sprint("move backup 7#2 to ", viaC): {Tunnel: 7, LSPID: 2, Flags: pcep.Delegated | pcep.AdminUp, Protecting: true},
		"suspend 7#1":                           {Tunnel: 7, LSPID: 1, Flags: pcep.Delegated},
	} {
		c := newClientTest(t, nil)
		c.send(pcep.Message{Type: pcep.PCUpd, States: []pcep.State{{Update: 41, LSP: lsp, Links: viaCERO}}})
		if got := c.expect(0, "PCRpt")[0].States[0]; got.Update != 41 || !slices.Equal(c.speaker.calls, []string{want}) {
			t.Errorf("the client did %q and answered update %d, want %q and 41", c.speaker.calls, got.Update, want)
		}
	}
}

func TestAClientAnswersAnUpdateOnlyWhenTheMoveHasEnded(t *testing.T) {
	c := newClientTest(t, nil)
	moving := delegation(nil)
	moving.Moving = true
	c.speaker.delegations[7] = moving
	c.send(pcep.Message{Type: pcep.PCUpd, States: []pcep.State{{Update: 41, LSP: c.synced[0].LSP, Links: viaCERO}}})
	c.expect(moment, "")
	c.speaker.delegations[7] = delegation(nil)
	c.client.Changed(7)
	if got := c.expect(0, "PCRpt")[0].States[0]; got.Update != 41 {
		t.Errorf("the report answers update %d, want 41", got.Update)
	}
}

// RFC 5440 §7.3: a session is down once nothing has come for the DeadTimer.
func TestAClientSynchronisesAgainAfterItsDeadTimer(t *testing.T) {
	c := newClientTest(t, nil)
	c.expect(keepalive, "Keepalive")
	c.send(pcep.Message{Type: pcep.Keepalive})
	c.expect(4*keepalive-1, "Keepalive Keepalive Keepalive")
	c.env.Advance(c.env.Now() + 1)
	c.accept()
}

func TestAClientSynchronisesAgainAfterAClose(t *testing.T) {
	c := newClientTest(t, nil)
	c.send(pcep.Message{Type: pcep.Close, Reason: pcep.NoExplanation})
	c.accept()
}

func TestAClientAsksForRoom(t *testing.T) {
	c := newClientTest(t, nil)
	var answers [][]routing.LinkID
	note := func(links []routing.LinkID, _ spectrum.Channel) { answers = append(answers, links) }
	c.client.MakeRoom(signaling.Order{Connection: 8, To: nodeB}, note)
	r := c.expect(0, "PCReq")[0].Requests[0]
	if r.From != nodeA || r.To != nodeB || r.LSP.Tunnel != 8 || r.LSP.Flags&pcep.Delegated == 0 {
		t.Errorf("the request is %+v, for %+v", r, r.LSP)
	}
	c.send(pcep.Message{Type: pcep.PCRep, Responses: []pcep.Response{{ID: r.ID, Links: viaCERO}}})
	c.client.MakeRoom(signaling.Order{Connection: 9, To: nodeB}, note)
	c.expect(2*setupTimeout, "PCReq Keepalive")
	if len(answers) != 2 || !slices.Equal(answers[0], viaC) || answers[1] != nil {
		t.Errorf("the answers are %v, want %v and then none", answers, viaC)
	}
}
