package acceptance

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

// hiddenStatements returns the lines on which the header of an if or a switch does more than declare variables for it.
func hiddenStatements(t *testing.T, name string) (lines []int) {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, name, nil, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	for node := range ast.Preorder(file) {
		var header ast.Stmt
		switch node := node.(type) {
		case *ast.IfStmt:
			header = node.Init
		case *ast.SwitchStmt:
			header = node.Init
		case *ast.TypeSwitchStmt:
			header = node.Init
		}
		if assignment, ok := header.(*ast.AssignStmt); header != nil && (!ok || assignment.Tok != token.DEFINE) {
			lines = append(lines, files.Position(header.Pos()).Line)
		}
	}
	return lines
}

func TestNoHeaderHidesAStatement(t *testing.T) {
	t.Parallel()
	err := filepath.WalkDir(testenv.Root(), func(name string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(name) != ".go" {
			return err
		}
		for _, line := range hiddenStatements(t, name) {
			t.Errorf("%s:%d: give the statement in this header a line of its own", name, line)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestEveryKindOfHiddenStatementIsFound(t *testing.T) {
	t.Parallel()
	got := hiddenStatements(t, tempFile(t, "x.go", `package x
func f() {
	if err := g(); err != nil {}
	if g(); ok {}
	if x.y = 1; ok {}
	if ok {} else if n++; ok {}
	switch g(); {}
	switch n += 2; v.(type) {}
	switch n := g(); n {}
}`))
	if want := []int{4, 5, 6, 7, 8}; !slices.Equal(got, want) {
		t.Errorf("found lines %v, want %v", got, want)
	}
}
