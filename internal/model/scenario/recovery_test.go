package scenario

import (
	"testing"

	"github.com/roadmlab/roadmlab/internal/node/risk"
)

func TestTheMostSpecificServiceWins(t *testing.T) {
	s := parse(t, base+`
recovery: {scheme: dir, mcfp: 0.1, disjoint: node, reallocate: {method: ssr, every: 1s}}
traffic:
  erlangs: 1
  classes: [{name: gold, recovery: dpp, units: 3}, {name: plain, weight: 4}, {name: ducts, recovery: {disjoint: [node, risk_group]}}]
connections: [{from: B, to: C, recovery: {mcfp: 0}}, {from: B, to: C, recovery: none, units: 2}]`)
	equal(t, s.services(), []Service{
		{DiR, risk.Nodes, 0.1, 1},
		{DPP, risk.Nodes, 0.1, 3}, {DiR, risk.Nodes, 0.1, 1}, {DiR, risk.Nodes | risk.Groups, 0.1, 1},
		{DiR, risk.Nodes, 0, 1}, {NoRecovery, risk.Nodes, 0.1, 2},
	})
	equal(t, s.Recovery.Reallocate.OnBlock, false)
	equal(t, parse(t, base+"recovery: {reallocate: glb-scr}").Recovery.Reallocate.OnBlock, true)
	checkResolved(t, s)
}

func TestMistakesInProtection(t *testing.T) {
	for text, want := range map[string]string{
		"recovery: {mcfp: ^1.5}":                                  "probability",
		"recovery: {disjoint: ^nodes}":                            "risk_group",
		"recovery: {candidates: ^1}":                              "2",
		"recovery: {reallocate: {every: ^1us}}":                   "this often",
		"traffic: {erlangs: 1, classes: ^sonnet}":                 "sonet",
		"traffic: {erlangs: 1, classes: [{name: a}, ^{name: a}]}": "two classes",
		"connections: [{from: B, to: C, units: ^33}]":             "32",
		"connections: [{from: B, to: C, recovery: {^revert: 1}}]": "revert",
	} {
		checkMarkedMistake(t, base+text, want)
	}
}
