package topology

import "fmt"

// fibrePair writes the two directions of a link, under an id and the next.
func fibrePair(id, a, b int) string {
	const link = `<link id="%d" originNodeId="%d" destinationNodeId="%d" capacity="40" lengthInKm="10"/>`
	return fmt.Sprintf(link+link, id, a, b, id+1, b, a)
}

const net2PlanNodes = `<node id="2" name="a" xCoord="0.0" yCoord="0.0"/><node id="3" name="b" xCoord="0" yCoord="0"/><node id="4" name="c"/>`

var net2PlanReadings = []reading{
	{
		"layers", `<network version="6">` + net2PlanNodes +
			`<layer id="0" name="IP">` + fibrePair(10, 2, 4) + `<demand ingressNodeId="2" egressNodeId="4" offeredTraffic="1.5"/></layer>
<layer id="1" name="WDM">` + fibrePair(20, 2, 3) + fibrePair(22, 3, 4) + `</layer>
<srg id="30" nodes="" links="23 10"/><srg id="31" nodes="3" links=""/></network>`,
		"a b c | a~b 10, b~c 10 | a>c 1.5 | srg-1[0 1] srg-0[1]",
		[]string{`took the links of "WDM"`, "for the node itself in 1 risk group", `demands of the layer "IP"`},
	},
	{
		"parallel links keep their own risks", `<network version="3">` + net2PlanNodes + `<layer id="0">
<link id="0" originNodeId="2" destinationNodeId="3" lengthInKm="10"/>` + fibrePair(1, 2, 3) + `<link id="3" originNodeId="3" destinationNodeId="2" lengthInKm="10"/></layer>
<srg><link layerId="0" linkId="1"/><link layerId="0" linkId="2"/><link layerId="1" linkId="0"/></srg></network>`,
		"a b c | a~b 10, a~b 10 | srg-0[1]", nil,
	},
	{
		"the first version", `<network><physicalTopology><node name="a" level="1"/><node name="b"><attribute key="zone" value="n"/></node>
<link originNodeId="1" destinationNodeId="0" linkLengthInKm="5"/></physicalTopology>
<demandSet><demandEntry ingressNodeId="0" egressNodeId="1" offeredTrafficInErlangs="2"/></demandSet>
<srgInfo><srg><linkEntry id="0"/></srg></srgInfo></network>`,
		"a{level:1} b{zone:n} | b~a 5 | a>b 2 | srg-0[0]", []string{"added the way back"},
	},
}

var net2PlanRefusals = []refusal{
	{"<network>" + net2PlanNodes + "<layer>\n" + fibrePair(0, 2, 9) + "</layer></network>", `f:2: no node has the id "9"`},
	{"<network>" + net2PlanNodes + "<layer>\n<demand ingressNodeId='2' egressNodeId='3'/></layer></network>", `f:2: the demand has no "offeredTraffic"`},
	{"<network><demandSet/></network>", "f: the network has no nodes"},
}
