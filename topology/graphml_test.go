package topology

func graphML(keys, graph string) string {
	return `<?xml version="1.0" encoding="UTF-8"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">` + keys + "\n" + graph + "</graphml>"
}

const graphMLNodes = `<node id="a"/><node id="b"/>`

var graphMLReadings = []reading{
	{
		"keys name the data", graphML(`<key id="d0" for="node" attr.name="label"/><key id="d1" for="node" attr.name="id"/>
<key id="d2" for="edge" attr.name="length"><default>7</default></key><key id="d3" attr.name="source"/>`,
			`<graph edgedefault="undirected"><edge source="0" target="1"><data key="d3">a map</data></edge>
<node id="0"><data key="d0"> Z&uuml;rich &amp; co </data><data key="d1">9</data></node><node id="1"><data key="d0"><![CDATA[<é>]]></data></node>
<edge source="1" target="0"><data key="d2">8</data></edge></graph>`),
		"Zürich & co <é> | Zürich & co~<é> 7, <é>~Zürich & co 8", nil,
	},
	{
		"each edge has its own direction", graphML("", `<graph edgedefault="directed">`+graphMLNodes+
			`<edge source="a" target="b"/><edge source="b" target="a" directed="false"/><edge source="b" target="a"/></graph>`),
		"a b | a~b 100, b~a 100", []string{"100 km"},
	},
	{
		"as yEd writes it", graphML(`<key id="d6" for="node" yfiles.type="nodegraphics"/>`, `<graph xmlns:y="y">
<node id="g"><data key="d6"><y:GroupNode><y:NodeLabel>West</y:NodeLabel></y:GroupNode></data><graph>
<node id="g::0"><data key="d6"><y:ShapeNode><y:Geometry x="12.5" y="40.5"/><y:NodeLabel>Brest<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
</graph></node><node id="b"/><edge source="g::0" target="b"/></graph>`),
		"Brest{group:West} b | Brest~b 100", []string{"a drawing's", "100 km"},
	},
	{
		"a declared code page", "<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph><node id='\xa3\xf3d\xbc'/></graph></graphml>",
		"Łódź | ", nil,
	},
	{
		"risk groups as text", graphML("", `<graph>`+graphMLNodes+`<edge source="a" target="b"><data key="srlg">1 2</data></edge>
<edge source="a" target="b"><data key="SRLG">old duct; 2</data></edge><edge source="a" target="b"><data key="srlg">["a;b"]</data></edge></graph>`),
		"a b | a~b 100, a~b 100, a~b 100 | 1[0] 2[0 1] old duct[1] a;b[2]", []string{"100 km"},
	},
}

var graphMLRefusals = []refusal{
	{graphML("", ""), "f:1: the file has no graph"},
	{graphML("", "<graph/>\n<graph/>"), "f:3: the file has a second graph"},
	{graphML("", "<graph><node/></graph>"), `f:2: the node has no "id"`},
	{graphML("", "<graph>"+graphMLNodes+"\n<edge source='a'/></graph>"), `f:3: the edge has no "target"`},
	{graphML("", "<graph>"+graphMLNodes+"\n<edge source='a' target='c'/></graph>"), `f:3: no node has the id "c"`},
	{graphML("", "<graph><hyperedge/></graph>"), "f:2: a hyperedge is no fibre link"},
	{graphML("", "<graph><node id='AT&T'/></graph>"), "f:2: not valid XML: invalid character entity"},
	{graphML("", "<graph><node id='a'></graph>"), "f:2: not valid XML"},
	{graphML("", "<graph/>") + "\n<graphml/>", "f:3: a second XML document"},
	{`<!DOCTYPE g [<!ENTITY big "aaaa">]><graphml>&big;</graphml>`, "f:1: not valid XML: invalid character entity"},
	{"<html/>", `f:1: the XML document, a "html", is no network`},
}
