package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/dimension"
)

var loadColumn = input.Column{Names: []string{"erlangs", "erlang", "erl", "load", "offeredload", "traffic", "demand", "weight", "value", "volume", "rate"}, Measured: true}

// matrixReader fills a matrix from a table that is square or has one pair a row.
type matrixReader struct {
	*cellReader
	matrix  dimension.Matrix
	lines   map[[2]int]int // the line on which each pair was given
	ignored bool           // set once traffic from a node to itself has been left out
}

func (f *file) readMatrix(t *input.Table) (dimension.Matrix, error) {
	m := &matrixReader{cellReader: f.cellReader(t), matrix: dimension.NewMatrix(len(f.Network.Nodes)), lines: map[[2]int]int{}}
	if err := m.read(); err != nil {
		return nil, err
	}
	if m.matrix.Sum() == 0 {
		return nil, t.Errorf(t.Rows[0], "give a load to at least one pair of different nodes", "the matrix has no traffic")
	}
	if m.ignored {
		f.warnf("%s has traffic from a node to itself, which is left out", t.File)
	}
	return m.matrix, nil
}

func (m *matrixReader) read() error {
	if _, _, ok := m.Header(input.FromColumn, input.ToColumn, loadColumn); ok {
		return m.readPairs()
	}
	// Any titles come before the first row that has a number, and a header is that row or the one before.
	first := max(slices.IndexFunc(m.Rows, func(r input.Row) bool { return slices.ContainsFunc(r.Cells[1:], input.IsNumber) }), 0)
	for _, header := range []int{first - 1, first} {
		if header >= 0 && m.namesColumns(header, header == first) {
			return m.readLabelled(m.Rows[header], m.Rows[header+1:])
		}
	}
	if data := m.Rows[first:]; m.isBare(data) {
		nodes := make([]int, len(data))
		for i := range nodes {
			nodes[i] = m.f.nodeAt(i)
		}
		return m.readSquare(data, nodes, false)
	}
	if r := m.Rows[first]; len(r.Cells) != 3 {
		return m.Errorf(r, fmt.Sprintf("give from, to and erlangs in each row, or a square with the nodes' names above and beside it, or %d rows of as many numbers", len(m.matrix)),
			"this is no traffic matrix for the network")
	}
	return m.readPairs()
}

// namesColumns reports whether a row is the header of a square matrix. A row with numbers in it may be data instead.
func (m *matrixReader) namesColumns(row int, hasNumbers bool) bool {
	r, named := m.Rows[row], 0
	for column := range r.Cells {
		if _, err := m.node(r, column); err == nil {
			named++
		}
	}
	width, nodes := len(r.Cells), len(m.matrix)
	likePair := width == 3 && r.Cells[0] != ""
	if !hasNumbers {
		// A row of full width is a header even if misspelt, or the matrix would be read in the wrong order.
		return 2*named > width || !likePair && (width == nodes || width == nodes+1)
	}
	_, err := m.node(r, 0)
	corner := err != nil && !input.IsNumber(r.Cells[0])
	return 2*named > width && !likePair && (corner || width == nodes && m.isBare(m.Rows[row+1:]))
}

// isBare reports whether the rows are a square of numbers, one for each node.
// Three rows of three could be pairs instead, unless the diagonal is zero.
func (m *matrixReader) isBare(data []input.Row) bool {
	n := len(m.matrix)
	if len(data) != n {
		return false
	}
	for i, r := range data {
		if len(r.Cells) > n || !isBlank(r.Cells[0]) && !input.IsNumber(r.Cells[0]) || n == 3 && strings.Trim(r.Text(i), "0.,-") != "" {
			return false
		}
	}
	return true
}

func isBlank(cell string) bool { return cell == "" || cell == "-" }

func (m *matrixReader) readPairs() error {
	data, at, width := m.records(input.FromColumn, input.ToColumn, loadColumn)
	for _, r := range data {
		if err := m.CheckWidth(r, width); err != nil {
			return err
		}
		pair, err := m.pair(r, at[0], at[1])
		if err != nil {
			return err
		}
		if err := m.set(pair, r, at[2]); err != nil {
			return err
		}
	}
	return nil
}

// readLabelled reads a square under a header. Its rows begin with their nodes, or else are in the header's order.
func (m *matrixReader) readLabelled(header input.Row, data []input.Row) error {
	_, err := m.node(header, 0)
	corner := err != nil
	if corner {
		header.Cells = header.Cells[1:]
	}
	nodes := make([]int, len(header.Cells))
	for i := range nodes {
		nodes[i], err = m.node(header, i)
		if err != nil {
			return err
		}
	}
	labelled := corner || slices.ContainsFunc(data, func(r input.Row) bool { return len(r.Cells) > len(nodes) })
	if !labelled && len(data) != len(nodes) {
		return m.Errorf(header, "begin each row with its node, or give a row for each column", "there are %d columns and %d rows", len(nodes), len(data))
	}
	return m.readSquare(data, nodes, labelled)
}

func (m *matrixReader) readSquare(data []input.Row, nodes []int, labelled bool) (err error) {
	margin := 0
	if labelled {
		margin = 1
	}
	for i, r := range data {
		var from int
		if !labelled {
			from = nodes[i]
		} else {
			from, err = m.node(r, 0)
			if err != nil {
				return err
			}
		}
		if err := m.readRow(r, from, nodes, margin); err != nil {
			return err
		}
	}
	return nil
}

func (m *matrixReader) readRow(r input.Row, from int, nodes []int, margin int) error {
	width := margin + len(nodes)
	if cells := len(r.Cells) + r.Blanks; cells < width { // There is no telling which cell is missing.
		return m.Errorf(r, "give every pair a cell, with 0 for no traffic", "the row has %d cells, and the table %d columns", cells, width)
	}
	for column, to := range nodes {
		if isBlank(r.Text(margin + column)) {
			continue
		}
		if err := m.set([2]int{from, to}, r, margin+column); err != nil {
			return err
		}
	}
	return m.CheckWidth(r, width)
}

func (m *matrixReader) set(pair [2]int, r input.Row, column int) error {
	erlangs, err := m.weight(r, column)
	if err != nil {
		return err
	}
	if line, seen := m.lines[pair]; seen {
		return m.Errorf(r, "keep one, or add them up", "the load from %s to %s is on line %d already",
			input.Quote(m.f.Network.Label(pair[0])), input.Quote(m.f.Network.Label(pair[1])), line)
	}
	m.lines[pair] = r.Line
	if pair[0] != pair[1] {
		m.matrix[pair[0]][pair[1]] = erlangs
	} else if erlangs > 0 {
		m.ignored = true
	}
	return nil
}

// writeMatrix writes a square, or one pair a row if few have traffic.
func (f *file) writeMatrix(m dimension.Matrix) string {
	var square [][]string
	pairs := [][]string{{"from", "to", "erlangs"}}
	for row := range m {
		cells := make([]string, len(m))
		for column := range m {
			from, to := f.nodeAt(row), f.nodeAt(column)
			cells[column] = writeNumber(m[from][to])
			if m[from][to] > 0 {
				pairs = append(pairs, []string{f.node().write(from), f.node().write(to), cells[column]})
			}
		}
		square = append(square, cells)
	}
	if few := max(2*len(m), 20); len(pairs) <= few {
		return rows.write(pairs)
	}
	return rows.write(square)
}
