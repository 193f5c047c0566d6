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
	// Titles are the rows of one cell above the table.
	Titles []Row
	// Comment is the last comment above the table, where some programs write the header. It may have no cells.
	Comment Row

	// delimiter is 0 for a table that comes from a YAML or JSON document.
	delimiter rune
	marks     *decimalMarks
}

// Row holds cells with no outer spaces, up to the last that is not empty.
type Row struct {
	Line  int
	Cells []string
	// Blanks counts the empty cells that were trimmed from the end of the row.
	Blanks int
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
			cells[i] = item.Text
			if item.Kind == List || item.Kind == Mapping {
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

var (
	// excelHint is a first line that names the delimiter.
	excelHint = regexp.MustCompile(`^"?sep=.?"?\n`)
	// commentLine leaves alone a column headed "#", names such as "#1", and "#from,to".
	commentLine = regexp.MustCompile(`^ *((#+|%+|//)[\pZ\n]|#+\pL[^,;|\t]*$)`)
)

// ParseCSV reads text, as Text returns it, whose cells are set apart by commas, semicolons, tabs, bars or spaces.
func ParseCSV(file string, text []byte) (*Table, error) {
	if err := checkLines(file, text); err != nil {
		return nil, err
	}
	text, comment := dropComments(excelHint.ReplaceAll(text, []byte("\n")))
	t := &Table{File: file, delimiter: findDelimiter(text)}
	if t.delimiter == ' ' || t.delimiter == '\t' && mixesBlanks(text) {
		t.delimiter, text = ' ', bytes.ReplaceAll(text, []byte("\t"), []byte(" "))
	}
	if bytes.Count(text, []byte("\n")) > maxRows || t.delimiter != ' ' && bytes.Count(text, []byte{byte(t.delimiter)}) > maxCells {
		return nil, t.tooLarge()
	}
	if err := t.read(text); err != nil {
		return nil, err
	}
	t.trim()
	if len(t.Rows) == 0 {
		return nil, &Error{File: file, Problem: "the file has no table", Remedy: "save it as CSV, with at least two columns"}
	}
	if cells, err := newCSVReader(comment.text, t.delimiter).Read(); err == nil {
		t.Comment = Row{Line: comment.line, Cells: cells}
	}
	return t, nil
}

func checkLines(file string, text []byte) error {
	number := 0
	for line := range bytes.Lines(text) {
		number++
		if len(line) > maxRowBytes {
			return &Error{File: file, Line: number, Problem: fmt.Sprintf("the line is longer than %d KiB", maxRowBytes>>10), Remedy: "check that the file is a table, with a row on each line"}
		}
	}
	return nil
}

func (t *Table) tooLarge() error {
	return &Error{File: t.File, Problem: fmt.Sprintf("the table has more than %d rows or %d cells", maxRows, maxCells), Remedy: "use a part of it"}
}

func (t *Table) read(text []byte) error {
	for r, total := newCSVReader(text, t.delimiter), 0; ; {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if e, ok := errors.AsType[*csv.ParseError](err); ok {
			return &Error{File: t.File, Line: e.StartLine, Problem: e.Err.Error(), Remedy: "put the whole cell in quotes, and double any quote inside it"}
		}
		total += len(cells)
		if total > maxCells {
			return t.tooLarge()
		}
		if remark := slices.Index(cells, "#"); remark > 0 && t.delimiter == ' ' {
			cells = cells[:remark]
		}
		line, _ := r.FieldPos(0)
		if strings.HasPrefix(cells[0], "```") {
			return &Error{File: t.File, Line: line, Problem: "the file has a Markdown code fence", Remedy: "remove the lines that start with ```"}
		}
		t.add(line, cells)
	}
}

type comment struct {
	line int
	text []byte
}

// dropComments blanks the comment lines, so that a quote or a delimiter in one is not parsed.
// It also returns the last comment above the table.
func dropComments(text []byte) (kept []byte, last comment) {
	kept = make([]byte, 0, len(text))
	number, begun := 0, false
	for line := range bytes.Lines(text) {
		number++
		words := bytes.TrimSpace(line)
		if len(words) == 0 || bytes.IndexByte([]byte("#%/"), words[0]) < 0 || !commentLine.Match(line) {
			kept = append(kept, line...)
			begun = begun || len(words) > 0
			continue
		}
		words = bytes.TrimLeft(words, "#%/ ")
		if !begun && len(words) > 0 {
			last = comment{number, words}
		}
		kept = append(kept, '\n')
	}
	return kept, last
}

func newCSVReader(text []byte, delimiter rune) *csv.Reader {
	r := csv.NewReader(bytes.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.TrimLeadingSpace = delimiter, -1, delimiter != '\t'
	return r
}

// trim drops comments, the empty columns at the left, and the titles: lone cells above the table.
func (t *Table) trim() {
	first := func(r Row) int { return slices.IndexFunc(r.Cells, func(cell string) bool { return cell != "" }) }
	t.Rows = slices.DeleteFunc(t.Rows, func(r Row) bool { return isComment(r.Cells) })
	for len(t.Rows) > 0 && first(t.Rows[0]) == len(t.Rows[0].Cells)-1 {
		t.Titles, t.Rows = append(t.Titles, t.Rows[0]), t.Rows[1:]
	}
	if len(t.Rows) == 0 {
		return
	}
	margin := first(slices.MinFunc(t.Rows, func(a, b Row) int { return first(a) - first(b) }))
	for i := range t.Rows {
		t.Rows[i].Cells = t.Rows[i].Cells[margin:]
	}
}

// isComment recognises a comment that shows only once its row has been split into cells.
func isComment(cells []string) bool {
	rest, marked := strings.CutPrefix(cells[0], "#")
	return marked && (len(cells) == 1 || strings.HasPrefix(rest, " "))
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
