package input

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// ParseYAML reads one YAML or JSON document, as Text returns it, and resolves
// its aliases and merge keys. An empty document is a null.
func ParseYAML(file string, text []byte) (*Value, error) {
	if json.Valid(text) {
		return parseJSON(file, text)
	}
	body, err := yamlBody(file, text)
	if err != nil {
		if meantAsJSON(text) {
			return nil, jsonError(file, text)
		}
		return nil, err
	}
	if body == nil {
		return &Value{File: file, Line: 1, Column: 1}, nil
	}
	r := yamlReader{file: file, anchors: map[string]*Value{}}
	return r.value(body, 0)
}

const checkYAML = "check the indentation and brackets, and quote text that has any of : # , [ ] { }"

// yamlBody returns the syntax tree of the only document, or nil if there is none.
func yamlBody(file string, text []byte) (body ast.Node, err error) {
	if err := screenText(file, text); err != nil {
		return nil, err
	}
	defer func() {
		if recover() != nil { // the library panics on some malformed input
			body, err = nil, &Error{File: file, Problem: "not valid YAML", Remedy: checkYAML}
		}
	}()
	// The lexer drops tabs, and would read 1<tab>2 as 12.
	tokens := lexer.Tokenize(strings.ReplaceAll(string(text), "\t", " "))
	if err := screenTokens(file, tokens); err != nil {
		return nil, err
	}
	// Duplicate keys are left to checkUnique, which has the clearer message.
	tree, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if err != nil {
		return nil, syntaxError(file, err)
	}
	for _, doc := range tree.Docs {
		if doc.Body != nil && doc.Body.Type() != ast.DirectiveType {
			return doc.Body, nil
		}
	}
	return nil, nil
}

func syntaxError(file string, err error) error {
	if syntax, ok := errors.AsType[yaml.Error](err); ok {
		return place(file, syntax.GetToken()).Errorf(checkYAML, "not valid YAML: %.200s", syntax.GetMessage())
	}
	return &Error{File: file, Problem: "not valid YAML: " + err.Error(), Remedy: checkYAML}
}

// place returns a null at the token.
func place(file string, tk *token.Token) *Value {
	if tk == nil {
		return &Value{File: file}
	}
	return &Value{File: file, Line: tk.Position.Line, Column: tk.Position.Column}
}

// yamlReader builds a tree of values from a syntax tree.
type yamlReader struct {
	file    string
	anchors map[string]*Value
	budget  budget
	aliased int
}

func (r *yamlReader) value(node ast.Node, depth int) (*Value, error) {
	v := place(r.file, node.GetToken())
	if err := r.budget.admit(v, depth); err != nil {
		return nil, err
	}
	switch node := node.(type) {
	case *ast.NullNode:
		return v, nil
	case *ast.SequenceNode:
		return v, r.list(v, node, depth+1)
	case *ast.MappingNode:
		return v, r.mapping(v, node, depth+1)
	case *ast.AnchorNode:
		anchored, err := r.value(node.Value, depth)
		r.anchors[node.Name.GetToken().Value] = anchored
		return anchored, err
	case *ast.AliasNode:
		name := node.Value.GetToken().Value
		if r.anchors[name] == nil {
			return nil, v.Errorf("define the anchor first, or quote the text", "no anchor %s is complete before this alias", Quote("&"+name))
		}
		return r.copy(r.anchors[name], v, depth)
	case *ast.LiteralNode:
		v.Kind, v.Text = Scalar, node.Value.Value
	case ast.ScalarNode:
		v.Kind, v.Text = Scalar, node.GetToken().Value
	default:
		return nil, v.Errorf(checkYAML, "not valid YAML")
	}
	return v, nil
}

func (r *yamlReader) list(v *Value, node *ast.SequenceNode, depth int) error {
	v.Kind = List
	for _, entry := range node.Values {
		item, err := r.value(entry, depth)
		if err != nil {
			return err
		}
		v.Items = append(v.Items, item)
	}
	return nil
}

func (r *yamlReader) mapping(v *Value, node *ast.MappingNode, depth int) error {
	v.Kind = Mapping
	var merged []*Value
	for i, entry := range node.Values {
		key, err := r.value(entry.Key, depth)
		if err != nil {
			return err
		}
		if key.Kind != Scalar {
			return key.Expected("a key", "write it in double quotes")
		}
		if i == 0 && !node.IsFlowStyle { // the library points at the colon
			v.Line, v.Column = key.Line, key.Column
		}
		value, err := r.value(entry.Value, depth)
		switch {
		case err != nil:
			return err
		case !entry.Key.IsMergeKey():
			v.Fields = append(v.Fields, Field{Key: key, Value: value})
		case value.Kind == List:
			merged = append(merged, value.Items...)
		default:
			merged = append(merged, value)
		}
	}
	if err := v.checkUnique(); err != nil {
		return err
	}
	return merge(v, merged)
}

// merge adds to a mapping the keys that it lacks, each from the first source that has it.
func merge(v *Value, sources []*Value) error {
	if len(sources) == 0 {
		return nil
	}
	for _, source := range sources {
		if source.Kind != Mapping {
			return source.Expected(`a mapping to merge with "<<"`, "give an alias of one, such as *defaults")
		}
		v.Fields = append(v.Fields, source.Fields...)
	}
	seen := map[string]bool{}
	v.Fields = slices.DeleteFunc(v.Fields, func(f Field) bool {
		repeated := seen[f.Key.Text]
		seen[f.Key.Text] = true
		return repeated
	})
	return nil
}

// copy expands an alias. The copy keeps the original's places, where any mistake in it is to be mended.
func (r *yamlReader) copy(original, alias *Value, depth int) (*Value, error) {
	r.aliased++
	if r.aliased > maxAliased {
		return nil, alias.Errorf("use fewer aliases within aliases", "aliases expand to more than %d values", maxAliased)
	}
	if depth > maxDepth {
		return nil, tooDeep(alias)
	}
	v := *original
	v.Items, v.Fields = slices.Clone(v.Items), slices.Clone(v.Fields)
	var children []**Value
	for i := range v.Items {
		children = append(children, &v.Items[i])
	}
	for i := range v.Fields {
		children = append(children, &v.Fields[i].Key, &v.Fields[i].Value)
	}
	for _, child := range children {
		var err error
		*child, err = r.copy(*child, alias, depth+1)
		if err != nil {
			return nil, err
		}
	}
	return &v, nil
}
