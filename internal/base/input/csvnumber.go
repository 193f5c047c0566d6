package input

import (
	"regexp"
	"strconv"
	"strings"
)

// A number is written with a decimal point or a decimal comma, and the other mark, a space or an apostrophe may group its digits.
var (
	withPoint = regexp.MustCompile(`^[-+]?([1-9]\d{0,2}([,'’\pZ]\d{3})+|\d*)(\.\d*)?([eE][-+]?\d+)?$`)
	withComma = regexp.MustCompile(`^[-+]?([1-9]\d{0,2}([.'’\pZ]\d{3})+|\d*)(,\d*)?([eE][-+]?\d+)?$`)
)

// decimalMarks says which decimal marks occur in the unambiguous numbers of a table.
type decimalMarks struct{ point, comma bool }

// IsNumber reports whether a cell looks like a number, by either decimal mark.
func IsNumber(text string) bool {
	return strings.ContainsAny(text, "0123456789") && (withPoint.MatchString(text) || withComma.MatchString(text))
}

// Number reads a cell. One such as 1,234 is read as the table's other numbers are, or refused if they do not tell.
func (t *Table) Number(r Row, column int) (float64, error) {
	text := r.Text(column)
	if x, ok := plainNumber(text); ok {
		return x, nil
	}
	// Numbers copied from maps and encyclopaedias have the Unicode minus sign.
	text = strings.Replace(text, "−", "-", 1)
	v := t.Cell(r, column)
	if t.delimiter == 0 || !IsNumber(text) {
		return v.AsFloat()
	}
	point, comma := withPoint.MatchString(text), withComma.MatchString(text)
	if point && comma && strings.ContainsAny(text, ".,") {
		point, comma = t.settle(text)
		if point == comma {
			return 0, v.Errorf("leave out thousands separators, or add a 0 after the decimals", "%s could be a fraction or thousands", Quote(text))
		}
	}
	mark := ','
	if point {
		mark = '.'
	}
	v.Text = strings.Map(func(r rune) rune {
		switch {
		case r == mark:
			return '.'
		case strings.ContainsRune("0123456789eE+-", r):
			return r
		}
		return -1
	}, text)
	return v.AsFloat()
}

// plainNumber is the quick way through a long table: it reads digits, with a point that cannot mark thousands.
func plainNumber(text string) (float64, bool) {
	if _, decimals, _ := strings.Cut(text, "."); len(decimals) == 3 || strings.Trim(text, "0123456789.") != "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
}

// settle infers the decimal mark of an ambiguous number from the rest of the table.
// If it returns both marks or neither, the number stays ambiguous.
func (t *Table) settle(text string) (point, comma bool) {
	if t.marks == nil {
		t.marks = &decimalMarks{}
		for _, r := range t.Rows {
			for _, cell := range r.Cells {
				p, c := withPoint.MatchString(cell), withComma.MatchString(cell)
				t.marks.point, t.marks.comma = t.marks.point || p && !c, t.marks.comma || c && !p
			}
		}
	}
	// Semicolons are the sign of a place that writes decimal commas.
	if *t.marks == (decimalMarks{}) && t.delimiter != ';' && strings.Contains(text, ".") {
		return true, false
	}
	return t.marks.point, t.marks.comma
}
