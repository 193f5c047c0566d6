package topology

const gmlNodes = "graph [\nnode [ id 0 label \"a\" ] node [ id 1 label \"b\" ]\n"

var gmlReadings = []reading{
	{
		"as the Topology Zoo writes it", `graph [
  label "Alps"
  node [ id 3 label "Z&#252;rich" Country "CH" Longitude 8 Latitude 0 ]
  node [ id 5 label "AT&T &amp; R&regional" Longitude 9.0 Latitude 0 ]
  node [ id 7 label "None" ] node [ id 8 label "None" ] node [ id 9 label "" ] node [ id 4 label "none" ]
  edge [ source 3 target 5 id "e0" ]
  edge [ source 5 target 3 LinkLabel "[a]
  # b" ]
  edge [ source 7 target 7 ]
]`,
		"Zürich{Country:CH} AT&T & R&regional None None-2 node-1 none | Zürich~AT&T & R&regional 111.195, AT&T & R&regional~Zürich 111.195",
		[]string{"renamed 2 nodes", "no position is known for 4", "dropped 1 link", "great-circle", "only in case"},
	},
	{
		"as igraph writes it", "Creator \"igraph\"\nVersion 1\n# remark\ngraph\n[\n directed 1\n node\n [\n id 0\n ]\n node\n [\n id 1\n ]\n" +
			"edge [ source 0 target 1 dist 5 ] edge [ source 1 target 0 dist 5.0 ] ]",
		"0 1 | 0~1 5", nil,
	},
	{
		"graphics are a drawing", `graph [ node [ id 0 graphics [ x 8.5 y 47.1 ] ] node [ id 1 graphics [ x 9.5 y 45.2 ] ] edge [ source 0 target 1 ] ]`,
		"0 1 | 0~1 100", []string{"a drawing's", "100 km"},
	},
	{
		"repeated keys are lists", `graph [ node [ id 0 pos 60.5 pos 0 ] node [ id 1 pos 61.5 pos 0 ]
  edge [ source 0 target 1 srlg "_networkx_list_start" srlg 1 ] edge [ source 0 target 1 srlg 1 srlg 2 srlg 3 ] ]`,
		"0 1 | 0~1 111.195, 0~1 111.195 | 1[0 1] 2[1] 3[1]", []string{`took "pos"`, "great-circle"},
	},
}

var gmlRefusals = []refusal{
	{gmlNodes, "f:1:7: this [ is never closed"},
	{gmlNodes + "] edge [ source 0 target 1 ]", "f:3:8: this node or edge is outside the graph"},
	{gmlNodes + "node [ id 2 edge [ source 0 target 1 ] ] ]", "f:3:13: this edge is inside another"},
	{gmlNodes + "] graph [ ]", "f:3:9: the file has a second graph"},
	{gmlNodes + "node [ id 1 ] ]", `f:3:6: a second node has the id "1"`},
	{gmlNodes + "edge [ source 0 target 2 ] ]", `f:3:24: no node has the id "2"`},
	{gmlNodes + "edge [ source 0 ] ]", `f:3:6: the link has no "target"`},
	{gmlNodes + "edge [ source 0 target 1 km 1,5 ] ]", "f:3:29: expected a number"},
	{gmlNodes + "node [ id 2 label New York\n] ]", `f:3:23: "York" has no value`},
	{gmlNodes + "node [ label\nid 2 ] ]", `f:3:8: "label" has no value`},
	{gmlNodes + `node [ id 2 label "a ] ]`, "f:3:19: this quote is never closed"},
	{gmlNodes + "] ]", "f:3:3: expected a key"},
	{"graph g {\n graph [rankdir=LR]\n a -- b }", "f: DOT is written for drawing"},
}
