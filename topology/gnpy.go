package topology

import (
	"cmp"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// element is a piece of equipment in a GNPy topology. Light passes from each to those that are next.
type element struct {
	*input.Value
	uid, kind string
	next      []*element
	// node is the node that a terminal is, or belongs to.
	node int
	// reached says that light from a terminal gets to the element.
	reached bool
	// inChain says that the element lies between two terminals.
	inChain bool
}

func (e *element) isTerminal() bool { return e.kind == "roadm" || e.kind == "transceiver" }
func (e *element) isFibre() bool    { return strings.HasSuffix(e.kind, "fiber") }

// chain is the way from one terminal to the next, through fibres, amplifiers and splices.
type chain struct {
	from, to *element
	km       float64
	hasFibre bool
}

type gnpyReader struct {
	*draft
	elements []*element
	byUID    map[string]*element
	chains   []chain
	// unitless counts the fibres whose length has no unit.
	unitless int
}

// gnpyTopology returns the mapping that has the elements, or nil. GNPy's YANG form wraps it, and a request to its API does again.
func gnpyTopology(doc *input.Value) *input.Value {
	doc = cmp.Or(doc.Get("gnpy-api:api"), doc)
	doc = cmp.Or(doc.Get("gnpy-network-topology:topology"), doc)
	if doc.Get("elements") == nil {
		return nil
	}
	return doc
}

// readGNPy makes a node of each ROADM, and one direction of a link of each chain.
func (d *draft) readGNPy(doc *input.Value) error {
	d.Name = cleanName(textOf(doc.Get("network_name")))
	if doc.Get("connections") == nil {
		return doc.Errorf("give a GNPy topology, or a file in one of these formats: "+formats, `the file has "elements", but no "connections"`)
	}
	r := gnpyReader{draft: d, byUID: map[string]*element{}}
	if err := forEach(doc.Get("elements"), r.readElement); err != nil {
		return err
	}
	if err := forEach(doc.Get("connections"), r.readConnection); err != nil {
		return err
	}
	if err := each(r.elements, r.followAll); err != nil {
		return err
	}
	if err := r.addSites(); err != nil {
		return err
	}
	r.warnOfElements()
	return each(r.chains, r.addChain)
}

func (r *gnpyReader) readElement(v *input.Value) error {
	kind := strings.ToLower(cleanName(textOf(v.Get("type"))))
	e := &element{Value: v, uid: textOf(v.Get("uid")), kind: kind[strings.LastIndex(kind, ":")+1:]}
	switch {
	case e.uid == "" || e.kind == "":
		return v.Errorf(`write {"uid": "roadm Paris", "type": "Roadm"}`, `the element needs a "uid" and a "type"`)
	case r.byUID[e.uid] != nil:
		return v.Errorf("give each element its own", "a second element has the uid %s", input.Quote(e.uid))
	case !e.isTerminal() && !e.isFibre() && !slices.Contains([]string{"edfa", "fused", "multiband_amplifier"}, e.kind):
		return v.Get("type").Expected("a type of element", "use Roadm, Transceiver, Fiber, RamanFiber, Edfa, Multiband_amplifier or Fused")
	}
	r.elements = append(r.elements, e)
	r.byUID[e.uid] = e
	return nil
}

func (r *gnpyReader) readConnection(v *input.Value) error {
	var ends [2]*element
	for i, key := range []string{"from_node", "to_node"} {
		uid := v.Get(key)
		if uid == nil {
			return v.Errorf(`give it "from_node" and "to_node"`, "the connection has no %q", key)
		}
		ends[i] = r.byUID[uid.Text]
		if ends[i] == nil {
			return uid.Errorf(`give the "uid" of one of the "elements"`, "no element has the uid %s", input.Quote(uid.Text))
		}
	}
	ends[0].next = append(ends[0].next, ends[1])
	return nil
}

// followAll finds the chains that leave an element, if it is a terminal.
func (r *gnpyReader) followAll(from *element) error {
	if !from.isTerminal() {
		return nil
	}
	seen := map[*element]bool{} // a connection that is stated twice is still one
	return each(from.next, func(first *element) error {
		if seen[first] {
			return nil
		}
		seen[first] = true
		return r.follow(from, first)
	})
}

func (r *gnpyReader) follow(from, first *element) error {
	c := chain{from: from, to: first}
	var way []*element
	for ; !c.to.isTerminal(); c.to = c.to.next[0] {
		e := c.to
		if e.reached || slices.ContainsFunc(e.next, func(next *element) bool { return next != e.next[0] }) {
			return e.Errorf("give each direction of each link its own fibres and amplifiers, and branch only at a Roadm",
				"the element %s has more than one way in or out", input.Quote(e.uid))
		}
		e.reached = true
		way = append(way, e)
		if len(e.next) == 0 {
			return nil
		}
		if e.isFibre() {
			km, err := r.fibreLength(e)
			if err != nil {
				return err
			}
			c.km += km
			c.hasFibre = true
		}
	}
	for _, e := range way {
		e.inChain = true
	}
	r.chains = append(r.chains, c)
	return nil
}

func (r *gnpyReader) fibreLength(fibre *element) (float64, error) {
	length, unit := fibre.Get("params").Get("length"), textOf(fibre.Get("params").Get("length_units"))
	if length == nil {
		return 0, fibre.Errorf(`add "params": {"length": 80, "length_units": "km"}`, "the fibre %s has no length", input.Quote(fibre.uid))
	}
	if unit == "" {
		r.unitless++
	}
	return readLength(length, unit)
}

// addSites makes the nodes. A transceiver is a part of the ROADM that it is patched to,
// and a node only if it has none and ends a line of its own.
func (r *gnpyReader) addSites() error {
	host, onLine := map[*element]*element{}, map[*element]bool{}
	for _, c := range r.chains {
		for _, ends := range [][2]*element{{c.from, c.to}, {c.to, c.from}} {
			if e, other := ends[0], ends[1]; e.kind == "transceiver" && other.kind == "roadm" && !c.hasFibre {
				host[e] = other
			}
			onLine[ends[0]] = true
		}
	}
	sites := slices.DeleteFunc(slices.Clone(r.elements), func(e *element) bool { return e.kind != "roadm" && (host[e] != nil || !onLine[e]) })
	cities := map[string]bool{"": true}
	for _, e := range sites {
		cities[textOf(e.location("city"))] = true
	}
	// Sites are named after their cities if each has a city to itself.
	byCity := len(cities) > len(sites)
	for _, e := range sites {
		if err := r.addSite(e, byCity); err != nil {
			return err
		}
	}
	for transceiver, roadm := range host {
		transceiver.node = roadm.node
	}
	return nil
}

// location returns a scalar of the element's, or nil. YANG writes [null] for none.
func (e *element) location(key string) *input.Value {
	if v := e.Get("metadata").Get("location").Get(key); v != nil && v.Kind == input.Scalar {
		return v
	}
	return nil
}

func (r *gnpyReader) addSite(e *element, byCity bool) error {
	name := e.uid
	if byCity {
		name = e.location("city").Text
	}
	e.node = len(r.Nodes)
	if err := r.addNode(e.Value, name); err != nil {
		return err
	}
	r.addAttribute("city", e.location("city"))
	r.addAttribute("region", e.location("region"))
	return r.addPointUnlessOrigin(degrees, e.location("longitude"), e.location("latitude"))
}

func (r *gnpyReader) addChain(c chain) error {
	if patch := !c.hasFibre && c.from.kind != c.to.kind; patch {
		return nil
	}
	length := scalarAt(c.from.Value, yamlNumber(toMillimetre(c.km)))
	return r.addLink(c.from.Value, rawLink{a: c.from.node, b: c.to.node, length: length, oneWay: true})
}

func (r *gnpyReader) warnOfElements() {
	var loose []string
	for _, e := range r.elements {
		if !e.isTerminal() && !e.inChain {
			loose = append(loose, e.uid)
		}
	}
	if loose != nil {
		r.warnf("dropped %s on no way from one node to another: %s", count(len(loose), "element"), quoteSome(loose))
	}
	if r.unitless > 0 {
		r.warnf(`no "length_units" is given for %s: assumed km`, count(r.unitless, "fibre"))
	}
}
