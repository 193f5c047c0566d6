package acceptance

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

const module = "github.com/roadmlab/roadmlab"

// pure folders hold packages that act on their inputs alone, so that every engine can host them and a seed fixes a run.
var pure = []string{"./routing/...", "./lsa/...", "./signaling/...", "./multidomain/...", "./internal/pce/...", "./internal/control/...", "./internal/node/..."}

// listing is what "go list" says of a package.
type listing struct {
	ImportPath, Dir, Export string
	GoFiles, Imports        []string
}

func goList(t *testing.T, args ...string) map[string]listing {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", append([]string{"list", "-json=ImportPath,Dir,Export,GoFiles,Imports"}, args...)...)
	cmd.Dir, cmd.Stderr = testenv.Root(), t.Output()
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	packages := map[string]listing{}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var l listing
		if err := decoder.Decode(&l); err != nil {
			t.Fatal(err)
		}
		packages[l.ImportPath] = l
	}
	return packages
}

// inspector finds what is impure in Go source.
type inspector struct {
	packages map[string]listing
	files    *token.FileSet
	imports  types.Importer
}

func newInspector(t *testing.T, patterns ...string) *inspector {
	in := &inspector{packages: goList(t, append([]string{"-export", "-deps"}, patterns...)...), files: token.NewFileSet()}
	in.imports = importer.ForCompiler(in.files, "gc", func(path string) (io.ReadCloser, error) { return os.Open(in.packages[path].Export) })
	return in
}

// impurities checks the files of one package, and returns each finding as "file:line: what".
func (in *inspector) impurities(t *testing.T, dir string, names ...string) (found []string) {
	t.Helper()
	var files []*ast.File
	for _, name := range names {
		file, err := parser.ParseFile(in.files, filepath.Join(dir, name), nil, parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, file)
	}
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}}
	if _, err := (&types.Config{Importer: in.imports}).Check(dir, in.files, files, info); err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		ast.PreorderStack(file, nil, func(n ast.Node, stack []ast.Node) bool {
			if what := impurity(info, n, stack); what != "" && (what != mapOrder || !in.explainsOrder(file, n)) {
				at := in.files.Position(n.Pos())
				found = append(found, fmt.Sprintf("%s:%d: %s", filepath.Base(at.Filename), at.Line, what))
			}
			return true
		})
	}
	return found
}

const mapOrder = "map order, with no comment on why the order does not matter"

func (in *inspector) explainsOrder(file *ast.File, n ast.Node) bool {
	return slices.ContainsFunc(file.Comments, func(c *ast.CommentGroup) bool {
		above := in.files.Position(n.Pos()).Line - in.files.Position(c.End()).Line
		ownLine := in.files.Position(c.Pos()).Column == in.files.Position(n.Pos()).Column
		return (above == 0 || above == 1 && ownLine) && strings.Contains(strings.ToLower(c.Text()), "order")
	})
}

func impurity(info *types.Info, n ast.Node, stack []ast.Node) string {
	switch n := n.(type) {
	case *ast.GoStmt, *ast.SelectStmt, *ast.ChanType:
		return "concurrency"
	case *ast.ImportSpec:
		path := strings.Trim(n.Path.Value, `"`)
		first, _, _ := strings.Cut(path, "/")
		if path == "crypto/rand" || path != "net/netip" && slices.Contains([]string{"net", "os", "sync", "context", "syscall", "runtime"}, first) {
			return "an import of " + path
		}
	case *ast.RangeStmt:
		if _, ok := info.TypeOf(n.X).Underlying().(*types.Map); ok {
			return mapOrder
		}
	case *ast.Ident:
		if f, ok := info.Uses[n].(*types.Func); ok && f.Signature().Recv() == nil {
			return impureCall(f, stack)
		}
	}
	return ""
}

func impureCall(f *types.Func, stack []ast.Node) string {
	switch path, name := f.Pkg().Path(), f.Name(); {
	case path == "time" && name != "ParseDuration":
		return "the clock"
	case strings.HasPrefix(path, "math/rand") && !strings.HasPrefix(name, "New"):
		return "global randomness"
	case path == "maps" && slices.Contains([]string{"All", "Keys", "Values"}, name):
		// Above the name stand its selector, its call, and then the call that may sort it.
		if outer, ok := stack[len(stack)-3].(*ast.CallExpr); !ok || !strings.HasPrefix(types.ExprString(outer.Fun), "slices.Sorted") {
			return mapOrder
		}
	}
	return ""
}

func TestProtocolCodeIsPure(t *testing.T) {
	t.Parallel()
	in := newInspector(t, pure...)
	for path := range goList(t, pure...) {
		for _, finding := range in.impurities(t, in.packages[path].Dir, in.packages[path].GoFiles...) {
			t.Errorf("%s/%s", path, finding)
		}
	}
}

func TestTheInspectorFindsEveryKindOfImpurity(t *testing.T) {
	t.Parallel()
	file := tempFile(t, "x.go", `package x
import ("maps"; "math/rand/v2"; "slices"; clock "time")
import _ "net"
type table map[int]int
func f(m table, r *rand.Rand, d clock.Duration) {
	go f(m, r, d)
	_ = clock.Now
	_ = rand.IntN(2)
	for range m {} // no reason given
	for range maps.Keys(m) {}
	for range m {} // the order makes no difference
	_, _, _ = slices.Sorted(maps.Keys(m)), r.IntN(2), d.Seconds()
}`)
	got := newInspector(t, "maps", "math/rand/v2", "slices", "time", "net").impurities(t, filepath.Dir(file), "x.go")
	want := []string{
		"x.go:3: an import of net", "x.go:6: concurrency", "x.go:7: the clock", "x.go:8: global randomness",
		"x.go:9: " + mapOrder, "x.go:10: " + mapOrder,
	}
	if !slices.Equal(got, want) {
		t.Errorf("found %q, want %q", got, want)
	}
}
