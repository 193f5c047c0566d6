package headend

import (
	"reflect"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/routing"
)

// cases holds, by name, what a decision was and what it should have been.
type cases[T any] map[string]struct{ got, want T }

func (cs cases[T]) check(t *testing.T) {
	t.Helper()
	for name, c := range cs {
		if !reflect.DeepEqual(c.got, c.want) {
			t.Errorf("%s: got %+v, want %+v", name, c.got, c.want)
		}
	}
}

func link(from, to ipv4.Addr) routing.LinkID {
	return routing.LinkID{Node: from, Port: machine.Port(to)}
}

func through(nodes ...ipv4.Addr) *Route {
	r := &Route{}
	for i, to := range nodes[1:] {
		r.Links = append(r.Links, routing.Link{ID: link(nodes[i], to), Reverse: link(to, nodes[i])})
	}
	return r
}

// leaving returns a route whose last link crosses a border, with node 9 as a loose hop beyond.
func leaving(nodes ...ipv4.Addr) *Route {
	r := through(nodes...)
	r.Links[len(r.Links)-1].Border = true
	r.Waypoints = []ipv4.Addr{9}
	return r
}

func service(scheme scenario.Scheme) *scenario.Service {
	return &scenario.Service{Scheme: scheme, Units: 1}
}

func TestChooseWavelength(t *testing.T) {
	route := through(1, 2)
	cases[WavelengthChoice]{
		"opaque":          {ChooseWavelength(route, LSP{Bidirectional: true}), EachHop},
		"a border link":   {ChooseWavelength(leaving(1, 2), LSP{Continuous: true}), EachHop},
		"bidirectional":   {ChooseWavelength(route, LSP{Continuous: true, Bidirectional: true, Secondary: true}), AtIngress},
		"chosen by a PCE": {ChooseWavelength(&Route{Route: route.Route, Tuned: true}, LSP{Continuous: true}), AtEgress},
		"translucent":     {ChooseWavelength(route, LSP{Continuous: true, Translucent: true}), AtEgress},
		"a shared backup": {ChooseWavelength(route, LSP{Continuous: true, Secondary: true}), AtEgress},
		"unidirectional":  {ChooseWavelength(route, LSP{Continuous: true}), AtEgressAmongAll},
	}.check(t)
}

func TestDelegation(t *testing.T) {
	none := &scenario.Rerouting{OnBlock: scenario.NoRoomMaker}
	central := &scenario.Rerouting{OnBlock: scenario.GMBBR}
	fixed := &scenario.Recovery{Reallocate: scenario.Reallocation{Method: scenario.NoReallocation}}
	moving := &scenario.Recovery{Reallocate: scenario.Reallocation{Method: scenario.SSR}}
	plain := service(scenario.Restore)
	cases[bool]{
		"working":                  {DelegatesWorking(central, plain, false), true},
		"working, without a PCE":   {DelegatesWorking(none, plain, false), false},
		"working, across a border": {DelegatesWorking(central, plain, true), false},
		"working, protected":       {DelegatesWorking(central, service(scenario.DPP), false), false},
		"backup":                   {DelegatesBackup(moving, service(scenario.SPP), false), true},
		"backup, without a PCE":    {DelegatesBackup(fixed, service(scenario.SPP), false), false},
		"backup, across a border":  {DelegatesBackup(moving, service(scenario.SPP), true), false},
		"backup, under DiR":        {DelegatesBackup(moving, service(scenario.DiR), false), false},
		"room":                     {AsksForRoom(central, plain, false, result.Admission), true},
		"room, after a time-out":   {AsksForRoom(central, plain, false, result.Timeout), false},
		"room, across a border":    {AsksForRoom(central, plain, true, result.Admission), false},
	}.check(t)
}

func TestReact(t *testing.T) {
	cut := routing.Blockage{Link: link(1, 2)}
	avoid := []routing.Blockage{cut}
	exposing := func(id routing.LinkID) *Route { return &Route{Exposed: []routing.LinkID{id}} }
	cases[Reaction]{
		"restoration":         {React(Failure{Scheme: scenario.Restore, Blockage: cut}), Reaction{Restore: true, Avoid: avoid}},
		"no recovery":         {React(Failure{Scheme: scenario.NoRecovery, Blockage: cut}), Reaction{Avoid: avoid}},
		"in a later domain":   {React(Failure{Scheme: scenario.Restore, Blockage: cut, Remote: true}), Reaction{Restore: true}},
		"of a backup":         {React(Failure{Role: Backup, Scheme: scenario.SPP, Blockage: cut}), Reaction{Avoid: avoid}},
		"border":              {React(Failure{Role: EntryBorder, Scheme: scenario.Restore, Blockage: cut}), Reaction{Restore: true, Avoid: avoid}},
		"border, further on":  {React(Failure{Role: EntryBorder, Scheme: scenario.Restore, Remote: true}), Reaction{}},
		"border, one of pair": {React(Failure{Role: EntryBorder, Scheme: scenario.DPP, Blockage: cut}), Reaction{Avoid: avoid}},
	}.check(t)
	cases[bool]{
		"a full backup is used":           {React(Failure{Backup: &Route{}}).UseBackup, true},
		"a covered link":                  {React(Failure{Backup: exposing(link(2, 3)), Blockage: cut}).UseBackup, true},
		"an exposed link":                 {React(Failure{Backup: exposing(cut.Link), Blockage: cut}).UseBackup, false},
		"an unknown link may be exposed":  {React(Failure{Backup: exposing(cut.Link)}).UseBackup, false},
		"a translucent LSP goes first":    {React(Failure{Translucent: true}).TearDownFirst, true},
		"it stays during a switch-over":   {React(Failure{Translucent: true, Backup: &Route{}}).TearDownFirst, false},
		"it stays behind an entry border": {React(Failure{Translucent: true, Role: EntryBorder}).TearDownFirst, false},
	}.check(t)
}

func TestRefused(t *testing.T) {
	type outcome struct {
		cause result.Cause
		avoid routing.Blockage
	}
	full := routing.Blockage{Link: link(1, 2)}
	refused := func(lack Lack, remote bool, backup *Route, translucent bool) outcome {
		var r Round
		r.Refused(&Refusal{Lack: lack, Node: 2, Remote: remote, Blockage: full}, backup, translucent)
		return outcome{r.Cause, r.Avoid[0]}
	}
	cases[outcome]{
		"no channel":         {refused(NoChannel, false, nil, false), outcome{result.Admission, full}},
		"translucent":        {refused(NoChannel, false, nil, true), outcome{result.Wavelengths, full}},
		"contention":         {refused(Contended, false, nil, false), outcome{result.Contention, full}},
		"regenerator":        {refused(NoRegenerator, false, nil, true), outcome{result.Regenerators, routing.Blockage{Regenerator: 2}}},
		"remote regenerator": {refused(NoRegenerator, true, nil, true), outcome{result.RemoteDomain, full}},
		"remote transponder": {refused(NoTransponder, true, nil, true), outcome{result.Transponders, full}},
		"no room for the backup": {
			refused(NoRoomForBackup, true, leaving(1, 3), false),
			outcome{result.Unprotectable, routing.Blockage{Link: full.Link, Beside: []ipv4.Addr{3, 9}}},
		},
	}.check(t)
	cases[routing.Blockage]{
		"a border before another": {BorderBlockage(4, []ipv4.Addr{4, 6, 9}, 9), routing.Blockage{Node: 4, Toward: 6}},
		"the last waypoint":       {BorderBlockage(6, []ipv4.Addr{4, 6}, 9), routing.Blockage{Node: 6, Toward: 9}},
		"no waypoint":             {BorderBlockage(5, []ipv4.Addr{4, 6}, 9), routing.Blockage{Node: 5, Toward: 9}},
	}.check(t)
}

func TestFoundNoRoute(t *testing.T) {
	ended := func(refusal, failure result.Cause) Round {
		r := Round{Cause: refusal, Avoid: []routing.Blockage{{Node: 2}}}
		r.FoundNoRoute(failure)
		return r
	}
	cases[Round]{
		"at the first attempt": {ended("", result.Wavelengths), Round{Cause: result.Wavelengths}},
		"after a refusal":      {ended(result.Contention, result.Wavelengths), Round{Cause: result.Contention}},
		"by policy":            {ended(result.Contention, result.Policy), Round{Cause: result.Policy}},
	}.check(t)
}

// refusedBy returns a round whose attempt was refused in a later domain.
func refusedBy(node ipv4.Addr, lack Lack) *Round {
	r := &Round{}
	r.Refused(&Refusal{Lack: lack, Node: node, Remote: true}, through(1, 2), false)
	return r
}

func TestCrankBack(t *testing.T) {
	crankbacks := func(r *Round, p Policy) (n int) {
		p.Crankbacks = 3
		for n < 10 && r.CrankBack(p) {
			n++
		}
		return n
	}
	timedOut := func() *Round {
		r := &Round{}
		r.TimedOut()
		return r
	}
	border := Policy{Role: EntryBorder, Waypoints: []ipv4.Addr{6}}
	cases[int]{
		"up to the limit":         {crankbacks(refusedBy(5, NoChannel), Policy{}), 3},
		"no transponder":          {crankbacks(refusedBy(5, NoTransponder), Policy{}), 0},
		"an improvement":          {crankbacks(refusedBy(5, NoChannel), Policy{Purpose: PurposeOf(result.ByOperator)}), 0},
		"a drain":                 {crankbacks(refusedBy(5, NoChannel), Policy{Purpose: PurposeOf(result.ForDrain)}), 3},
		"a head end's time-out":   {crankbacks(timedOut(), Policy{}), 3},
		"a border's time-out":     {crankbacks(timedOut(), border), 0},
		"refused by a waypoint":   {crankbacks(refusedBy(6, NoChannel), border), 0},
		"refused by another node": {crankbacks(refusedBy(5, NoChannel), border), 3},
	}.check(t)
}

func TestEntryBordersReport(t *testing.T) {
	const self, other, waypoint = 4, 5, 6
	report := func(node ipv4.Addr, lack Lack) (f Refusal) {
		f.Node, f.Lack = refusedBy(node, lack).Report(Policy{Role: EntryBorder, Waypoints: []ipv4.Addr{waypoint}}, self)
		return f
	}
	cases[Refusal]{
		"another node is hidden": {report(other, Contended), Refusal{Node: self, Lack: NoChannel}},
		"a waypoint is named":    {report(waypoint, Contended), Refusal{Node: waypoint, Lack: Contended}},
		"no transponder":         {report(waypoint, NoTransponder), Refusal{Node: self, Lack: NoTransponder}},
		"no room for the backup": {report(other, NoRoomForBackup), Refusal{Node: self, Lack: NoRoomForBackup}},
	}.check(t)
}

func TestQueries(t *testing.T) {
	plain, dedicated, shared := service(scenario.Restore), service(scenario.DPP), service(scenario.SPP)
	present := leaving(1, 2, 3)
	onward := []ipv4.Addr{3, 9}
	head := func(why Purpose, s *scenario.Service, present *Route) (q Query) {
		AtHeadEnd(&q, why, s, 2, present, nil)
		return q
	}
	backup := func(s *scenario.Service) (q Query) {
		ForBackup(&q, s, present, nil)
		return q
	}
	guard := func(s *scenario.Service) *Guard {
		return &Guard{Service: s, Task: Protect, Mate: onward, Working: present.Links}
	}
	exit := func(present *Route) routing.LinkID {
		var q Query
		AtEntryBorder(&q, nil, onward, present)
		return q.Exit
	}
	cases[Query]{
		"set-up":                {head(SetUp, plain, nil), Query{Transponders: true, Place: 2}},
		"improvement":           {head(Improvement, plain, present), Query{Transponders: true, Place: 2, Former: onward}},
		"drain":                 {head(Drain, plain, present), Query{Transponders: true, Former: onward}},
		"restoration":           {head(Restoration, plain, present), Query{Former: onward}},
		"protected set-up":      {head(SetUp, shared, nil), Query{Transponders: true, Place: 2, Guard: &Guard{Service: shared, Task: Pair}}},
		"protected restoration": {head(Restoration, shared, nil), Query{Guard: &Guard{Service: shared, Task: Restore}}},
		"dedicated backup":      {backup(dedicated), Query{Transponders: true, Guard: guard(dedicated)}},
		"shared backup":         {backup(shared), Query{Guard: guard(shared)}},
	}.check(t)
	cases[routing.LinkID]{
		"a first route may leave anywhere": {exit(nil), routing.LinkID{}},
		"a replacement keeps its exit":     {exit(present), link(2, 3)},
		"the last domain has no exit":      {exit(through(1, 2)), routing.LinkID{}},
	}.check(t)
}

// finds is a router that always has a better route, or never.
type finds bool

func (f finds) Reroute(*Query, Route, result.Motive) (Route, bool) { return *through(1, 3), bool(f) }

func TestReview(t *testing.T) {
	verdict := func(router finds, why result.Motive) Verdict {
		_, v := new(Moves).Review(router, &Query{}, *through(1, 2, 3), why)
		return v
	}
	cases[Verdict]{
		"a better route":        {verdict(true, result.ForCongestion), Move},
		"none":                  {verdict(false, result.ForCongestion), Stay},
		"none for the operator": {verdict(false, result.ByOperator), CannotMove},
	}.check(t)
}

func TestMovesRememberWhatToAvoid(t *testing.T) {
	var m Moves
	wantReview := func(when string, why result.Motive, wantDue bool, want ...routing.Blockage) {
		t.Helper()
		if avoid, due := m.BeginReview(why); due != wantDue || !reflect.DeepEqual(avoid, want) {
			t.Errorf("%s: due is %v, avoiding %v; want %v, avoiding %v", when, due, avoid, wantDue, want)
		}
	}
	congested := routing.Blockage{Link: link(1, 2)}
	m.AskedToLeave(congested.Link)
	wantReview("when asked to leave", result.ForCongestion, true, congested)
	wantReview("a second time", result.ForCongestion, false)
	m.Review(finds(true), &Query{Demand: routing.Demand{Avoid: []routing.Blockage{congested}}}, Route{}, result.ForCongestion)
	wantReview("after the move", result.ByOperator, true, congested)
	m.Refused(result.ByOperator, result.Transponders, 8, true)
	m.Refused(result.ByOperator, result.Transponders, 9, false)
	wantReview("after a distant tail had no transponder", result.ByOperator, true, congested, routing.Blockage{Node: 9})
	m.Broke()
	wantReview("after a failure", result.ByOperator, true)
}

func TestReversion(t *testing.T) {
	r := &scenario.Recovery{Revert: true, WaitToRestore: time.Minute}
	var m Moves
	first := m.Reversion.Interval(*r)
	m.Refused(result.ForReversion, result.Admission, 9, true)
	cases[bool]{
		"away from home it watches":      {m.Settled(false, r), true},
		"unless reversion is off":        {m.Settled(false, &scenario.Recovery{}), false},
		"a refusal doubles the wait":     {m.Reversion.Interval(*r) == 2*first, true},
		"at home it does not watch":      {m.Settled(true, r), false},
		"at home it forgets refusals":    {m.Reversion.Interval(*r) == first, true},
		"a move from home moves home":    {MovesHome(result.ByOperator, true), true},
		"a drain does not":               {MovesHome(result.ForDrain, true), false},
		"nor a move while it is waiting": {MovesHome(result.ByOperator, false), false},
	}.check(t)
}

func TestOnDrain(t *testing.T) {
	cases[DrainResponse]{
		"head end":              {OnDrain(Working, scenario.NoRecovery, true), MoveHere},
		"backup":                {OnDrain(Backup, scenario.SPP, false), ReplaceBackup},
		"border":                {OnDrain(EntryBorder, scenario.Restore, false), MoveHere},
		"border, further on":    {OnDrain(EntryBorder, scenario.Restore, true), AskHeadEnd},
		"border, one of a pair": {OnDrain(EntryBorder, scenario.DPP, false), AskHeadEnd},
	}.check(t)
}

func TestLeavesBefore(t *testing.T) {
	cases[bool]{
		"the first seen": {Occupant{Connection: 5}.LeavesBefore(0), true},
		"older":          {Occupant{Connection: 5}.LeavesBefore(6), true},
		"younger":        {Occupant{Connection: 5}.LeavesBefore(4), false},
		"protected":      {Occupant{Connection: 5, Protected: true}.LeavesBefore(0), false},
		"asked before":   {Occupant{Connection: 5, Asked: true}.LeavesBefore(0), false},
	}.check(t)
}

func TestSubs(t *testing.T) {
	direct := *through(1, 2)
	backedBy := func(via ipv4.Addr) Route { return Route{Route: direct.Route, Backup: through(1, via, 2)} }
	cases[int]{
		"one route":         {Subs([]Route{direct, direct}), 1},
		"two routes":        {Subs([]Route{direct, *through(1, 3, 2), direct}), 2},
		"other waypoints":   {Subs([]Route{direct, {Route: direct.Route, Waypoints: []ipv4.Addr{9}}}), 2},
		"different backups": {Subs([]Route{backedBy(3), backedBy(4), backedBy(3)}), 2},
	}.check(t)
	var spread []Route
	for via := range ipv4.Addr(scenario.MaxSubs) {
		spread = append(spread, backedBy(3+via))
	}
	cases[bool]{
		"at the limit": {TooManySubs(append(spread, spread[0])), false},
		"beyond it":    {TooManySubs(append(spread, backedBy(99))), true},
	}.check(t)
}
