package topology

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

var (
	idColumn        = input.Column{Names: strings.Fields("id node name label site city code index number no key town location")}
	latitudeColumn  = input.Column{Names: latitudeKeys, Measured: true}
	longitudeColumn = input.Column{Names: longitudeKeys, Measured: true}
	xColumn         = input.Column{Names: []string{"x", "xcoord"}}
	yColumn         = input.Column{Names: []string{"y", "ycoord"}}

	// Where a table has both, these tell the id from the name.
	idHeading   = regexp.MustCompile(`(?i)^((node|site)[ _-]?)?(id|index|number|no\.?)$`)
	nameHeading = regexp.MustCompile(`(?i)^((node|site|city)[ _-]?)?(name|label)$`)

	totalRow = regexp.MustCompile(`(?i)^(grand )?(total|sum):?$`)
)

func isNodeTable(t *input.Table) bool {
	_, _, onEarth := t.Header(idColumn, latitudeColumn, longitudeColumn)
	_, _, drawn := t.Header(idColumn, xColumn, yColumn)
	return onEarth || drawn
}

// nodeTable says where the facts about nodes are. Any other column is an attribute.
type nodeTable struct {
	*input.Table
	header input.Row
	// These are indices of columns. The last two may be absent.
	id, name, x, y int
	frame          frame
}

func (d *draft) readNodeTable(t *input.Table) error {
	row, _, found := t.Header(idColumn, latitudeColumn, longitudeColumn)
	if !found {
		row, _, found = t.Header(idColumn)
	}
	if !found || row == len(t.Rows)-1 {
		return t.Errorf(t.Rows[0], `head the columns "name", "lat" and "lon", and give a node in each row below`, "this is no node table")
	}
	n := nodeTable{Table: t, header: t.Rows[row], frame: degrees}
	headings := n.header.Cells
	n.id = slices.IndexFunc(headings, idHeading.MatchString)
	if n.id == absent {
		n.id = columnIn(n.header, idColumn)
	}
	n.name = slices.IndexFunc(headings, nameHeading.MatchString)
	if n.name == absent {
		n.name = n.id
	}
	n.x, n.y = columnIn(n.header, longitudeColumn), columnIn(n.header, latitudeColumn)
	if n.x == absent && n.y == absent {
		n.x, n.y, n.frame = columnIn(n.header, xColumn), columnIn(n.header, yColumn), drawing
	}
	if (n.x == absent) != (n.y == absent) {
		return t.Errorf(n.header, `head two columns "lat" and "lon"`, "the table has only one of the two coordinates")
	}
	if last := t.Rows[len(t.Rows)-1]; totalRow.MatchString(last.Text(n.id)) {
		return t.Errorf(last, "remove the row, or move it up if it is a node", "the table ends in a total")
	}
	return each(t.Rows[row+1:], func(r input.Row) error { return d.readNodeRow(n, r) })
}

func (d *draft) readNodeRow(n nodeTable, row input.Row) error {
	if err := n.CheckWidth(row, len(n.header.Cells)); err != nil {
		return err
	}
	id := cleanName(row.Text(n.id))
	if id == "" {
		return n.Errorf(row, "fill it in, or remove the row", "the node has no %s", input.Quote(n.header.Cells[n.id]))
	}
	if err := d.addIdentified(n.Cell(row, n.id), id, cmp.Or(row.Text(n.name), id)); err != nil {
		return err
	}
	for column := range row.Cells {
		if !slices.Contains([]int{n.id, n.name, n.x, n.y}, column) {
			d.addAttribute(n.header.Cells[column], n.Cell(row, column))
		}
	}
	if n.x == absent || isUnknown(n.Cell(row, n.x)) || isUnknown(n.Cell(row, n.y)) {
		return nil
	}
	x, err := numberIn(n.Table, row, n.x)
	if err != nil {
		return err
	}
	y, err := numberIn(n.Table, row, n.y)
	if err != nil {
		return err
	}
	return d.addPoint(n.frame, x, y)
}
