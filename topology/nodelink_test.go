package topology

// nodeLink writes a file with its nodes on line 2 and its links on line 3.
func nodeLink(flags, nodes, links string) string {
	return "{" + flags + "\n\"nodes\": [" + nodes + "],\n\"links\": [" + links + "]}"
}

const (
	directed = `"directed": true,`
	twoNodes = `{"id": "a"}, {"id": "b"}`
	aToB     = `{"source": "a", "target": "b"`
	bToA     = `{"source": "b", "target": "a"`
)

var nodeLinkReadings = []reading{
	{
		"ids are not positions", `{"nodes": [{"id": 1, "name": "x"}, {"id": 0, "label": "y"}, {"id": 7}],
			"edges": [{"source": 0, "target": 7, "dist": 1}, {"source": 1, "target": 0, "Distance": 2, "weight": 9}]}`,
		"x y 7 | y~7 1, x~y 2", nil,
	},
	{
		"nodes without ids are numbered", nodeLink("", `{"name": "x"}, {"name": "y"}`, `{"source": 1, "target": 0, "km": 1}`),
		"x y | y~x 1", nil,
	},
	{
		"a grid's ids are tuples", nodeLink(`"version": 3,`, `{"id": [0, 0]}, {"id": [0, 1]}`, `{"source": [0, 0], "target": [0, 1], "km": 1}`),
		"0,0 0,1 | 0,0~0,1 1", nil,
	},
	{
		"links follow ids through renaming", nodeLink("", `{"id": "a", "name": "x"}, {"id": "b", "name": "x"}`, bToA+`, "km": 1}`),
		"x x-2 | x-2~x 1", []string{"renamed 1 node"},
	},
	{
		"coordinates in full", nodeLink("", `{"id": "a", "Latitude": 0, "Longitude": 100}, {"id": "b", "latitude": 0, "lng": 101}`, aToB+`, "km": null}`),
		"a b | a~b 111.195", []string{"great-circle"},
	},
	{
		"pos is longitude first", nodeLink("", `{"id": "a", "pos": [60, 0]}, {"id": "b", "pos": [61, 0]}`, aToB+"}"),
		"a b | a~b 111.195", []string{`took "pos"`, "great-circle"},
	},
	{
		"pixels are not degrees", nodeLink("", `{"id": "a", "pos": [10, 20]}, {"id": "b", "pos": [30, 40]}, {"id": "c", "pos": [300, 400]}`, aToB+"}"),
		"a b c | a~b 100", []string{"ignored the coordinates", "100 km"},
	},
	{
		"a layout is not degrees", nodeLink("", `{"id": "a", "pos": [-1, 0.2]}, {"id": "b", "pos": [0.7, 1]}`, aToB+"}"),
		"a b | a~b 100", []string{"ignored the coordinates", "100 km"},
	},
	{
		"small pixels are not degrees", nodeLink("", `{"id": "a", "pos": [10, 20]}, {"id": "b", "pos": [30, 40]}`, aToB+"}"),
		"a b | a~b 100", []string{"ignored the coordinates", "100 km"},
	},
	{
		"pixels called latitude are not degrees", nodeLink("", `{"id": "a", "lat": 12, "lon": 35}, {"id": "b", "lat": 139, "lon": 35}`, aToB+"}"),
		"a b | a~b 100", []string{`"b" has latitude 139`, "100 km"},
	},
	{
		"a link is no shorter than the way between its ends", nodeLink("", `{"id": "a", "lat": 2, "lon": 0}, {"id": "b", "lat": 2, "lon": 3}`, aToB+`, "km": 60}`),
		"a b | a~b 60", []string{"far longer than the file says"},
	},
	{
		"zeros are no positions", nodeLink("", `{"id": "a", "lat": 0, "lon": 0}, {"id": "b", "lat": 0, "lon": 0}`, aToB+"}"),
		"a b | a~b 100", []string{"they are all 0", "100 km"},
	},
	{
		"half a position is none", nodeLink("", `{"id": "a", "lat": 50, "lon": 8}, {"id": "b", "lat": 50}, {"id": "c", "lat": NaN, "lon": NaN}`, aToB+`, "km": 0}`),
		"a b c | a~b 0", []string{`no position is known for 2 nodes: "b", "c"`, "1 link of 0 km"},
	},
	{
		"units in names", nodeLink(`"multigraph": true,`, twoNodes, aToB+`, "length_m": 1500},`+aToB+`, "Distance_Miles": 10}`),
		"a b | a~b 1.5, a~b 16.09344", nil,
	},
	{
		"demands and risks", nodeLink(`"graph": {"demands": {"b": {"a": 2, "b": 1}, "a": {"b": 0}}},`, twoNodes, aToB+`, "km": 1, "srlg": [7, "duct"]}`),
		"a b | a~b 1 | b>a 2 | 7[0] duct[0]", []string{"dropped 1 demand"},
	},
	{
		"demands of another form", nodeLink(`"graph": {"demands": [1]},`, twoNodes, ""),
		"a b | ", []string{`ignored "demands"`},
	},
	{
		"a weight is not a length", nodeLink("", twoNodes, aToB+`, "weight": 3}`),
		"a b | a~b 100", []string{`not read as lengths: "weight"`, "100 km"},
	},
	{
		"two lengths disagree", nodeLink("", twoNodes, aToB+`, "length": 3000, "km": 3}`),
		"a b | a~b 3", []string{`not read as lengths: "length"`},
	},
	{
		"metres are suspected", nodeLink("", `{"id": "a", "lat": 0, "lon": 0}, {"id": "b", "lat": 0, "lon": 0.1}`, aToB+`, "length": 12000}`),
		"a b | a~b 12000", []string{"may be metres"},
	},
	{
		"parallel links stay", nodeLink(`"multigraph": true,`, twoNodes, aToB+`, "km": 1},`+bToA+`, "km": 1}`),
		"a b | a~b 1, b~a 1", nil,
	},
	{
		"parallel links may be directions", nodeLink("", twoNodes, aToB+`, "km": 1},`+bToA+`, "km": 1}`),
		"a b | a~b 1, b~a 1", []string{`set "directed" to true`},
	},
	{
		"equal directions pair off", nodeLink(directed, twoNodes, aToB+`, "km": 1},`+aToB+`, "km": 2},`+bToA+`, "km": 2},`+bToA+`, "km": 1}`),
		"a b | a~b 1, a~b 2", nil,
	},
	{
		"unequal directions", nodeLink(directed, twoNodes, aToB+`, "km": 1, "channels": 8},`+bToA+`, "km": 2, "channels": 4}`),
		"a b | a~b 2 x4", []string{"the two directions of 1 link differ"},
	},
	{
		"one direction has the facts", nodeLink(directed, twoNodes, aToB+`},`+bToA+`, "km": 2, "channels": 4}`),
		"a b | a~b 2 x4", nil,
	},
	{
		"a lone direction is completed", nodeLink(directed, twoNodes, aToB+`, "km": 1},`+aToB+`, "km": 1},`+bToA+`, "km": 1}, {"source": "a", "target": "a"}`),
		"a b | a~b 1, a~b 1", []string{"added the way back to 1 link", "dropped 1 link"},
	},
}

var nodeLinkRefusals = []refusal{
	{`{"directed": false, "nodes": [{"id": 0}], "adjacency": [[]]}`, `f:1:1: node-link data needs "nodes", and "links" or "edges"`},
	{nodeLink(`"edges": [],`, twoNodes, ""), `f:1:11: the file has both "links" and "edges"`},
	{nodeLink(`"directed": "maybe",`, twoNodes, ""), "f:1:14: expected true or false"},
	{nodeLink(directed, "", ""), "f: the network has no nodes"},
	{nodeLink(directed, "1", ""), "f:2:11: expected a node"},
	{nodeLink("", `{"id": 1}, {"id": "1"}`, ""), `f:2:22: a second node has the id "1"`},
	{nodeLink("", `{"id": null}`, ""), "f:2:18: expected a node's id"},
	{nodeLink("", `{"id": 1, "lat": "north", "lon": 35}`, ""), "f:2:28: expected a number"},
	{nodeLink(`"graph": {"demands": {"a": {"c": 1}}},`, twoNodes, ""), `f:1:30: no node has the id "c"`},
	{nodeLink("", twoNodes, `{"source": "a"}`), `f:3:11: the link has no "target"`},
	{nodeLink("", twoNodes, `{"source": 0, "target": 1}`), `f:3:22: no node has the id "0"`},
	{nodeLink("", twoNodes, aToB+`, "km": NaN}`), "f:3:48: expected a number"},
	{nodeLink("", twoNodes, aToB+`, "km": "1,5"}`), "f:3:48: expected a number"},
}
