package topology

import (
	"path/filepath"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

const formats = "roadmlab's own, GML, GraphML, SNDlib, NetworkX node-link JSON, GNPy, Net2Plan, or an edge list"

// ReadFile reads a network from a file, as Parse does.
func ReadFile(path string) (*Network, error) {
	text, err := input.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return newDraft().complete(path, text)
}

// ReadTables reads a network from an edge list and a table of its nodes.
func ReadTables(links, nodes string) (*Network, error) {
	linkText, err := input.ReadFile(links)
	if err != nil {
		return nil, err
	}
	if input.SyntaxOf(linkText) != input.Rows {
		return nil, &input.Error{File: links, Problem: "this is no edge list, and only those take a node table", Remedy: "leave the node table out"}
	}
	nodeText, err := input.ReadFile(nodes)
	if err != nil {
		return nil, err
	}
	table, err := input.ParseCSV(nodes, nodeText)
	if err != nil {
		return nil, err
	}
	d := newDraft()
	if err := d.readNodeTable(table); err != nil {
		return nil, err
	}
	return d.complete(links, linkText)
}

// Parse reads a network in whichever format the data is: roadmlab's own, GML, GraphML, SNDlib's two,
// NetworkX node-link JSON, GNPy, Net2Plan, or an edge list. The file's name serves in errors, and
// names a network that has no name of its own.
func Parse(file string, data []byte) (*Network, error) {
	text, err := input.Text(file, data)
	if err != nil {
		return nil, err
	}
	return newDraft().complete(file, text)
}

func newDraft() *draft {
	return &draft{byID: map[string]int{}, demands: map[[2]int]float64{}, foreign: true}
}

func (d *draft) complete(file string, text []byte) (*Network, error) {
	if err := d.read(file, text); err != nil {
		return nil, err
	}
	if len(d.Nodes) == 0 {
		return nil, &input.Error{File: file, Problem: "the network has no nodes", Remedy: "list its nodes or its links"}
	}
	if d.Name == "" {
		d.Name = cleanName(strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)))
	}
	return d.finish(), nil
}

// read recognises the format, and hands the text to its reader.
func (d *draft) read(file string, text []byte) error {
	switch input.SyntaxOf(text) {
	case input.Rows:
		return d.readRows(file, text)
	case input.XML:
		return d.readXML(file, text)
	case input.GML:
		return d.readGML(file, text)
	case input.SNDlib:
		return d.readSNDlib(file, text)
	case input.DOT:
		return &input.Error{File: file, Problem: "DOT is written for drawing, and not read", Remedy: "give a file in one of these formats: " + formats}
	}
	return d.readDocument(file, text)
}

func (d *draft) readXML(file string, text []byte) error {
	root, err := input.ParseXML(file, text)
	switch {
	case err != nil:
		return err
	case root.Name == "graphml":
		return d.readGraphML(root)
	case root.Name == "network" && root.Child("networkStructure") != nil:
		return d.readSNDlibXML(root)
	case root.Name == "network" && isNet2Plan(root):
		return d.readNet2Plan(root)
	}
	return root.Place().Errorf("give GraphML, or the XML of SNDlib or Net2Plan", "the XML document, a %s, is no network in a known format", input.Quote(root.Name))
}

func (d *draft) readDocument(file string, text []byte) error {
	doc, err := input.ParseYAML(file, text)
	switch {
	case err != nil:
		return err
	case doc.Kind != input.Mapping:
		return doc.Expected("a network", "give a file in one of these formats: "+formats)
	case gnpyTopology(doc) != nil:
		return d.readGNPy(gnpyTopology(doc))
	case isNodeLink(doc):
		return d.readNodeLink(doc)
	}
	d.foreign = false
	return d.readNative(doc)
}
