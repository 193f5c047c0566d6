package signaling

import "github.com/roadmlab/roadmlab/internal/base/fsm"

// phase is what an ingress is doing.
type phase uint8

const (
	// idle: it has not begun, or it is a backup that is not wanted just now.
	idle phase = iota
	// settingUp: it is looking for its first route.
	settingUp
	// carrying: it has an LSP, and nothing to do but watch for a chance to revert.
	carrying
	// restoring: its LSP is broken, and a round of attempts at another is under way.
	restoring
	// stranded: its LSP is broken, and it is not trying just now.
	stranded
	// rerouting: it is moving its traffic by make-before-break.
	rerouting
	// movingBackup: it is giving a backup the route that a PCE has asked for.
	movingBackup
	// recovering: its node has restarted, and it waits to hear which route it had chosen.
	recovering
	// releasing: it waits for the tail to confirm a graceful release.
	releasing
	// stopped: its junction is gone.
	stopped
)

var phaseTable = []fsm.Row[phase]{
	idle:         {Name: "idle", Next: []phase{settingUp, stranded, recovering, stopped}},
	settingUp:    {Name: "setting up", Next: []phase{carrying, stranded, idle, stopped}},
	carrying:     {Name: "carrying", Next: []phase{restoring, stranded, rerouting, movingBackup, recovering, releasing, settingUp, idle, stopped}},
	restoring:    {Name: "restoring", Next: []phase{carrying, stranded, settingUp, stopped}},
	stranded:     {Name: "stranded", Next: []phase{restoring, settingUp, idle, stopped}},
	rerouting:    {Name: "rerouting", Next: []phase{carrying, restoring, settingUp, stopped}},
	movingBackup: {Name: "moving a backup", Next: []phase{carrying, restoring, stranded, idle, stopped}},
	recovering:   {Name: "recovering", Next: []phase{carrying, restoring, stranded, settingUp, stopped}},
	releasing:    {Name: "releasing", Next: []phase{stopped}},
	stopped:      {Name: "stopped"},
}

func (phase) Table() []fsm.Row[phase] { return phaseTable }

// step is what a round is waiting for.
type step uint8

const (
	// attempting: it waits for a route, or for the answer to its Path.
	attempting step = iota
	// pausing: it waits to make its next attempt.
	pausing
	// switchingToBackup: it waits for the backup to take the traffic.
	switchingToBackup
)

var stepTable = []fsm.Row[step]{
	attempting:        {Name: "attempting", Next: []step{pausing, switchingToBackup}},
	pausing:           {Name: "pausing", Next: []step{attempting}},
	switchingToBackup: {Name: "switching to the backup", Next: []step{attempting, pausing}},
}

func (step) Table() []fsm.Row[step] { return stepTable }

// admission is how far a head end has come with the request for its connection.
type admission uint8

const (
	// requested: it has yet to be set up.
	requested admission = iota
	// awaitingRoom: it would have been blocked, and has asked the PCE for room.
	awaitingRoom
	// admitted: it has been set up, with a backup if it needed one.
	admitted
)

var admissionTable = []fsm.Row[admission]{
	requested:    {Name: "requested", Next: []admission{awaitingRoom, admitted}},
	awaitingRoom: {Name: "awaiting room", Next: []admission{admitted}},
	admitted:     {Name: "admitted"},
}

func (admission) Table() []fsm.Row[admission] { return admissionTable }
