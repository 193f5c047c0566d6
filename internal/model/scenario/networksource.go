package scenario

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/topology"
)

// source is a domain's network: built in, generated, from a file, or written in place.
type source struct {
	*topology.Network
	// builtin is the network's name, if it is built in.
	builtin string
	// generator has no form unless the network is generated.
	generator generator
	files     networkFiles // set if the network is too large to write in place
}

// networkFiles names the files that a network was read from. The checksum covers the network as read, not the files.
type networkFiles struct {
	origin
	nodes string // the table of nodes that goes with an edge list
}

func (n *networkFiles) keys() []key {
	return []key{required("file", &n.file, text, "links.csv"), sparse("nodes", &n.nodes, text), sparse("sha256", &n.sha256, text)}
}

func (f *file) source() codec[source] {
	write := func(s source) string {
		switch {
		case s.builtin != "":
			return strconv.Quote(s.builtin)
		case s.generator.form != "":
			return writeLine(s.generator.keys())
		case s.files.file != "":
			return writeLine(s.files.keys())
		}
		return string(s.YAML())
	}
	return newCodec(f.readSource, write)
}

func (f *file) readSource(v *input.Value) (s source, err error) {
	s.generator.form = formOf(v)
	switch {
	case s.generator.form != "":
		err = readKeys(v, s.generator.keys())
		if err == nil {
			s.Network = s.generator.network(0)
		}
		return s, err
	case v.Get("file") != nil:
		if err := readKeys(v, s.files.keys()); err != nil {
			return s, err
		}
		return f.readNetworkFiles(s.files, v)
	case v.Kind == input.Mapping:
		s.Network, err = readInline(v)
		return s, err
	case v.Text == "":
		return s, v.Expected("a network", "give a built-in name, a file, {mesh: 20}, or {links: [[a, b], [b, c]]}")
	}
	if f.Builtin != nil {
		if network, ok := f.Builtin(v.Text); ok {
			return source{Network: network, builtin: v.Text}, nil
		}
	}
	path := f.resolvePath(v.Text)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		remedy := `files are relative to the scenario, and "orchestrator testbeds" lists the built-in networks`
		if near := input.Suggest(v.Text, f.BuiltinNames); near != "" {
			remedy = fmt.Sprintf("did you mean %q?", near)
		}
		return s, v.Errorf(remedy, "there is no built-in network %s and no file %q", input.Quote(v.Text), path)
	}
	return f.readNetworkFiles(networkFiles{origin: origin{file: v.Text}}, v)
}

func (f *file) readNetworkFiles(files networkFiles, v *input.Value) (s source, err error) {
	files.file = f.resolvePath(files.file)
	if files.nodes == "" {
		s.Network, err = topology.ReadFile(files.file)
	} else {
		files.nodes = f.resolvePath(files.nodes)
		s.Network, err = topology.ReadTables(files.file, files.nodes)
	}
	if err != nil {
		return s, err
	}
	written := s.YAML()
	sum := fmt.Sprintf("%x", sha256.Sum256(written))
	if files.sha256 != "" && !strings.EqualFold(files.sha256, sum) {
		return s, v.Get("sha256").Errorf("put the old file back, or remove sha256 to use the new", "%q has changed", files.file)
	}
	if longest := 1 << 20; len(written) > longest { // a quarter of the largest scenario file
		s.files = networkFiles{origin{absolute(files.file), sum}, absolute(files.nodes)}
	}
	return s, nil
}

// absolute makes a path absolute. It returns the path unchanged if it is empty, or if the working directory is
// unknown.
func absolute(path string) string {
	if whole, err := filepath.Abs(path); err == nil && path != "" {
		return whole
	}
	return path
}

// readInline reads a network that is written in the scenario. The topology package parses only text, so the value is
// written out as JSON, and an error's line is traced back to the value.
func readInline(v *input.Value) (*topology.Network, error) {
	if v.Get("version") == nil {
		withField(v, "version", &input.Value{Kind: input.Scalar, Text: "1"})
	}
	var t tracedJSON
	t.write(v)
	network, err := topology.Parse("network", t.Bytes()) // "network" is also the default name
	if e, ok := errors.AsType[*input.Error](err); ok && e.Line > 0 {
		v = t.origins[min(e.Line, len(t.origins))-1]
	}
	return network, errorAt(err, v)
}

// tracedJSON is a tree of values as JSON, with each value starting a line.
type tracedJSON struct {
	bytes.Buffer
	origins []*input.Value // the value that begins each line
}

func (t *tracedJSON) write(v *input.Value) {
	if len(t.origins) > 0 {
		t.WriteByte('\n')
	}
	t.origins = append(t.origins, v)
	switch v.Kind {
	case input.Null:
		t.WriteString("null")
	case input.Scalar:
		quoted, _ := json.Marshal(v.Text) // Encoding a string cannot fail.
		t.Write(quoted)
	case input.List:
		t.members("[]", len(v.Items), func(i int) { t.write(v.Items[i]) })
	case input.Mapping:
		t.members("{}", len(v.Fields), func(i int) {
			t.write(v.Fields[i].Key)
			t.WriteByte(':')
			t.write(v.Fields[i].Value)
		})
	}
}

func (t *tracedJSON) members(brackets string, n int, write func(i int)) {
	t.WriteByte(brackets[0])
	for i := range n {
		if i > 0 {
			t.WriteByte(',')
		}
		write(i)
	}
	t.WriteByte(brackets[1])
}
