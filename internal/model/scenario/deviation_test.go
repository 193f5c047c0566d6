package scenario

import (
	"testing"
	"time"
)

func TestDeviationsAreReadAndWrittenBack(t *testing.T) {
	s := parse(t, mapped+`faults:
  - {at: 0, drop: {from: w/A, to: B, type: rsvp.path}}
  - {at: 1s, hold: {from: B, to: w/A, type: PCEP.PCReq, nth: 3}, delay: 2h}
  - {at: 0, duplicate: {from: w/A, to: B, type: rsvp.path}, delay: 0}
  - {at: 1.000000001s, restart: B, steps: 2}
chaos: {search: {from: 1s, until: 2s, types: [rsvp.path, ospf.lsupdate], except: rsvp.ack}}
`)
	path := Packet{Flow{From: 0, To: 1}, 1}
	request := Packet{Flow{1, 0, s.Faults[1].Packet.Type}, 3}
	equal(t, request.Type.String(), "pcep.pcreq")
	equal(t, s.Faults, []Fault{
		{Kind: Drop, Packet: path},
		{Kind: Hold, At: time.Second, Packet: request, Delay: 2 * time.Hour},
		{Kind: Duplicate, Packet: path},
		{Kind: Restart, At: time.Second + 1, Nodes: []int{1}, Steps: 2},
	})
	again := parse(t, string(s.YAML()))
	equal(t, again.Faults, s.Faults)
	equal(t, again.Chaos, s.Chaos)
}

func TestMistakesInDeviations(t *testing.T) {
	const path = "{from: B, to: C, type: rsvp.path}"
	for text, want := range map[string]string{
		"faults: [^{at: 0, hold: " + path + "}]":                             `"delay" is missing`,
		"faults: [{at: 0, drop: " + path + ", delay: ^1s}]":                  `does not go with "drop"`,
		"faults: [{at: 0, restart: B, for: ^1s}]":                            `does not go with "restart"`,
		"faults: [{at: 0, crash: B, steps: ^1}]":                             `does not go with "crash"`,
		"faults: [{at: 0, drop: {from: B, to: ^B, type: rsvp.path}}]":        "two different nodes",
		"faults: [{at: 0, drop: {from: B, to: C, type: ^path}}]":             "rsvp.path, rsvp.resv",
		"faults: [{at: 0, drop: {from: B, to: C, type: ^pcep.pcreq}}]":       "use hold",
		"faults: [{at: 0, drop: {from: B, to: C, type: rsvp.ack, nth: ^0}}]": "from 1",
		"random_faults: [{kind: ^drop, count: 1}]":                           "cut, flap",
		"chaos: {search: {from: 2s, until: ^1s}}":                            "not after from",
	} {
		checkMarkedMistake(t, mapped+text, want)
	}
}
