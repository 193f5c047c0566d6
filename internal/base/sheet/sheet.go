// Package sheet formats results as CSV, as a table for a terminal, or as JSON.
// It escapes users' text, so that none is taken for a formula or a control sequence.
package sheet

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"math"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
)

// CSV writes rows as RFC 4180 says. A field that a spreadsheet would take for a formula gets an apostrophe in front.
func CSV(rows [][]string) []byte {
	var out bytes.Buffer
	w := csv.NewWriter(&out)
	for _, row := range rows {
		fields := make([]string, len(row))
		for i, field := range row {
			fields[i] = textfmt.Inert(field)
			if isFormula(fields[i]) {
				fields[i] = "'" + fields[i]
			}
		}
		_ = w.Write(fields) // Writing to a buffer cannot fail.
	}
	w.Flush()
	return out.Bytes()
}

func isFormula(field string) bool {
	if x, err := strconv.ParseFloat(field, 64); err == nil && !math.IsInf(x, 0) {
		return false
	}
	return strings.IndexAny(strings.TrimSpace(field), "=+-@") == 0
}

// Exact writes a number so that it reads back the same.
func Exact(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// Table lines rows up in columns, each line after the indent.
func Table(indent string, rows [][]string) string {
	var widths []int
	for _, row := range rows {
		for i, field := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], uniseg.StringWidth(textfmt.Inert(field)))
		}
	}
	var out strings.Builder
	for _, row := range rows {
		line := indent
		for i, field := range row {
			line += textfmt.Pad(field, widths[i]+2)
		}
		out.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return out.String()
}

// JSON writes a value as --json prints it. It panics on one that JSON cannot hold.
func JSON(v any) []byte {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(v); err != nil {
		panic(err)
	}
	return out.Bytes()
}
