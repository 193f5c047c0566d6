package input

import (
	"fmt"

	"github.com/goccy/go-yaml/token"
)

// Limits on a document, far above anything real, so that time and memory stay bounded.
const (
	maxDepth   = 64
	maxValues  = 2_000_000
	maxAliased = 200_000 // values that aliases copy

	// The YAML parser needs much more memory than the JSON one, and its cost is
	// quadratic in nesting, in a mapping's keys, in their length and in empty values.
	maxYAMLBytes  = 8 << 20
	maxYAMLKeys   = 5000 // in one indented mapping
	maxYAMLKeyLen = 256
)

// budget counts the values of a document as they are read.
type budget struct {
	values int
}

func (b *budget) admit(v *Value, depth int) error {
	if depth > maxDepth {
		return tooDeep(v)
	}
	if b.values++; b.values > maxValues {
		return v.Errorf("leave out what is not needed", "the file has more than %d values", maxValues)
	}
	return nil
}

func tooDeep(v *Value) error {
	return v.Errorf("check the brackets and the indentation", "values are nested more than %d deep", maxDepth)
}

// checkTokens refuses what would cost the YAML parser too much, before it runs.
func checkTokens(file string, tokens token.Tokens) error {
	type block struct{ column, keys int }
	var blocks []block // the indented collections that are open
	enter := func(tk *token.Token) *block {
		column := tk.Position.Column
		for len(blocks) > 0 && blocks[len(blocks)-1].column > column {
			blocks = blocks[:len(blocks)-1]
		}
		if len(blocks) == 0 || blocks[len(blocks)-1].column < column {
			blocks = append(blocks, block{column: column})
		}
		return &blocks[len(blocks)-1]
	}

	brackets := 0
	for _, tk := range tokens {
		isKey := tk.NextType() == token.MappingValueType
		switch {
		case tk.Type == token.SequenceStartType, tk.Type == token.MappingStartType:
			brackets++
		case tk.Type == token.SequenceEndType, tk.Type == token.MappingEndType:
			brackets = max(brackets-1, 0)
		case tk.Type == token.SequenceEntryType:
			enter(tk)
		case isKey && len(tk.Value) > maxYAMLKeyLen:
			return place(file, tk).Errorf("shorten it", "a key is longer than %d bytes", maxYAMLKeyLen)
		case isKey && brackets == 0:
			b := enter(tk)
			if b.keys++; b.keys > maxYAMLKeys {
				return place(file, tk).Errorf(writeJSON, "a mapping has more than %d keys", maxYAMLKeys)
			}
		}
		if len(blocks)+brackets > maxDepth {
			return tooDeep(place(file, tk))
		}
	}
	return nil
}

const writeJSON = "write the file as JSON, which has no such limit"

func checkYAMLSize(file string, text []byte) error {
	if len(text) > maxYAMLBytes {
		return &Error{File: file, Problem: fmt.Sprintf("YAML is limited to %d MiB", maxYAMLBytes>>20), Remedy: "write the file as JSON"}
	}
	return nil
}
