package acceptance

import (
	"encoding/json"
	"flag"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/cli"
	"github.com/roadmlab/roadmlab/internal/scenario"
	"github.com/roadmlab/roadmlab/internal/testenv"
)

var promise = flag.Bool("promise", false, "add what is new to testdata/surface.txt")

// surface has a line for each thing that users may rely on.
type surface map[string]bool

func (s surface) add(format string, args ...any) {
	s[strings.ReplaceAll(fmt.Sprintf(format, args...), module, "roadmlab")] = true
}

// TestNoPromiseIsBroken fails if a line of the record has gone or changed. No flag takes one out.
func TestNoPromiseIsBroken(t *testing.T) {
	t.Parallel()
	const record = "testdata/surface.txt"
	text, err := os.ReadFile(record)
	if err != nil {
		t.Fatal(err)
	}
	now, promised := surface{}, surface{}
	now.addPackages(t)
	now.addCommand(t, "orchestrator")
	now.addRoutes(t)
	var schema map[string]any
	if err := json.Unmarshal(scenario.Schema(), &schema); err != nil {
		t.Fatal(err)
	}
	now.addKeys("scenario ", schema)
	for line := range strings.Lines(string(text)) {
		if line = strings.TrimSpace(line); !now[line] {
			t.Errorf("this is promised, and is gone: %s", line)
		}
		promised[line] = true
	}
	for line := range now {
		if !promised[line] && !*promise {
			t.Errorf("this is new; to promise it, run with -promise: %s", line)
		}
	}
	if maps.Copy(promised, now); *promise {
		if err := os.WriteFile(record, []byte(strings.Join(slices.Sorted(maps.Keys(promised)), "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// printers are the packages whose JSON users see.
var printers = []string{"census", "chaos", "cli", "lab", "oracle", "provision", "result", "service", "study", "survey", "survivability", "sweep", "upgrade"}

func (s surface) addPackages(t *testing.T) {
	packages := goList(t, "-export", "-deps", ".", "./command", "./compose")
	imports := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(packages[path].Export) })
	for path, l := range packages {
		if slices.Contains(printers, strings.TrimPrefix(path, module+"/internal/")) {
			s.addJSON(t, l)
		}
		if !strings.HasPrefix(path, module) || strings.Contains(path, "/internal/") {
			continue
		}
		p, err := imports.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range p.Scope().Names() {
			if o := p.Scope().Lookup(name); o.Exported() {
				s.addObject(path+"."+name, o, path == module)
			}
		}
	}
}

// addObject follows the root package's types into internal ones, as those are how a program reads a result.
func (s surface) addObject(name string, o types.Object, deep bool) {
	switch o := o.(type) {
	case *types.Const:
		s.add("go %s %v = %v", name, o.Type(), o.Val())
	case *types.TypeName:
		s.add("go %s type", name)
		s.addType(o.Type(), deep)
	default:
		s.add("go %s %s", name, unnamed(o.Type()))
	}
}

func (s surface) addType(t types.Type, deep bool) {
	named, ok := types.Unalias(t).(*types.Named)
	if container, holds := t.(interface{ Elem() types.Type }); holds {
		s.addType(container.Elem(), deep)
	}
	if !ok || !strings.HasPrefix(named.String(), module) {
		return
	}
	for m := range types.NewMethodSet(types.NewPointer(named)).Methods() {
		if m.Obj().Exported() {
			s.add("go %v.%s %s", named, m.Obj().Name(), unnamed(m.Type()))
		}
	}
	fields, ok := named.Underlying().(*types.Struct)
	if !ok {
		s.add("go %v is %s", named, unnamed(named.Underlying())) // so a method added to an interface is a break too
		return
	}
	for f := range fields.Fields() {
		if f.Exported() {
			if s.add("go %v.%s %s", named, f.Name(), unnamed(f.Type())); deep {
				s.addType(f.Type(), deep)
			}
		}
	}
}

var parameterName = regexp.MustCompile(`(\(|, )\w+ `)

// unnamed leaves out the names of parameters, which may change.
func unnamed(t types.Type) string { return parameterName.ReplaceAllString(t.String(), "$1") }

var jsonTag = regexp.MustCompile(`json:"(\w+)`)

func (s surface) addJSON(t *testing.T, l listing) {
	for _, name := range l.GoFiles {
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(l.Dir, name), nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		owner := ""
		for node := range ast.Preorder(file) {
			switch node := node.(type) {
			case *ast.TypeSpec:
				owner = node.Name.Name
			case *ast.FuncDecl:
				owner = node.Name.Name
			case *ast.BasicLit:
				if tag := jsonTag.FindStringSubmatch(node.Value); tag != nil {
					s.add("json %s.%s %s", file.Name, owner, tag[1])
				}
			}
		}
	}
}

var (
	helpFlag    = regexp.MustCompile(`(?m)^ +(-\w, )?(--[\w-]+)`)
	helpCommand = regexp.MustCompile(`(?m)^  ([a-z][\w-]*) `)
)

func (s surface) addCommand(t *testing.T, command string) {
	var help strings.Builder
	if cli.Main(t.Context(), append(strings.Fields(command)[1:], "--help"), &help, &help) != 0 {
		t.Fatalf("%s --help: %s", command, &help)
	}
	_, flags, _ := strings.Cut(help.String(), "\nFlags:")
	for _, f := range helpFlag.FindAllStringSubmatch(flags, -1) {
		s.add("command %s %s", command, f[2])
	}
	_, commands, _ := strings.Cut(help.String(), "\nAvailable Commands:")
	commands, _, _ = strings.Cut(commands, "\n\n")
	for _, c := range helpCommand.FindAllStringSubmatch(commands, -1) {
		s.addCommand(t, command+" "+c[1])
	}
}

func (s surface) addRoutes(t *testing.T) {
	text, err := os.ReadFile(filepath.Join(testenv.Root(), "internal", "lab", "openapi.yaml")) // a test there holds the server to it
	if err != nil {
		t.Fatal(err)
	}
	path := ""
	for _, line := range regexp.MustCompile(`(?m)^  (/\S*):$|^    (get|post|delete):$`).FindAllStringSubmatch(string(text), -1) {
		if line[1] != "" {
			path = line[1]
		} else {
			s.add("route %s %s", line[2], path)
		}
	}
}

// addKeys takes in each key's choices and default, as a stored scenario would change with either.
func (s surface) addKeys(path string, schema map[string]any) {
	properties, _ := schema["properties"].(map[string]any)
	for name, inner := range properties {
		s.add("%s.%s", path, name)
		s.addKeys(path+"."+name, inner.(map[string]any))
	}
	if fallback, ok := schema["default"]; ok {
		s.add("%s defaults to %v", path, fallback)
	}
	choices, _ := schema["enum"].([]any)
	for _, choice := range choices {
		s.add("%s may be %v", path, choice)
	}
	forms, _ := schema["anyOf"].([]any)
	for _, form := range append(forms, schema["items"]) {
		if form, ok := form.(map[string]any); ok && form["not"] == nil {
			s.addKeys(path, form)
		}
	}
}
