package acceptance

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// No program can spell the name of an internal package or type, so either may move or be renamed. The record knows
// an internal package by its last element alone, and recordedAs leads from a new name to the one in the record.
var recordedAs = map[string]string{
	"study.equipmentMeasures": "study.equipped", "study.serviceMeasures": "study.served", "study.upgradeMeasures": "study.upgraded",
	"headend.Guard": "roadmlab/signaling.Guard", "headend.Query": "roadmlab/signaling.Query",
	"headend.Route": "roadmlab/signaling.Route", "headend.Task": "roadmlab/signaling.Task",
	"faults.Interval": "roadmlab/faults.Spell", "journal.header": "sweep.header",

	"routing.ConstrainedGraph": "roadmlab/routing.Terrain",

	"dataplane": "light", "decode": "census", "pcepsession": "peering", "serviceplan": "service", "stats": "survey",
	"decode.Counts": "census.Census",
}

// printers are the packages whose JSON users see, by their recorded names.
var printers = []string{"census", "chaos", "cli", "journal", "lab", "oracle", "provision", "result", "service", "study", "survey", "survivability", "sweep", "upgrade"}

// enginePackages take pointers to internal types. A program cannot make such a value, and gets one
// from these packages only by giving them another, so what lies behind the pointers is out of its reach.
var enginePackages = []string{"actors", "faults", "lsa", "multidomain", "signaling"}

func isInternal(importPath string) bool { return strings.Contains(importPath, "/internal/") }

func recordedPackage(importPath string) string {
	if !strings.HasPrefix(importPath, module) {
		return importPath
	}
	if !isInternal(importPath) {
		return "roadmlab" + strings.TrimPrefix(importPath, module)
	}
	name := path.Base(importPath)
	return cmp.Or(recordedAs[name], name)
}

func recordedType(importPath, name string) string {
	return cmp.Or(recordedAs[path.Base(importPath)+"."+name], recordedPackage(importPath)+"."+name)
}

func (s surface) addPackages(t *testing.T) {
	in := newInspector(t, ".", "./command", "./compose")
	for importPath, l := range in.packages {
		if isInternal(importPath) && slices.Contains(printers, recordedPackage(importPath)) {
			s.addJSON(t, l)
		}
		if !strings.HasPrefix(importPath, module) || isInternal(importPath) {
			continue
		}
		p, err := in.imports.Import(importPath)
		if err != nil {
			t.Fatal(err)
		}
		s.addPackage(p)
	}
}

func (s surface) addPackage(p *types.Package) {
	r := reach{surface: s, seen: map[*types.Named]bool{}, stopsAtPointers: slices.Contains(enginePackages, p.Name())}
	for _, name := range p.Scope().Names() {
		o := p.Scope().Lookup(name)
		if !o.Exported() {
			continue
		}
		name = recordedPackage(p.Path()) + "." + name
		switch spelling := r.spell(o.Type()); o := o.(type) {
		case *types.Const:
			s.add("go %s %s = %v", name, spelling, o.Val())
		case *types.TypeName:
			s.add("go %s type", name)
			if spelling != name {
				s.add("go %s stands for %s", name, spelling)
			}
		default:
			s.add("go %s %s", name, spelling)
		}
	}
}

// reach records every type that a program can get at from one public package: through fields, parameters and results.
type reach struct {
	surface
	seen            map[*types.Named]bool
	stopsAtPointers bool
}

// spell writes a type as the record has it, without aliases or the names of parameters, and records the types in it.
func (r reach) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return r.spellNamed(t)
	case *types.Pointer:
		if to, ok := types.Unalias(t.Elem()).(*types.Named); ok && r.stopsAtPointers && isInternal(to.Obj().Pkg().Path()) {
			return "*" + recordedType(to.Obj().Pkg().Path(), to.Obj().Name())
		}
		return "*" + r.spell(t.Elem())
	case *types.Slice:
		return "[]" + r.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), r.spell(t.Elem()))
	case *types.Map:
		return "map[" + r.spell(t.Key()) + "]" + r.spell(t.Elem())
	case *types.Signature:
		return "func" + r.spellSignature(t)
	case *types.Interface:
		var methods []string
		for m := range t.Methods() {
			methods = append(methods, m.Name()+r.spellSignature(m.Signature()))
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	default:
		return types.TypeString(t, func(p *types.Package) string { return recordedPackage(p.Path()) })
	}
}

func (r reach) spellSignature(f *types.Signature) string {
	spellAll := func(tuple *types.Tuple) (spellings []string) {
		for v := range tuple.Variables() {
			spellings = append(spellings, r.spell(v.Type()))
		}
		return spellings
	}
	parameters, results := spellAll(f.Params()), strings.Join(spellAll(f.Results()), ", ")
	if last := len(parameters) - 1; f.Variadic() {
		parameters[last] = "..." + strings.TrimPrefix(parameters[last], "[]")
	}
	if f.Results().Len() > 1 {
		results = "(" + results + ")"
	}
	return strings.TrimSpace("(" + strings.Join(parameters, ", ") + ") " + results)
}

func (r reach) spellNamed(t *types.Named) string {
	p := t.Obj().Pkg()
	if p == nil {
		return t.Obj().Name()
	}
	name := recordedType(p.Path(), t.Obj().Name())
	if strings.HasPrefix(p.Path(), module) && !r.seen[t] {
		r.seen[t] = true
		r.addMembers(name, t)
	}
	var arguments []string
	for argument := range t.TypeArgs().Types() {
		arguments = append(arguments, r.spell(argument))
	}
	if arguments != nil {
		name += "[" + strings.Join(arguments, ", ") + "]"
	}
	return name
}

func (r reach) addMembers(name string, t *types.Named) {
	for m := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		// The methods of an embedded library type are the library's to promise.
		if m.Obj().Exported() && strings.HasPrefix(m.Obj().Pkg().Path(), module) {
			r.add("go %s.%s %s", name, m.Obj().Name(), r.spell(m.Type()))
		}
	}
	if fields, ok := t.Underlying().(*types.Struct); ok {
		r.addFields(name, fields)
	} else {
		r.add("go %s is %s", name, r.spell(t.Underlying())) // A method added to an interface is a break too.
	}
}

func (r reach) addFields(name string, fields *types.Struct) {
	for f := range fields.Fields() {
		if f.Exported() {
			r.add("go %s.%s %s", name, f.Name(), r.spell(f.Type()))
		} else if promoted, ok := f.Type().Underlying().(*types.Struct); ok && f.Embedded() {
			r.addFields(name, promoted)
		}
	}
}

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
					s.add("json %s %s", recordedType(l.ImportPath, owner), tag[1])
				}
			}
		}
	}
}

// sources imports packages from their text, by import path.
type sources map[string]string

func (s sources) Import(importPath string) (*types.Package, error) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, importPath, s[importPath], 0)
	if err != nil {
		return nil, err
	}
	return (&types.Config{Importer: s}).Check(importPath, files, []*ast.File{file}, nil)
}

func TestTheRecordChangesWithWhatAProgramCanReachAndNothingElse(t *testing.T) {
	t.Parallel()
	record := func(old, changed string) surface {
		edit := strings.NewReplacer(old, changed).Replace
		inner := edit(module + "/internal/here/inner")
		p, err := sources{
			inner: edit(`package inner
				type Set struct{ promoted }
				type promoted struct{ Size int }
				type Run struct{ First int }
				type Unreached struct{ Secret int }
				func (Set) Runs(limit int) (runs []*Run) { return nil }`),
			module + "/public": `package public; import "` + inner + `"; type Policy func(func() map[int]inner.Set)`,
		}.Import(module + "/public")
		if err != nil {
			t.Fatal(err)
		}
		s := surface{}
		s.addPackage(p)
		return s
	}
	for _, c := range []struct {
		old, changed string
		breaks       bool
	}{
		{"/here/", "/there/and/deeper/", false},
		{"Secret", "Other", false},
		{"limit", "most", false},
		{"(runs []*Run)", "[]*Run", false},
		{"Runs", "Ranges", true},
		{"First", "Start", true},
		{"Size", "Len", true},
		{"limit int", "limit uint", true},
	} {
		if breaks := !maps.Equal(record(c.old, c.old), record(c.old, c.changed)); breaks != c.breaks {
			t.Errorf("%q in place of %q changes the record: %v, want %v", c.changed, c.old, breaks, c.breaks)
		}
	}
}
