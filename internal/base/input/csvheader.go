package input

import (
	"regexp"
	"slices"
	"strings"
)

// Column says how a column may be headed. Case, spaces and punctuation do not matter,
// nor does a last word such as "node" or "time".
type Column struct {
	// Names are in lower case, and in order of preference.
	Names []string
	// Measured allows a unit after the name, as in "holding (ms)" or "holding_ms".
	Measured bool
}

// Heading is a column as it was found.
type Heading struct {
	Index int
	// Name is the one of the column's names that matched.
	Name string
	// Unit is in lower case. It is empty if the heading has none.
	Unit string
}

var (
	headingWord = regexp.MustCompile(`[\pL\pN]+`)
	fillerWord  = regexp.MustCompile(`(.)(node|name|id|time)+$`)
)

// The columns that name a pair of nodes.
var (
	FromColumn = Column{Names: strings.Fields(`from src source origin orig ingress head a nodea
		aend enda sitea citya node1 site1 city1 end1 endpoint1 endpointa n1 u i`)}
	ToColumn = Column{Names: strings.Fields(`to dst dest destination target tgt sink egress tail b nodeb z
		nodez zend endz bend endb sitez siteb cityb node2 site2 city2 end2 endpoint2 endpointb n2 v j`)}
)

// Header finds the row that names all the columns. The table's data follow it.
func (t *Table) Header(columns ...Column) (row int, headings []Heading, ok bool) {
	const within = 20
	for i, r := range t.Rows[:min(len(t.Rows), within)] {
		headings = nil
		for _, c := range columns {
			if h, ok := c.Find(r.Cells); ok {
				headings = append(headings, h)
			}
		}
		if len(headings) == len(columns) {
			return i, headings, true
		}
	}
	return 0, nil, false
}

// Find returns the cell of a row that heads the column best.
func (c Column) Find(cells []string) (best Heading, found bool) {
	rank := 2 * len(c.Names)
	for i, cell := range cells {
		words := headingWord.FindAllString(strings.ToLower(cell), -1)
		if r := c.rank(words); r >= 0 && r < rank {
			best, rank, found = Heading{i, c.Names[r], ""}, r, true
		}
		if last := len(words) - 1; c.Measured && last > 0 {
			if r := c.rank(words[:last]); r >= 0 && len(c.Names)+r < rank {
				best, rank, found = Heading{i, c.Names[r], words[last]}, len(c.Names)+r, true
			}
		}
	}
	return best, found
}

func (c Column) rank(words []string) int {
	return slices.Index(c.Names, fillerWord.ReplaceAllString(strings.Join(words, ""), "$1"))
}
