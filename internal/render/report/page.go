// Package report sets out a result as one HTML file that opens offline: inline
// style and SVG, and no script. Users' text reaches it only through html/template.
package report

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"html/template"
	"regexp"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/experiment/chart"
)

// FileName is what a report is saved as.
const FileName = "report.html"

// maxRows bounds the lists that can grow without limit. The JSON has them whole.
const maxRows = 12

//go:embed *.tmpl style.css
var files embed.FS

var templates = template.Must(template.New("").Funcs(template.FuncMap{
	"text": textfmt.Inert,
	"px":   func(x float64) string { return strings.TrimSuffix(fmt.Sprintf("%.1f", x), ".0") },
}).ParseFS(files, "*"))

// page is a report of any kind.
type page struct {
	Kind, Name string
	Verdict    string // passed, failed, mixed or interrupted
	Reason     string
	About      []string
	Problems   []string
	Tiles      []tile
	Sections   []section
}

// tile is one of the few figures that lead a page.
type tile struct{ Label, Value, Note string }

type section struct {
	Title, Text string
	Blocks      []block
}

// block is a figure with its caption. It has one kind of content.
type block struct {
	Title, Note string
	Wide        bool

	Table     *table
	Chart     template.HTML
	Map       *networkMap
	AreaChart *areaChart
	Ladder    *ladder
	Code      string
	Folded    []string // lines that are shown on request
}

func verdict(interrupted, passed bool) string {
	switch {
	case interrupted:
		return "interrupted"
	case passed:
		return "passed"
	}
	return "failed"
}

func (p *page) tile(label, value, note string) { p.Tiles = append(p.Tiles, tile{label, value, note}) }

// section adds the blocks that have anything to show, if any has.
func (p *page) section(title, text string, blocks ...block) {
	blocks = slices.DeleteFunc(blocks, func(b block) bool {
		return b.Table != nil && len(b.Table.Rows) == 0 || b.Title == "" && b.Table == nil && b.Chart == "" && b.Map == nil
	})
	if len(blocks) > 0 {
		p.Sections = append(p.Sections, section{title, text, blocks})
	}
}

// addCommand ends a page with the command and scenario that recreate it.
func (p *page) addCommand(text string, command []string, scenario []byte) {
	blocks := []block{{Title: "Command", Wide: true, Code: shell(command)}}
	if scenario != nil {
		lines := strings.Split(strings.TrimSpace(string(scenario)), "\n")
		blocks = append(blocks, block{Title: "Scenario, with every default written out", Wide: true, Folded: lines})
	}
	p.section("Recreate it", text, blocks...)
}

var plainWord = regexp.MustCompile(`^[\w./=,:%+@-]+$`)

// shell writes a command so that a POSIX shell reads the same words back.
func shell(words []string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

func (p *page) html() []byte {
	if more := len(p.Problems) - maxRows; more > 0 {
		p.Problems = append(p.Problems[:maxRows], fmt.Sprintf("and %s more, which the JSON lists", textfmt.Grouped(more)))
	}
	var out bytes.Buffer
	if err := templates.ExecuteTemplate(&out, "page", p); err != nil {
		panic(err) // the templates are fixed, and writing to a buffer cannot fail
	}
	return out.Bytes()
}

// inline embeds a chart's SVG as trusted HTML. All text in it is already escaped.
func inline(c chart.Chart) template.HTML {
	_, svg, _ := strings.Cut(string(c.SVG()), "<svg") // This drops the XML declaration.
	return template.HTML("<svg" + svg)
}

type table struct {
	Head []string
	Rows []row
	More int // rows that were left out
	// Bars adds a column that shows each row's weight.
	Bars bool
}

type row struct {
	Cells  []string
	Weight float64
	Colour string
}

func (t *table) add(cells ...string) { t.addWeighted(0, "", cells...) }

func (t *table) addWeighted(weight float64, colour string, cells ...string) {
	t.Rows = append(t.Rows, row{cells, weight, cmp.Or(colour, slate)})
}

// truncate keeps the first n rows.
func (t *table) truncate(n int) *table {
	t.More = max(len(t.Rows)-n, 0)
	t.Rows = t.Rows[:len(t.Rows)-t.More]
	return t
}

// ranked keeps the heaviest rows, and gives them bars.
func (t *table) ranked() *table {
	slices.SortStableFunc(t.Rows, func(a, b row) int { return cmp.Compare(b.Weight, a.Weight) })
	t.Bars = true
	return t.truncate(maxRows)
}

// Bar is the length of a row's bar, as a percentage of the longest.
func (t *table) Bar(r row) float64 {
	if r.Weight <= 0 {
		return 0
	}
	return 100 * r.Weight / t.Rows[0].Weight
}

// Numeric reports whether a column holds figures, which line up on the right.
func (t *table) Numeric(column int) bool {
	return column > 0 && !slices.ContainsFunc(t.Rows, func(r row) bool {
		return r.Cells[column] != "" && strings.IndexAny(r.Cells[column], "-0123456789") != 0
	})
}

// Colours are Okabe and Ito's, for colour-blind readers, and two greys.
const (
	blue       = "#0072b2"
	sky        = "#56b4e9"
	green      = "#009e73"
	yellow     = "#f0e442"
	orange     = "#e69f00"
	vermillion = "#d55e00"
	purple     = "#cc79a7"
	charcoal   = "#333333"
	slate      = "#8494a3"
	silver     = "#c9cfd6"
)

// swatch is an entry of a legend.
type swatch struct{ Name, Colour string }

// clip shortens text to at most length characters.
func clip(text string, length int) string {
	runes := []rune(textfmt.Inert(text))
	if len(runes) > length {
		runes = append(runes[:length-1], '…')
	}
	return string(runes)
}

func ms(x float64) string { return textfmt.Figure(x) + " ms" }

// size writes bytes in decimal units.
func size(bytes float64) string {
	units := []string{"B", "kB", "MB", "GB", "TB"}
	for ; bytes >= 999.5 && len(units) > 1; units = units[1:] {
		bytes /= 1000
	}
	return textfmt.Figure(bytes) + " " + units[0]
}
