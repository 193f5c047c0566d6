package topology

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// edge is a row of an edge list, whose ends are as yet only names.
type edge struct {
	from, to *input.Value
	rawLink
}

// readRows reads an edge list, or a node table on its own.
func (d *draft) readRows(file string, text []byte) error {
	const mostLines = 10 * maxLinks
	if bytes.Count(text, []byte("\n")) > mostLines {
		return &input.Error{File: file, Problem: fmt.Sprintf("the file has over %d lines, and a network at most %d links", mostLines, maxLinks), Remedy: "use a part of it"}
	}
	if networkXEdge.Match(text[:min(len(text), 4096)]) {
		return d.readNetworkXEdges(file, text)
	}
	t, err := input.ParseCSV(file, text)
	if e, ok := errors.AsType[*input.Error](err); ok && e.Line == 0 {
		e.Problem, e.Remedy = "this is no network: "+e.Problem, "give a file in one of these formats: "+formats
	}
	if err != nil {
		return err
	}
	l, headed := findHeader(t)
	switch {
	case !headed && len(d.Nodes) == 0 && isNodeTable(t):
		return d.readNodeTable(t)
	case !headed:
		l, err = d.guessLayout(t)
	default:
		err = d.checkHeader(l)
	}
	if err != nil {
		return err
	}
	edges := make([]edge, len(l.data))
	for i, row := range l.data {
		edges[i], err = l.edge(row)
		if err != nil {
			return err
		}
	}
	if err := d.addEdges(edges); err != nil {
		return err
	}
	d.warnOfCounts(t.Titles)
	return nil
}

func (l layout) edge(row input.Row) (e edge, err error) {
	if err := l.CheckWidth(row, l.width); err != nil {
		return e, err
	}
	cell := func(column int) *input.Value {
		if column == absent {
			return nil
		}
		return l.Cell(row, column)
	}
	e = edge{cell(l.from), cell(l.to), rawLink{channels: cell(l.channels), risks: cell(l.risks), unit: l.unit}}
	if e.from.IsNull() || e.to.IsNull() {
		return e, l.Errorf(row, fmt.Sprintf("name a node in each of columns %d and %d, or remove the row", l.from+1, l.to+1), "the link has an end missing")
	}
	if cell(l.length).IsNull() {
		return e, nil
	}
	if match := withUnit.FindStringSubmatch(row.Cells[l.length]); match != nil {
		row.Cells[l.length], e.unit = match[1], match[2]
	}
	e.length, err = numberIn(l.Table, row, l.length)
	return e, err
}

var withUnit = regexp.MustCompile(`^(.*\d)\pZ*(?i:(km|m|mi|miles))$`)

// numberIn returns a cell with its number as a program would write it.
func numberIn(t *input.Table, row input.Row, column int) (*input.Value, error) {
	x, err := t.Number(row, column)
	return scalarAt(t.Cell(row, column), strconv.FormatFloat(x, 'f', -1, 64)), err
}

// networkXEdge is a line from NetworkX's write_edgelist: two nodes, and their link's attributes as Python prints them.
var networkXEdge = regexp.MustCompile(`(?m)^(\S+)[ \t]+(\S+)[ \t]+(\{.*\})[ \t]*$`)

func (d *draft) readNetworkXEdges(file string, text []byte) error {
	var edges []edge
	r := graphReader{draft: d}
	for i, line := range strings.Split(string(text), "\n") {
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' {
			continue
		}
		at := &input.Value{Kind: input.Scalar, Text: line, File: file, Line: i + 1}
		match := networkXEdge.FindStringSubmatch(line)
		if match == nil {
			return at.Expected("a link", "write it like a b {'km': 80}, with no space in a name")
		}
		facts, err := input.ParseWithin(scalarAt(at, match[3]))
		if err != nil {
			return err
		}
		edges = append(edges, edge{scalarAt(at, match[1]), scalarAt(at, match[2]), r.rawLinkOf(facts)})
		if len(edges) > maxLinks {
			break // addEdges will refuse this many edges.
		}
	}
	r.warnOfUnread()
	return d.addEdges(edges)
}

// addEdges adds the links of an edge list. Unless there was a node table, it adds the nodes that they name.
func (d *draft) addEdges(edges []edge) error {
	respellNumbers(edges)
	if len(d.Nodes) == 0 {
		if err := d.addEnds(edges); err != nil {
			return err
		}
	}
	find := d.nodeFinder()
	for _, e := range edges {
		var err error
		e.a, e.b, err = both(find, e.from, e.to)
		if err != nil {
			return err
		}
		if err := d.addLink(e.from, e.rawLink); err != nil {
			return err
		}
	}
	if !d.guessDirections() {
		d.joinMirrorImages()
	}
	return nil
}

// respellNumbers writes 7 for the 7.0 or 7e+00 of a numerical program, if all the ends are whole numbers.
func respellNumbers(edges []edge) {
	respelt := map[*input.Value]int{}
	for _, e := range edges {
		for _, end := range []*input.Value{e.from, e.to} {
			number, err := end.AsInt()
			if err != nil {
				return
			}
			if strings.ContainsAny(end.Text, ".+") { // 007 and 1e3 may be names
				respelt[end] = number
			}
		}
	}
	for end, number := range respelt {
		end.Text = strconv.Itoa(number)
	}
}

// addEnds adds nodes in order of appearance. If all the names are numbers,
// it sorts them, to match the rows of a traffic matrix without labels.
func (d *draft) addEnds(edges []edge) error {
	var ends []*input.Value
	seen, numbers := map[string]bool{}, map[*input.Value]int{}
	for _, e := range edges {
		for _, end := range []*input.Value{e.from, e.to} {
			end.Text = cleanName(end.Text)
			if seen[end.Text] {
				continue
			}
			seen[end.Text] = true
			ends = append(ends, end)
			if number, err := strconv.Atoi(end.Text); err == nil {
				numbers[end] = number
			}
		}
	}
	if len(numbers) == len(ends) {
		slices.SortStableFunc(ends, func(a, b *input.Value) int { return cmp.Compare(numbers[a], numbers[b]) })
	}
	return each(ends, func(end *input.Value) error { return d.addIdentified(end, end.Text, end.Text) })
}

// nodeFinder looks a node up by its id, or else by a name that it has to itself.
func (d *draft) nodeFinder() func(*input.Value) (int, error) {
	byName := map[string][]int{}
	for i, node := range d.Nodes {
		byName[node.Name] = append(byName[node.Name], i)
	}
	return func(v *input.Value) (int, error) {
		name := cleanName(v.Text)
		if node, known := d.byID[name]; known {
			return node, nil
		}
		switch nodes := byName[name]; {
		case len(nodes) == 1:
			return nodes[0], nil
		case len(nodes) > 1:
			return 0, v.Errorf("give its id", "%d nodes are called %s", len(nodes), input.Quote(name))
		}
		remedy := "add it there"
		if near := input.Suggest(name, slices.Sorted(maps.Keys(byName))); near != "" {
			remedy = fmt.Sprintf("did you mean %q?", near)
		}
		return 0, v.Errorf(remedy, "the node table has no %s", input.Quote(name))
	}
}

// warnOfCounts checks the numbers of nodes and of links that some lists begin with.
func (d *draft) warnOfCounts(titles []input.Row) {
	var counts []int
	for _, title := range titles {
		for _, cell := range title.Cells {
			if n, err := strconv.Atoi(cell); err == nil {
				counts = append(counts, n)
			}
		}
	}
	if len(counts) == 2 && (counts[0] != len(d.Nodes) || counts[1] != len(d.records) && 2*counts[1] != len(d.records)) {
		d.warnf("the file announces %s and %s, but its %s name %s",
			count(counts[0], "node"), count(counts[1], "link"), count(len(d.records), "row"), count(len(d.Nodes), "node"))
	}
}
