//go:build unix

package output

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestNamedPipeIsWrittenInPlace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(path, 0o600))
	read := make(chan []byte)
	go func() {
		data, _ := os.ReadFile(path)
		read <- data
	}()
	must(t, WriteFile(path, []byte("new"), false))
	if got := <-read; string(got) != "new" {
		t.Errorf("read %q from the pipe", got)
	}
	if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() {
		t.Error("the pipe was replaced")
	}
}
