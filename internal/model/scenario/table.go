package scenario

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// origin is the file that a table came from. A resolved scenario
// names it, with its checksum, if the table is too long to write out.
type origin struct{ file, sha256 string }

func (o *origin) keys() []key {
	return []key{required("file", &o.file, text, "traffic.csv"), sparse("sha256", &o.sha256, text)}
}

// readTable reads rows that are written in place, or in a CSV file.
func (f *file) readTable(v *input.Value) (t *input.Table, from origin, err error) {
	switch {
	case v.Kind == input.Scalar:
		from.file = v.Text
	case v.Get("file") != nil:
		if err := readKeys(v, from.keys()); err != nil {
			return nil, from, err
		}
	default:
		t, err = input.TableOf(v)
		return t, from, err
	}
	path := f.resolvePath(from.file)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, from, v.Errorf("files are relative to the scenario", "there is no file %q", path)
	}
	data, err := input.ReadFile(path)
	if err != nil {
		return nil, from, err
	}
	sum := fmt.Sprintf("%x", sha256.Sum256(data))
	if from.sha256 != "" && !strings.EqualFold(from.sha256, sum) {
		return nil, from, v.Get("sha256").Errorf("put the old file back, or remove sha256 to use the new", "%q has changed", path)
	}
	from = origin{absolute(path), sum}
	t, err = demandTable(path, data)
	if t == nil && err == nil {
		t, err = input.ParseCSV(path, data)
	}
	return t, from, err
}

// resolvePath returns the path of a file that is named relative to the scenario.
func (f *file) resolvePath(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(f.path), name)
}

// rows is the codec for writing a table in place.
var rows = listOf(codec[[]string]{write: func(cells []string) string { return "[" + strings.Join(cells, ", ") + "]" }})

// cellReader reads the nodes and amounts of a table.
type cellReader struct {
	*input.Table
	f     *file
	known map[string]int // the names met so far
	// folded indexes the nodes by their names and labels in lower case, since a heading may differ in case.
	folded map[string][]int
	// numbered lets a node be given by its position in the network, from 0. It is off if any node's name is a number,
	// as the two could not be told apart.
	numbered bool
}

func (f *file) cellReader(t *input.Table) *cellReader {
	c := &cellReader{Table: t, f: f, known: map[string]int{}, folded: map[string][]int{}, numbered: true}
	for i, node := range f.Network.Nodes {
		for _, name := range []string{node.Name, f.Network.Label(i)} {
			c.folded[strings.ToLower(name)] = append(c.folded[strings.ToLower(name)], i)
		}
		if _, err := strconv.Atoi(node.Name); err == nil {
			c.numbered = false
		}
	}
	return c
}

func (c *cellReader) node(r input.Row, column int) (int, error) {
	name := r.Text(column)
	if node, ok := c.known[name]; ok {
		return node, nil
	}
	v := c.Cell(r, column)
	if v.IsNull() {
		return 0, v.Expected("a node", fmt.Sprintf("fill in column %d", column+1))
	}
	node, err := strconv.Atoi(name)
	if last := len(c.f.Network.Nodes) - 1; err != nil || !c.numbered {
		node, err = c.named(v)
	} else if node < 0 || node > last {
		err = v.Errorf(fmt.Sprintf("number the nodes from 0 to %d in the network's order, or use their names", last), "there is no node %d", node)
	} else {
		node = c.f.nodeAt(node)
	}
	if err == nil {
		c.known[name] = node
	}
	return node, err
}

// named finds a node by its name. It ignores case if that leaves only one match.
func (c *cellReader) named(v *input.Value) (int, error) {
	node, err := c.f.node().read(v)
	if alike := c.folded[strings.ToLower(cleanName(v.Text))]; err != nil && len(alike) == 1 {
		return alike[0], nil
	}
	return node, err
}

// pair reads the nodes in two columns.
func (c *cellReader) pair(r input.Row, from, to int) (ends [2]int, err error) {
	ends[0], err = c.node(r, from)
	if err == nil {
		ends[1], err = c.node(r, to)
	}
	return ends, err
}

// weight reads a load or a population.
func (c *cellReader) weight(r input.Row, column int) (float64, error) {
	const least, most = 1e-30, 1e30 // products and quotients of these are still finite
	x, err := c.Number(r, column)
	if err == nil && x != 0 && (x < least || x > most) {
		err = c.Errorf(r, "give 0, or a positive number of a usual size", "%s is out of range", input.Quote(r.Text(column)))
	}
	return max(x, 0), err // max turns -0 into 0
}

// records returns the rows of data and the index of each column. If no header names the columns, they are taken in
// order, and the data begins at the first row that starts with a node or ends in a number.
func (c *cellReader) records(columns ...input.Column) (data []input.Row, at []int, width int) {
	if header, headings, ok := c.Header(columns...); ok {
		for _, h := range headings {
			at = append(at, h.Index)
		}
		return c.Rows[header+1:], at, len(c.Rows[header].Cells)
	}
	for i := range columns {
		at = append(at, i)
	}
	first := slices.IndexFunc(c.Rows, func(r input.Row) bool {
		_, err := c.node(r, 0)
		return err == nil || input.IsNumber(r.Cells[len(r.Cells)-1])
	})
	return c.Rows[max(first, 0):], at, len(columns)
}
