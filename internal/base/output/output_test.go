package output

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantFolder checks the contents of every file in dir, in order of name.
func wantFolder(t *testing.T, dir string, want ...string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	var got []string
	for _, e := range entries {
		data, err := os.ReadFile(filepath.Join(dir, e.Name()))
		must(t, err)
		got = append(got, string(data))
	}
	if len(got) != len(want) || strings.Join(got, "|") != strings.Join(want, "|") {
		t.Fatalf("folder holds %q, want %q", got, want)
	}
}

func start(t *testing.T, path string, force bool) *File {
	t.Helper()
	f, err := Create(path, force)
	must(t, err)
	_, err = f.Write([]byte("new"))
	must(t, err)
	return f
}

func TestFileAppearsOnlyOnCommit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a", "b", "out")
	f := start(t, path, false)
	if _, err := os.Stat(path); err == nil {
		t.Fatal("the file is visible before Commit")
	}
	must(t, f.Commit())
	f.Discard()
	wantFolder(t, filepath.Dir(path), "new")
}

func TestOnlyAForcedCommitReplaces(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out")
	must(t, WriteFile(path, []byte("old"), false))
	if _, err := Create(path, false); err == nil || !strings.Contains(err.Error(), "--force") {
		t.Fatalf("got %v, want a refusal that names --force", err)
	}
	start(t, path, true).Discard()
	wantFolder(t, dir, "old")
	must(t, start(t, path, true).Commit())
	wantFolder(t, dir, "new")
}

func TestFileThatAppearsDuringTheRunSurvives(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out")
	f := start(t, path, false)
	must(t, os.WriteFile(path, []byte("theirs"), 0o666))
	if err := f.Commit(); err == nil || !strings.Contains(err.Error(), ".partial-") {
		t.Fatalf("got %v, want the draft's name", err)
	}
	f.Discard()
	wantFolder(t, dir, "new", "theirs")
}

func TestForceWritesThroughALink(t *testing.T) {
	dir := t.TempDir()
	target, link := filepath.Join(dir, "target"), filepath.Join(dir, "link")
	must(t, WriteFile(target, []byte("old"), false))
	if err := os.Symlink(target, link); err != nil {
		t.Skip("no symbolic links here:", err)
	}
	must(t, WriteFile(link, []byte("new"), true))
	wantFolder(t, dir, "new", "new")
}

func TestImpossiblePathsFailAtCreate(t *testing.T) {
	dir := t.TempDir()
	file := filepath.Join(dir, "file")
	must(t, WriteFile(file, []byte("old"), false))
	for _, path := range []string{dir, filepath.Join(file, "below")} {
		if _, err := Create(path, true); err == nil || !strings.Contains(err.Error(), path) {
			t.Errorf("%s: got %v, want an error that names it", path, err)
		}
	}
	wantFolder(t, dir, "old")
}
