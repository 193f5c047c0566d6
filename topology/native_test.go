package topology

import "strings"

const v1 = "version: 1\n"

var nativeReadings = []reading{
	{
		"links alone name the nodes", v1 + "links: [[b, a], [a, c]]",
		"b a c | b~a 100, a~c 100", []string{"no length is given for 2 links: assumed 100 km for 2"},
	},
	{
		"a length is given, else measured, else assumed", v1 + `
nodes:
  - {name: a, lat: 0, lon: 0}
  - name: b
    lat: 0
    lon: 1
  - c
  - alone
links:
  - {between: [a, b], km: 0, channels: 4095}
  - [a, b]
  - between: [b, c]`,
		"a b c alone | a~b 0 x4095, a~b 111.195, b~c 100", []string{"great-circle distance for 1, and 100 km for 1"},
	},
	{
		"as JSON", `{"version": 1, "nodes": ["a", "b"], "links": [{"between": ["a", "b"], "km": 5}]}`,
		"a b | a~b 5", nil,
	},
	{
		"names stay as written", v1 + `nodes: [007, 7, NO, 1e3, "null", a/b, 東京]`,
		"007 7 NO 1e3 null a/b 東京 | ", nil,
	},
	{
		"names that look alike are one", v1 + `links: [{between: ["Zu\u0308rich", "a\nb"], km: 1}, {between: [" Zürich\u200b", a b], km: 2}]`,
		"Zürich a b | Zürich~a b 1, Zürich~a b 2", nil,
	},
	{
		"new names avoid the file's own", v1 + `nodes: [a, a, "", a-2, a, " ", node-1]`,
		"a a-3 node-2 a-2 a-4 node-3 node-1 | ", []string{"renamed 4 nodes"},
	},
	{
		"attributes, risks and demands", v1 + `
nodes: [{name: a, attributes: {land: CH}}, b]
links:
  - {between: [a, a], km: 1, risk_groups: gone}
  - {between: [a, b], km: 1, risk_groups: "x, y"}
  - {between: [a, b], km: 2, risk_groups: [z, "x, y", z]}
demands: [[b, a, 1], [a, b, 2], [b, a, 0.5]]`,
		"a{land:CH} b | a~b 1, a~b 2 | a>b 2, b>a 1.5 | x, y[0 1] z[1]", []string{"dropped 1 link"},
	},
	{
		"self-loops go", v1 + "links: [[a, a], {between: [a, b], km: 1}]",
		"a b | a~b 1", []string{`dropped 1 link from a node to itself, at "a"`},
	},
	{
		"a slip of case is pointed out", v1 + "links: [{between: [Bern, bern], km: 1}]",
		"Bern bern | Bern~bern 1", []string{`only in case or punctuation are separate nodes: "bern"`},
	},
}

var nativeRefusals = []refusal{
	{"", "f:1:1: expected a network"},
	{"[[a, b]]", "f:1:1: expected a network"},
	{v1 + "links: [[a, b]]\ndemands: [[a, c, 1]]", `f:3:15: no node is called "c"`},
	{v1 + "links: [[a, b]]\ndemands: [[a, b]]", "f:3:11: expected a demand's two ends"},
	{v1 + "links: [[a, b]]\ndemands: [[a, b, -1]]", "f:3:18: expected a demand from 0"},
	{v1 + "nodes: [{name: a, attributes: {lat: 1}}]", `f:2:32: "lat" cannot be kept`},
	{v1 + "nodes: [{name: a, attributes: x}]", "f:2:31: expected attributes"},
	{"links: [[a, b]]", `f:1:1: the file has no "version"`},
	{"version: 2\nfuture: yes", "f:1:10: the file is in version 2 of the network format, newer than 1; upgrade"},
	{"version: one", "f:1:10: expected a format version"},
	{v1, "f: the network has no nodes"},
	{v1 + "link: []", `f:2:1: unknown key "link"; did you mean "links"?`},
	{v1 + "name: [a]", "f:2:7: expected text"},
	{v1 + "nodes: a", "f:2:8: expected a list"},
	{v1 + "nodes: [null]", "f:2:9: expected text"},
	{v1 + "nodes: [" + strings.Repeat("a", 201) + "]", `f:2:9: the name "aaa`},
	{v1 + "nodes: [{lat: 1, lon: 1}]", "f:2:9: the node has no name"},
	{v1 + "nodes: [{name: a, lat: 1}]", `f:2:9: node "a" has only one coordinate`},
	{v1 + "nodes: [{name: a, lat: 1, long: 1}]", `f:2:27: unknown key "long"; did you mean "lon"?`},
	{v1 + "nodes: [{name: a, lat: 91, lon: 0}]", "f:2:24: expected a latitude from -90 to 90"},
	{v1 + "nodes: [{name: a, lat: 0, lon: -181}]", "f:2:32: expected a longitude from -180 to 180"},
	{v1 + "nodes: [Paris, Lyon]\nlinks: [[Lyon, Pari]]", `f:3:16: no node is called "Pari"; did you mean "Paris"?`},
	{v1 + "nodes: [a, a, b]\nlinks: [[a, b]]", `f:3:10: 2 nodes are called "a"`},
	{v1 + "links: [a, b]", "f:2:9: expected two nodes"},
	{v1 + "links: [[a, b, 80]]", "f:2:9: a link has two ends, not 3"},
	{v1 + "links: [{km: 1}]", "f:2:9: the link has no ends"},
	{v1 + "links: [{source: a, target: b}]", `f:2:10: unknown key "source"`},
	{v1 + "links: [{between: [a, b], km: -1}]", "f:2:31: expected a length from 0 to 100000"},
	{v1 + "links: [{between: [a, b], km: .nan}]", "f:2:31: expected a number"},
	{v1 + "links: [{between: [a, b], km: 1,5}]", `f:2:33: unknown key "5"`},
	{v1 + "links: [{between: [a, b], channels: 0}]", "f:2:37: expected 1 to 4095 channels"},
	{v1 + "links: [{between: [a, b], channels: 4096}]", "f:2:37: expected 1 to 4095 channels"},
	{v1 + "links: [{between: [a, b], channels: 1.5}]", "f:2:37: expected a whole number"},
}
