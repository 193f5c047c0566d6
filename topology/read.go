package topology

import (
	"path/filepath"
	"strings"

	"github.com/roadmlab/roadmlab/internal/input"
)

// ReadFile reads a network from a file, as Parse does.
func ReadFile(path string) (*Network, error) {
	text, err := input.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, text)
}

// Parse reads a network in roadmlab's own format or in NetworkX node-link
// JSON, whichever the data is. The file's name serves in errors, and names a
// network that has no name of its own.
func Parse(file string, data []byte) (*Network, error) {
	text, err := input.Text(file, data)
	if err != nil {
		return nil, err
	}
	d := &draft{}
	if err := d.read(file, text); err != nil {
		return nil, err
	}
	if len(d.Nodes) == 0 {
		return nil, &input.Error{File: file, Problem: "the network has no nodes", Remedy: "list its nodes or its links"}
	}
	if d.Name == "" {
		d.Name = cleanName(strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)))
	}
	return d.finish(), nil
}

// read recognises the format, and hands the text to its reader.
func (d *draft) read(file string, text []byte) error {
	doc, err := input.ParseYAML(file, text)
	switch {
	case err != nil:
		return err
	case doc.Kind != input.Mapping:
		return doc.Expected("a network", `write "version: 1" and "links: [[a, b]]" on two lines, or give NetworkX node-link JSON`)
	case isNodeLink(doc):
		return d.readNodeLink(doc)
	}
	return d.readNative(doc)
}
