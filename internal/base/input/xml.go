package input

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"
)

// Element is a part of an XML document. Names are without their namespaces.
// A nil element has no children, attributes or content.
type Element struct {
	Name     string
	Children []*Element

	attributes []xml.Attr
	content    []byte
	file       string
	line       int
}

// ParseXML reads text, as Text returns it, and returns the root element. It knows HTML's
// character entities. Those that a document defines are refused, so nothing expands or is fetched.
func ParseXML(file string, text []byte) (*Element, error) {
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	document := &Element{file: file, line: 1}
	open := []*Element{document}
	var b budget
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return document.root()
		}
		if err != nil {
			return nil, xmlError(file, decoder, err)
		}
		switch parent := open[len(open)-1]; token := token.(type) {
		case xml.StartElement:
			e := &Element{Name: token.Name.Local, attributes: token.Attr, file: file, line: line}
			if err := b.admit(&Value{File: file, Line: line}, len(open)); err != nil {
				return nil, err
			}
			parent.Children = append(parent.Children, e)
			open = append(open, e)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			if parent.content != nil || len(bytes.TrimSpace(token)) > 0 {
				parent.content = append(parent.content, token...)
			}
		}
	}
}

func (e *Element) root() (*Element, error) {
	switch len(e.Children) {
	case 0:
		return nil, e.Place().Errorf("check that the file is complete", "the XML has no element")
	case 1:
		return e.Children[0], nil
	}
	return nil, e.Children[1].Place().Errorf("give each a file of its own", "a second XML document begins here")
}

func xmlError(file string, decoder *xml.Decoder, err error) error {
	problem, remedy := strings.TrimPrefix(err.Error(), "xml: "), "check the tags and quotes up to here"
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		problem = syntax.Msg
	}
	switch {
	case strings.Contains(problem, "EOF"):
		remedy = "check that the file is complete"
	case strings.Contains(problem, "entity"):
		remedy = "write & as &amp;, and other characters as themselves"
	}
	line, _ := decoder.InputPos()
	return (&Value{File: file, Line: line}).Errorf(remedy, "not valid XML: %.200s", problem)
}

// Place returns a null at the element's line.
func (e *Element) Place() *Value {
	return &Value{File: e.file, Line: e.line}
}

func (e *Element) scalar(text string) *Value {
	return &Value{Kind: Scalar, Text: strings.TrimSpace(text), File: e.file, Line: e.line}
}

// Content returns the element's own text, without outer spaces.
func (e *Element) Content() *Value {
	if e == nil {
		return nil
	}
	return e.scalar(string(e.content))
}

// Attr returns an attribute, or nil.
func (e *Element) Attr(name string) *Value {
	if e == nil {
		return nil
	}
	for _, a := range e.attributes {
		if a.Name.Local == name {
			return e.scalar(a.Value)
		}
	}
	return nil
}

// Attrs returns the attributes as a mapping.
func (e *Element) Attrs() *Value {
	mapping := &Value{Kind: Mapping, File: e.file, Line: e.line}
	for _, a := range e.attributes {
		mapping.Fields = append(mapping.Fields, Field{e.scalar(a.Name.Local), e.scalar(a.Value)})
	}
	return mapping
}

// All returns the children of a name.
func (e *Element) All(name string) (children []*Element) {
	if e == nil {
		return nil
	}
	for _, child := range e.Children {
		if child.Name == name {
			children = append(children, child)
		}
	}
	return children
}

// Child returns the first child of a name, or nil.
func (e *Element) Child(name string) *Element {
	if children := e.All(name); children != nil {
		return children[0]
	}
	return nil
}
