package input

import (
	"bytes"
	"regexp"
)

// findDelimiter returns the delimiter that splits most of the first rows into equally many cells. In a
// tie the comma comes late, as it may be a decimal mark, and the space is a last resort.
func findDelimiter(text []byte) rune {
	const sample = 50
	best, most := ',', 0
	for _, delimiter := range "\t;|, " {
		if delimiter == ' ' && most > 1 {
			break
		}
		if delimiter == ',' && hasOnlyDecimalCommas(text) {
			continue
		}
		r, widths := newCSVReader(text, delimiter), map[int]int{}
		for range sample {
			if cells, err := r.Read(); err == nil && len(cells) > 1 {
				widths[len(cells)]++
				if widths[len(cells)] > most {
					best, most = delimiter, widths[len(cells)]
				}
			}
		}
	}
	return best
}

var endsInDecimals = regexp.MustCompile(`^\s*[^\s,]+(\s+[^\s,]+)+(\s+-?\d+,\d+)(\s+-?\d+(,\d+)?)*\s*$|^\s*[^\s,]+(\s+-?\d+,\d+){2,}\s*$`)

// hasOnlyDecimalCommas recognises rows such as "a b 1,5", which commas would cut to one width too.
func hasOnlyDecimalCommas(text []byte) bool {
	for line := range bytes.Lines(text) {
		if bytes.IndexByte(line, ',') >= 0 && !endsInDecimals.Match(line) {
			return false
		}
	}
	return true
}

var spacedNumbers = regexp.MustCompile(`^ *\d+ +\d`)

// mixesBlanks reports whether tabs and spaces serve alike, as in columns that were lined up by hand:
// all rows have as many words, but tabs alone do not set those apart.
func mixesBlanks(text []byte) bool {
	var words, tabs int
	mixed := false
	for line := range bytes.Lines(text) {
		line = bytes.TrimRight(line, " \t\n")
		w, t := len(bytes.Fields(line)), bytes.Count(line, []byte("\t"))
		switch {
		case w < 2:
			continue
		case words == 0:
			words, tabs = w, t
		case w != words:
			return false
		}
		mixed = mixed || t != tabs || t == 1 && spacedNumbers.Match(line)
	}
	return mixed
}
