package input

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// Table is the rows of a CSV file, or of a list of lists in a document.
type Table struct {
	File string
	// Rows leaves out blank rows, comments, and the titles above the table. There is at least one.
	Rows []Row

	delimiter rune // 0 in a document
	marks     *decimalMarks
}

// Row holds cells with no outer spaces, up to the last that is not empty.
type Row struct {
	Line   int
	Cells  []string
	Blanks int // the empty cells after those
}

// Text returns a cell, which is empty beyond the end of the row.
func (r Row) Text(column int) string {
	if column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Cell returns a cell as a value with its place. An empty one is null.
func (t *Table) Cell(r Row, column int) *Value {
	v := &Value{Text: r.Text(column), File: t.File, Line: r.Line}
	if v.Text != "" {
		v.Kind = Scalar
	}
	return v
}

// Errorf returns an *Error at a row.
func (t *Table) Errorf(r Row, remedy, problem string, args ...any) error {
	return t.Cell(r, 0).Errorf(remedy, problem, args...)
}

// TableOf reads a list of lists, or a mapping as rows of key and value.
func TableOf(v *Value) (*Table, error) {
	t := &Table{File: v.File}
	rows := slices.Clone(v.Items)
	for _, f := range v.Fields {
		rows = append(rows, &Value{Kind: List, Items: []*Value{f.Key, f.Value}, Line: f.Key.Line})
	}
	for _, row := range rows {
		if row.Kind != List {
			return nil, row.Expected("a row", "write it like [a, b, 5]")
		}
		cells := make([]string, len(row.Items))
		for i, item := range row.Items {
			if cells[i] = item.Text; item.Kind == List || item.Kind == Mapping {
				return nil, item.Expected("a name or a number", "write each row like [a, b, 5]")
			}
		}
		t.add(row.Line, cells)
	}
	if len(t.Rows) == 0 {
		return nil, v.Errorf("add its rows", "the table is empty")
	}
	return t, nil
}

func (t *Table) add(line int, cells []string) {
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
	width := len(cells)
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	if len(cells) > 0 {
		t.Rows = append(t.Rows, Row{line, cells, width - len(cells)})
	}
}

// excelHint is a first line that names the delimiter.
var excelHint = regexp.MustCompile(`^"?sep=.?"?\n`)

// ParseCSV reads text, as Text returns it, whose cells are set apart by commas, semicolons, tabs, bars or spaces.
func ParseCSV(file string, text []byte) (*Table, error) {
	text = excelHint.ReplaceAll(text, []byte("\n"))
	t := &Table{File: file, delimiter: findDelimiter(text)}
	for r := newCSVReader(text, t.delimiter); ; {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if e, ok := errors.AsType[*csv.ParseError](err); ok {
			return nil, &Error{File: file, Line: e.StartLine, Problem: e.Err.Error(), Remedy: "put the whole cell in quotes, and double any quote inside it"}
		}
		line, _ := r.FieldPos(0)
		t.add(line, cells)
	}
	t.trim()
	if len(t.Rows) == 0 {
		return nil, &Error{File: file, Problem: "the file has no table", Remedy: "save it as CSV, with at least two columns"}
	}
	return t, nil
}

func newCSVReader(text []byte, delimiter rune) *csv.Reader {
	r := csv.NewReader(bytes.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.TrimLeadingSpace = delimiter, -1, delimiter != '\t'
	return r
}

// findDelimiter takes the one that cuts most of the first rows to one width. In a
// tie the comma comes late, as it may be a decimal mark, and the space is a last resort.
func findDelimiter(text []byte) rune {
	const sample = 50
	best, most := ',', 0
	for _, delimiter := range "\t;|, " {
		if delimiter == ' ' && most > 1 {
			break
		}
		r, widths := newCSVReader(text, delimiter), map[int]int{}
		for range sample {
			if cells, err := r.Read(); err == nil && len(cells) > 1 {
				if widths[len(cells)]++; widths[len(cells)] > most {
					best, most = delimiter, widths[len(cells)]
				}
			}
		}
	}
	return best
}

// trim drops comments, the empty columns at the left, and the titles: lone cells above the table.
func (t *Table) trim() {
	first := func(r Row) int { return slices.IndexFunc(r.Cells, func(cell string) bool { return cell != "" }) }
	t.Rows = slices.DeleteFunc(t.Rows, func(r Row) bool { return isComment(r.Cells) })
	for len(t.Rows) > 0 && first(t.Rows[0]) == len(t.Rows[0].Cells)-1 {
		t.Rows = t.Rows[1:]
	}
	if len(t.Rows) == 0 {
		return
	}
	margin := first(slices.MinFunc(t.Rows, func(a, b Row) int { return first(a) - first(b) }))
	for i := range t.Rows {
		t.Rows[i].Cells = t.Rows[i].Cells[margin:]
	}
}

// isComment leaves alone a column headed "#", and names such as "#1".
func isComment(cells []string) bool {
	return strings.HasPrefix(cells[0], "# ") || strings.HasPrefix(cells[0], "#") && len(cells) == 1
}

// CheckWidth refuses a row that is wider than its table, as a stray delimiter makes it.
func (t *Table) CheckWidth(r Row, width int) error {
	if len(r.Cells) <= width {
		return nil
	}
	remedy := "remove what is extra"
	if t.delimiter != 0 {
		remedy += fmt.Sprintf(", and quote a name or number that has %q in it", t.delimiter)
	}
	return t.Errorf(r, remedy, "the row has %d cells, and the table %d columns", len(r.Cells), width)
}
