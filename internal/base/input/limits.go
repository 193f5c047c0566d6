package input

// Limits on a document, far above anything real, so that time and memory stay bounded.
const (
	maxDepth  = 64
	maxValues = 2_000_000
	// maxAliased limits the values that YAML aliases copy.
	maxAliased = 200_000

	maxRows     = 4_000_000
	maxCells    = 20_000_000
	maxRowBytes = 256 << 10

	// The YAML parser needs much more memory than the JSON one, and its cost is
	// quadratic in nesting, in a mapping's keys and their length, and in empty values.
	maxYAMLBytes  = 4 << 20
	maxYAMLKeys   = 5000 // This limit applies to each indented mapping.
	maxYAMLKeyLen = 256
	maxYAMLEmpty  = 5000
)

// budget counts the values of a document as they are read.
type budget struct {
	values int
}

func (b *budget) admit(v *Value, depth int) error {
	if depth > maxDepth {
		return tooDeep(v)
	}
	b.values++
	if b.values > maxValues {
		return v.Errorf("leave out what is not needed", "the file has more than %d values", maxValues)
	}
	return nil
}

func tooDeep(v *Value) error {
	return v.Errorf("check the brackets and the indentation", "values are nested more than %d deep", maxDepth)
}
