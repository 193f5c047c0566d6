package topology

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

var (
	fromColumn   = input.Column{Names: slices.Concat(input.FromColumn.Names, []string{"start", "begin", "first"})}
	toColumn     = input.Column{Names: slices.Concat(input.ToColumn.Names, []string{"end", "finish", "second"})}
	lengthColumn = input.Column{Measured: true, Names: strings.Fields(`km kms kilometres kilometers lengthkm distancekm distkm
		length distance dist len linklength fibrelength fiberlength spanlength routelength linkdistance lengthin distancein lengthinkm
		miles metres meters`)}
	weightColumn   = input.Column{Names: []string{"weight", "w"}, Measured: true}
	channelsColumn = input.Column{Names: []string{"channels", "wavelengths", "lambdas", "numchannels", "numwavelengths"}}
	riskColumn     = input.Column{Names: []string{"riskgroups", "riskgroup", "srlgs", "srlg", "srgs", "srg"}}
)

const (
	absent     = -1
	mostTitles = 20
)

// layout says where in a table the links are.
type layout struct {
	*input.Table
	// header has no cells if the table has no header.
	header input.Row
	data   []input.Row
	width  int

	// Each of these is the index of a column, or absent.
	from, to, length, channels, risks int
	unit                              string
}

func columnIn(header input.Row, c input.Column) int {
	if h, found := c.Find(header.Cells); found {
		return h.Index
	}
	return absent
}

// unitOf returns the unit that follows a heading, or that is all of it.
func unitOf(h input.Heading) string {
	if kmPer[h.Name] != 0 {
		return h.Name
	}
	return h.Unit
}

// findHeader looks among the first rows, and then in a comment above them.
func findHeader(t *input.Table) (l layout, found bool) {
	for i, row := range t.Rows[:min(len(t.Rows), mostTitles)] {
		l, found = headedBy(t, row, t.Rows[i+1:])
		if found && (i == 0 && len(l.data) > 0 || !l.mayBeALink()) {
			return l, true
		}
	}
	l, found = headedBy(t, t.Comment, t.Rows)
	return l, found && l.width == len(t.Rows[0].Cells) // A comment of another width is only a sentence.
}

func headedBy(t *input.Table, header input.Row, data []input.Row) (l layout, found bool) {
	l = layout{
		Table: t, header: header, data: data, width: len(header.Cells),
		from: columnIn(header, fromColumn), to: columnIn(header, toColumn), length: absent,
		channels: columnIn(header, channelsColumn), risks: columnIn(header, riskColumn),
	}
	if l.from == absent || l.to == absent || slices.ContainsFunc(header.Cells, input.IsNumber) {
		return l, false
	}
	for _, c := range []input.Column{weightColumn, lengthColumn} { // The last match wins.
		if h, found := c.Find(header.Cells); found {
			l.length, l.unit = h.Index, unitOf(h)
		}
	}
	if l.length != absent || len(data) == 0 && len(t.Rows) == 1 {
		return l, true
	}
	// "A,B" is a link if either is a node in another row. A title such as "Links from A to B" is wider than the rows below.
	isEnd := func(name string) bool { return name == header.Cells[l.from] || name == header.Cells[l.to] }
	recurs := slices.ContainsFunc(t.Rows, func(r input.Row) bool { return r.Line != header.Line && slices.ContainsFunc(r.Cells, isEnd) })
	return l, !recurs && len(data) > 0 && max(l.from, l.to) < len(data[0].Cells)+data[0].Blanks
}

// checkHeader refuses an ambiguous header, and warns of whatever else had to be assumed.
func (d *draft) checkHeader(l layout) error {
	var others []string
	for i, heading := range l.header.Cells {
		used := slices.Contains([]int{l.from, l.to, l.length, l.channels, l.risks}, i)
		if used && slices.ContainsFunc(l.header.Cells[i+1:], func(other string) bool { return strings.EqualFold(other, heading) }) {
			return l.Errorf(l.header, "keep one of them", "two columns are headed %s", input.Quote(heading))
		}
		if !used && heading != "" {
			others = append(others, heading)
		}
	}
	switch {
	case len(l.data) == 0:
		return l.Errorf(l.header, "give a link in each row below it", "the table has nothing but its header")
	case kmPer[l.unit] == 0:
		return l.Errorf(l.header, "use km, m or mi", "%s is no unit of length", input.Quote(l.unit))
	case l.length == absent && others != nil:
		d.warnf(`not read as lengths: %s; to use one, call it "km"`, quoteSome(others))
	case l.length != absent && l.unit == "" && columnIn(l.header, lengthColumn) == absent:
		d.warnf("took the column %s for kilometres", input.Quote(l.header.Cells[l.length]))
	}
	for _, row := range l.Rows {
		if row.Line < l.header.Line && len(row.Cells) == l.width && l.length != absent && input.IsNumber(row.Text(l.length)) {
			d.warnf("took line %d for a title, since it is above the header", row.Line)
		}
	}
	if l.mayBeALink() {
		d.warnf("took %s for headings, not nodes", quoteSome(l.header.Cells))
	}
	return nil
}

// mayBeALink reports whether the header is no more than "a,b" or "n1,n2".
func (l layout) mayBeALink() bool {
	from := l.header.Cells[l.from]
	return l.width == 2 && (len(from) == 1 || strings.HasSuffix(from, "1"))
}

const addHeader = `head the columns "from", "to" and, if there are lengths, "km"`

// guessLayout takes the columns of a table without a header in the usual order, if nothing speaks against it.
func (d *draft) guessLayout(t *input.Table) (layout, error) {
	l := layout{Table: t, data: t.Rows, from: 0, to: 1, length: absent, channels: absent, risks: absent}
	last := t.Rows[len(t.Rows)-1]
	for l.width = len(last.Cells); len(l.data) > max(1, len(t.Rows)-mostTitles) && isTitle(l.data[0], l.data[1:]); l.data = l.data[1:] {
		if err := d.readTitle(&l, l.data[0]); err != nil {
			return l, err
		}
	}
	if len(l.data) > 1 && isCounts(l.data[0], l.data[1:]) {
		d.warnf("took line %d for the numbers of nodes and links", l.data[0].Line)
		l.data = l.data[1:]
	}
	if err := l.checkBare(); err != nil {
		return l, err
	}
	switch l.width {
	case 2:
		d.warnf("the table has no header: took each row for the two ends of a link")
	case 3:
		d.warnf("the table has no header: took each row for the two ends of a link and its length in %s", cmp.Or(l.unit, "km"))
	default:
		d.warnf("the table has no header: took each row for the two ends of a link and its length in km, and ignored the rest")
	}
	if l.width > 2 {
		l.length = 2
	}
	return l, nil
}

// isTitle reports whether a row has words where those below have numbers, and names none of their nodes.
func isTitle(row input.Row, below []input.Row) bool {
	const sample = 20
	if strings.HasSuffix(row.Cells[0], ":") { // "Nodes: 14"
		return true
	}
	if slices.ContainsFunc(below, func(r input.Row) bool { return input.IsNumber(r.Text(2)) && sharesAnEnd(row, r) }) {
		return false
	}
	below = below[max(len(below)-sample, 0):]
	numeric := func(column int) bool {
		return !slices.ContainsFunc(below, func(r input.Row) bool { return !input.IsNumber(r.Text(column)) })
	}
	isWord := func(column int) bool { return strings.ContainsFunc(row.Text(column), unicode.IsLetter) }
	wordyLength := isWord(2) && !unicode.IsDigit(rune(row.Text(2)[0])) && numeric(2)
	return wordyLength || isWord(0) && isWord(1) && !input.IsNumber(row.Text(2)) && numeric(0) && numeric(1)
}

func sharesAnEnd(a, b input.Row) bool {
	return a.Text(0) == b.Text(0) || a.Text(0) == b.Text(1) || a.Text(1) == b.Text(0) || a.Text(1) == b.Text(1)
}

// readTitle passes over a title, or a header whose words for the two ends are not known.
func (d *draft) readTitle(l *layout, row input.Row) error {
	if len(row.Cells) == l.width {
		h, found := lengthColumn.Find(row.Cells)
		if l.width > 3 || found && h.Index != 2 || columnIn(row, idColumn) == 0 {
			return l.Errorf(row, addHeader, "the header does not say which columns are the ends of a link")
		}
		l.unit = unitOf(h)
	}
	if row.Line == l.Rows[0].Line {
		d.warnf("took the words from line %d for a title, not a link", row.Line)
	}
	return nil
}

// isCounts reports whether a row gives the numbers of nodes and of links.
func isCounts(row input.Row, below []input.Row) bool {
	if len(row.Cells) != 2 || row.Blanks > 0 && len(below[0].Cells) == 2 || row.Cells[1] != strconv.Itoa(len(below)) {
		return false
	}
	nodes := map[string]bool{}
	for _, r := range below {
		nodes[r.Text(0)], nodes[r.Text(1)] = true, true
	}
	return row.Cells[0] == strconv.Itoa(len(nodes))
}

// checkBare refuses what only looks like an edge list, and settles the width.
func (l *layout) checkBare() error {
	first := l.data[0]
	l.width = len(first.Cells)
	firsts, zeroDiagonal := map[string]bool{}, true
	for i, row := range l.data {
		// With only spaces or tabs to go by, a cell that is missing could be any of them.
		if len(row.Cells) > len(first.Cells)+first.Blanks || len(row.Cells)+row.Blanks < l.width {
			return l.Errorf(row, "give every row the same columns, and quote a name that has a space or a comma",
				"the row has %s, and line %d has %d", count(len(row.Cells), "cell"), first.Line, len(first.Cells))
		}
		l.width = max(l.width, len(row.Cells))
		firsts[row.Cells[0]] = true
		zeroDiagonal = zeroDiagonal && input.IsNumber(row.Text(i)) && strings.Trim(row.Text(i), "0.,") == ""
	}
	switch {
	case zeroDiagonal && l.width == len(l.data) && l.width > 2:
		return l.Errorf(first, "give one link in each row, and "+addHeader, "this is a matrix, not a list of links")
	case l.width > 3 && len(firsts) == len(l.data):
		return l.Errorf(first, addHeader, "the table has %d columns and no header, and the first may be the links' own names", l.width)
	}
	return nil
}
