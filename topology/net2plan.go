package topology

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// net2PlanReader reads every version of Net2Plan's XML. The first has no layers,
// and its nodes, links and risk groups go by their places in the file, from 0.
type net2PlanReader struct {
	*draft
	// layer is the layer that has the fibres.
	layer *input.Element
	// byLinkID finds the record of each link in that layer.
	byLinkID map[string]int
	// touching lists the records at each node.
	touching [][]int
	// widened counts the risk groups in which a node was replaced by its links.
	widened int
}

func isNet2Plan(root *input.Element) bool {
	return root.Child("node") != nil || root.Child("layer") != nil || root.Child("physicalTopology") != nil || root.Child("demandSet") != nil
}

func (d *draft) readNet2Plan(root *input.Element) error {
	d.Name = cleanName(textOf(root.Attr("name")))
	physical := root.Child("physicalTopology")
	r := net2PlanReader{draft: d, layer: physical, byLinkID: map[string]int{}}
	if err := each(cmp.Or(physical, root).All("node"), r.readNode); err != nil {
		return err
	}
	layers := root.All("layer")
	if len(layers) > 0 {
		r.layer = r.chooseLayer(layers)
	}
	r.touching = make([][]int, len(d.Nodes))
	if err := each(r.layer.All("link"), r.readLink); err != nil {
		return err
	}
	for i, group := range slices.Concat(root.All("srg"), root.Child("srgInfo").All("srg")) {
		if err := r.readRiskGroup(group, "srg-"+strconv.Itoa(i)); err != nil {
			return err
		}
	}
	if r.widened > 0 {
		d.warnf("took the links at a node for the node itself in %s", count(r.widened, "risk group"))
	}
	return each(slices.Concat(root.Child("demandSet").All("demandEntry"), r.chooseDemands(layers)), func(e *input.Element) error {
		return d.readDemand(e.Attrs(), "ingressNodeId", "egressNodeId", "offeredTraffic", "offeredTrafficInErlangs")
	})
}

// net2PlanState holds the attributes of a node that say nothing of the place.
var net2PlanState = []string{"xCoord", "yCoord", "isUp", "mapLayout2NodeXYPositionMap", "layersWithIconsDefined", "description"}

func (r *net2PlanReader) readNode(e *input.Element) error {
	id := cmp.Or(textOf(e.Attr("id")), strconv.Itoa(len(r.Nodes)))
	if err := r.addIdentified(e.Place(), id, textOf(e.Attr("name"))); err != nil {
		return err
	}
	for _, f := range e.Attrs().Fields {
		if !slices.Contains(net2PlanState, f.Key.Text) {
			r.addAttribute(f.Key.Text, f.Value)
		}
	}
	for _, a := range e.All("attribute") {
		if key := textOf(a.Attr("key")); !strings.HasPrefix(key, "$$$") { // The prefix marks Net2Plan's own attributes.
			r.addAttribute(key, a.Attr("value"))
		}
	}
	return r.addPointUnlessOrigin(mapOrDrawing, e.Attr("xCoord"), e.Attr("yCoord"))
}

var opticalLayer = regexp.MustCompile(`(?i)wdm|optic|fib(re|er)|physical`)

func layerName(layer *input.Element) string { return textOf(layer.Attr("name")) }

// chooseLayer takes the first that has links and an optical name, or else the first that has links.
func (r *net2PlanReader) chooseLayer(layers []*input.Element) *input.Element {
	linked := slices.DeleteFunc(slices.Clone(layers), func(layer *input.Element) bool { return layer.Child("link") == nil })
	if len(linked) == 0 {
		return layers[0]
	}
	chosen := linked[max(slices.IndexFunc(linked, func(layer *input.Element) bool { return opticalLayer.MatchString(layerName(layer)) }), 0)]
	if len(layers) > 1 {
		r.warnf("the file has %d layers: took the links of %s", len(layers), input.Quote(layerName(chosen)))
	}
	return chosen
}

// chooseDemands takes the demands of the chosen layer, or else of the first layer that has any.
func (r *net2PlanReader) chooseDemands(layers []*input.Element) []*input.Element {
	if own := r.layer.All("demand"); own != nil {
		return own
	}
	for _, layer := range layers {
		if demands := layer.All("demand"); demands != nil {
			r.warnf("took the demands of the layer %s", input.Quote(layerName(layer)))
			return demands
		}
	}
	return nil
}

func (r *net2PlanReader) readLink(e *input.Element) error {
	a, b, err := r.ends(e.Attrs(), "link", "originNodeId", "destinationNodeId")
	if err != nil {
		return err
	}
	record := len(r.records)
	r.byLinkID[cmp.Or(textOf(e.Attr("id")), strconv.Itoa(record))] = record
	r.touching[a], r.touching[b] = append(r.touching[a], record), append(r.touching[b], record)
	return r.addLink(e.Place(), rawLink{a: a, b: b, length: cmp.Or(e.Attr("lengthInKm"), e.Attr("linkLengthInKm")), oneWay: true})
}

// readRiskGroup leaves out the links of other layers, which fail with the fibres that carry them.
func (r *net2PlanReader) readRiskGroup(group *input.Element, name string) error {
	name = cmp.Or(textOf(group.Attr("name")), name)
	links, nodes := strings.Fields(textOf(group.Attr("links"))), strings.Fields(textOf(group.Attr("nodes")))
	for _, member := range group.Children {
		switch layer := member.Attr("layerId"); {
		case member.Name == "node", member.Name == "nodeEntry":
			nodes = append(nodes, textOf(member.Attr("id")))
		case layer != nil && layer.Text != textOf(r.layer.Attr("id")):
		case member.Name == "link", member.Name == "linkEntry":
			links = append(links, textOf(cmp.Or(member.Attr("linkId"), member.Attr("id"))))
		}
	}
	add := func(record int) error { return r.addRisk(group.Place(), record, name) }
	for _, id := range links {
		if record, ours := r.byLinkID[id]; ours {
			if err := add(record); err != nil {
				return err
			}
		}
	}
	if len(nodes) > 0 {
		r.widened++
	}
	return each(nodes, func(id string) error {
		node, err := r.identify(scalarAt(group.Place(), id))
		if err != nil {
			return err
		}
		return each(r.touching[node], add)
	})
}
