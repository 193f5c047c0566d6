// Package textfmt formats names and numbers for people. It escapes users' text, and fits it to columns.
package textfmt

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
)

// Width is the number of columns that wrapped text takes.
const Width = 80

// Inert makes text safe to print on one line of a terminal: control characters,
// direction overrides and invalid bytes are shown as escapes instead of obeyed.
func Inert(text string) string {
	var b strings.Builder
	for _, r := range text {
		// Persian and Indic scripts and emoji need the two joiners.
		if unicode.IsGraphic(r) || r == '\u200c' || r == '\u200d' {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return b.String()
}

// Count writes a number with its noun: "1 node", "2,000 nodes".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Grouped(n) + " " + noun
}

// Pad makes text inert and at least so many columns wide.
func Pad(text string, columns int) string {
	text = Inert(text)
	return text + strings.Repeat(" ", max(columns-uniseg.StringWidth(text), 0))
}

// Fit is Pad, but cuts short what is too wide.
func Fit(text string, columns int) string {
	text = Inert(text)
	if uniseg.StringWidth(text) > columns {
		head, _ := cut(text, columns-1)
		text = head + "…"
	}
	return Pad(text, columns)
}

// Wrap sets text, made inert, after a label. It breaks lines at spaces and
// indents the later ones as far as the label reaches.
func Wrap(label, text string) string {
	return Fill(label, strings.Fields(Inert(text)))
}

// Fill is Wrap for phrases that are inert already, and are broken only if longer than a line.
func Fill(label string, phrases []string) string {
	indent := uniseg.StringWidth(label)
	room := Width - indent
	var lines []string
	for _, phrase := range phrases {
		if last := len(lines) - 1; last >= 0 && uniseg.StringWidth(lines[last]+" "+phrase) <= room {
			lines[last] += " " + phrase
			continue
		}
		for phrase != "" {
			var head string
			head, phrase = cut(phrase, room)
			lines = append(lines, head)
		}
	}
	return strings.TrimRight(label+strings.Join(lines, "\n"+strings.Repeat(" ", indent)), " ") + "\n"
}

// cut splits text after the last whole character that fits, and takes at least one.
func cut(text string, columns int) (head, tail string) {
	end := 0
	for g := uniseg.NewGraphemes(text); g.Next(); {
		columns -= g.Width()
		if columns < 0 && end > 0 {
			break
		}
		_, end = g.Positions()
	}
	return text[:end], text[end:]
}

// Grouped writes a count with commas between the thousands.
func Grouped[N int | int64](n N) string {
	if n < 1000 {
		return fmt.Sprint(n)
	}
	return fmt.Sprintf("%s,%03d", Grouped(n/1000), n%1000)
}

// Figure rounds to three significant digits, or to a whole number from 100 up.
func Figure(x float64) string {
	if x >= 100 {
		return Grouped(int64(x + 0.5))
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// Percent writes a share as a percentage.
func Percent(share float64) string { return Figure(100*share) + "%" }

// Nines writes a share near 1 as a percentage, with two significant digits of its distance from 100%.
func Nines(share float64) string {
	if share >= 1 {
		return "100%"
	}
	decimals := max(1-int(math.Floor(math.Log10(100*(1-share)))), 1)
	return strconv.FormatFloat(100*share, 'f', decimals, 64) + "%"
}
