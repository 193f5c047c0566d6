package faults

import (
	"testing"

	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

func TestDeviationsExcuseNoInterruptionUnlessRestartsAreNotGraceful(t *testing.T) {
	const text = `
domains: [{network: {links: [[A, B]]}}]
faults:
  - {at: 0s, drop: {from: A, to: B, type: rsvp.path}}
  - {at: 0s, hold: {from: A, to: B, type: rsvp.resv}, delay: 1h}
  - {at: 1s, restart: A}
  - {at: 4s, restart: B}
`
	for restartTime, excused := range map[string]bool{"2s": false, "0": true} {
		sc, err := scenario.Parse("s.yaml", []byte(text), scenario.Options{Set: []string{"control.rsvp.restart_time=" + restartTime}})
		if err != nil {
			t.Fatal(err)
		}
		if outages := longOutages(sc, Schedule(sc, plant.New(sc.Network))); len(outages) > 0 != excused {
			t.Errorf("with a restart time of %s, the long outages are %v", restartTime, outages)
		}
	}
}
