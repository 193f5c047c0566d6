package scenario

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"

	"github.com/roadmlab/roadmlab/internal/input"
	"github.com/roadmlab/roadmlab/topology"
)

// source is a domain's network: built in, from a file, or written in place.
type source struct {
	*topology.Network
	builtin string // its name, if it is built in
}

func (f *file) source() codec[source] {
	write := func(s source) string {
		if s.builtin != "" {
			return strconv.Quote(s.builtin)
		}
		return string(s.YAML())
	}
	return codec[source]{f.readSource, write}
}

func (f *file) readSource(v *input.Value) (s source, err error) {
	if v.Kind == input.Mapping {
		s.Network, err = readInline(v)
		return s, err
	}
	if v.Text == "" {
		return s, v.Expected("a network", "give a built-in name, a file, or {links: [[a, b], [b, c]]}")
	}
	if f.Builtin != nil {
		if network, ok := f.Builtin(v.Text); ok {
			return source{network, v.Text}, nil
		}
	}
	path := f.beside(v.Text)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		remedy := `files are relative to the scenario, and "orchestrator testbeds" lists the built-in networks`
		if near := input.Suggest(v.Text, f.BuiltinNames); near != "" {
			remedy = fmt.Sprintf("did you mean %q?", near)
		}
		return s, v.Errorf(remedy, "there is no built-in network %s and no file %q", input.Quote(v.Text), path)
	}
	s.Network, err = topology.ReadFile(path)
	return s, err
}

// readInline reads a network that is written in the scenario. The topology
// package takes files, so it is handed one, and its errors are traced back.
func readInline(v *input.Value) (*topology.Network, error) {
	if v.Get("version") == nil {
		withField(v, "version", &input.Value{Kind: input.Scalar, Text: "1"})
	}
	var t transcript
	t.write(v)
	network, err := topology.Parse("network", t.Bytes()) // also its name, if it has none
	if e, ok := errors.AsType[*input.Error](err); ok && e.Line > 0 {
		v = t.origins[min(e.Line, len(t.origins))-1]
	}
	return network, placed(err, v)
}

// transcript is a tree of values as JSON, with each value starting a line.
type transcript struct {
	bytes.Buffer
	origins []*input.Value // by line
}

func (t *transcript) write(v *input.Value) {
	if len(t.origins) > 0 {
		t.WriteByte('\n')
	}
	t.origins = append(t.origins, v)
	switch v.Kind {
	case input.Null:
		t.WriteString("null")
	case input.Scalar:
		quoted, _ := json.Marshal(v.Text) // cannot fail on a string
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

func (t *transcript) members(brackets string, n int, write func(i int)) {
	t.WriteByte(brackets[0])
	for i := range n {
		if i > 0 {
			t.WriteByte(',')
		}
		write(i)
	}
	t.WriteByte(brackets[1])
}
