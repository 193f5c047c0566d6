package topology

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// SNDlib's two forms hold the same facts. Neither has lengths, and their capacities and costs are not channels.

var (
	sndlibHeading = regexp.MustCompile(`^([A-Za-z_]+)\s*\(\s*(\))?$`)
	sndlibNode    = regexp.MustCompile(`^([^\s()]+)(?:\s*\(\s*(?:([^\s(),]+)[\s,]+([^\s(),]+)\s*)?\))?$`)
	sndlibPair    = regexp.MustCompile(`^[^\s()]+\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)(.*)$`)
)

// readSNDlib reads the native form: sections in parentheses, with an entry on each line.
func (d *draft) readSNDlib(file string, text []byte) error {
	readers := map[string]func(*input.Value) error{"NODES": d.readSNDlibNode, "LINKS": d.readSNDlibLink, "DEMANDS": d.readSNDlibDemand}
	// section is the heading of the section that is open.
	var section *input.Value
	depth, number, hasLinks := 0, 0, false
	for raw := range bytes.Lines(text) {
		number++
		raw, _, _ = bytes.Cut(raw, []byte("#"))
		raw = bytes.TrimSpace(raw)
		if len(raw) == 0 || raw[0] == '?' {
			continue
		}
		line := &input.Value{Kind: input.Scalar, Text: string(raw), File: file, Line: number}
		switch {
		case depth == 0:
			heading := sndlibHeading.FindStringSubmatch(line.Text)
			if heading == nil {
				return line.Expected("a section", `begin one with "NODES (", "LINKS (" or "DEMANDS (" on a line of its own`)
			}
			section, depth = scalarAt(line, strings.ToUpper(heading[1])), 1-len(heading[2])
			hasLinks = hasLinks || section.Text == "LINKS"
		case line.Text == ")":
			depth--
		case readers[section.Text] != nil:
			if err := readers[section.Text](line); err != nil {
				return err
			}
		case section.Text != "META": // META is free text, whose parentheses do not count.
			depth = max(depth+strings.Count(line.Text, "(")-strings.Count(line.Text, ")"), 0)
		}
	}
	switch {
	case depth > 0:
		return section.Errorf("check that the file is complete", "the section %s is never closed", input.Quote(section.Text))
	case !hasLinks:
		return &input.Error{File: file, Problem: "the file has no LINKS section", Remedy: "check that it is complete, and a network rather than a model or a solution"}
	}
	d.guessDirections()
	return nil
}

func (d *draft) readSNDlibNode(line *input.Value) error {
	match := sndlibNode.FindStringSubmatch(line.Text)
	if match == nil {
		return line.Expected("a node", `write it like "Paris ( 2.35 48.86 )", with no space in its name`)
	}
	if err := d.addIdentified(line, match[1], match[1]); err != nil {
		return err
	}
	return d.addPoint(mapOrDrawing, scalarAt(line, match[2]), scalarAt(line, match[3]))
}

// readSNDlibPair reads the ends of a link or a demand, and returns the words after them.
func (d *draft) readSNDlibPair(line *input.Value, what, example string) (a, b int, rest []string, err error) {
	match := sndlibPair.FindStringSubmatch(line.Text)
	if match == nil {
		return 0, 0, nil, line.Expected(what, "write it on one line, like "+example)
	}
	a, b, err = both(d.identify, scalarAt(line, match[1]), scalarAt(line, match[2]))
	return a, b, strings.Fields(match[3]), err
}

func (d *draft) readSNDlibLink(line *input.Value) error {
	a, b, _, err := d.readSNDlibPair(line, "a link", `"L1 ( Paris Lyon ) 0 0 0 0 ( )"`)
	if err != nil {
		return err
	}
	return d.addLink(line, rawLink{a: a, b: b})
}

func (d *draft) readSNDlibDemand(line *input.Value) error {
	const example = `"D1 ( Paris Lyon ) 1 12.5 UNLIMITED"`
	from, to, rest, err := d.readSNDlibPair(line, "a demand", example)
	if err != nil {
		return err
	}
	if len(rest) < 2 {
		return line.Expected("a demand with its routing unit and its value", "write it like "+example)
	}
	return d.addDemand(from, to, scalarAt(line, rest[1]))
}

func (d *draft) readSNDlibXML(root *input.Element) error {
	structure := root.Child("networkStructure")
	// The type "geographical" is not trusted, because one of SNDlib's own drawings has it.
	f := mapOrDrawing
	if textOf(structure.Child("nodes").Attr("coordinatesType")) == "pixel" {
		f = drawing
	}
	for _, node := range structure.Child("nodes").All("node") {
		id, at := textOf(node.Attr("id")), node.Child("coordinates")
		if err := d.addIdentified(node.Place(), id, id); err != nil {
			return err
		}
		if err := d.addPoint(f, at.Child("x").Content(), at.Child("y").Content()); err != nil {
			return err
		}
	}
	for _, link := range structure.Child("links").All("link") {
		a, b, err := d.ends(childrenOf(link), "link", "source", "target")
		if err != nil {
			return err
		}
		if err := d.addLink(link.Place(), rawLink{a: a, b: b}); err != nil {
			return err
		}
	}
	d.guessDirections()
	return each(root.Child("demands").All("demand"), func(demand *input.Element) error {
		return d.readDemand(childrenOf(demand), "source", "target", "demandValue")
	})
}

// childrenOf returns the contents of an element's children, by their names.
func childrenOf(e *input.Element) *input.Value {
	mapping := mappingAt(e.Place())
	for _, child := range e.Children {
		put(mapping, child.Name, child.Content())
	}
	return mapping
}
