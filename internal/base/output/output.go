// Package output writes files atomically, and overwrites a file only when asked to.
package output

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// File is written as a draft under a temporary name, and gets its real name on Commit.
type File struct {
	file  *os.File
	path  string
	force bool
	// stream marks a pipe or a device, which is written in place: there is
	// nothing in it to lose, and a rename would destroy it.
	stream bool
	done   bool
}

// Create starts a file, and its folder if need be. It fails now, not after a
// long run, if the file cannot be written or if it exists and force is not set.
func Create(path string, force bool) (*File, error) {
	if info, err := os.Stat(path); err == nil {
		switch {
		case info.IsDir():
			return nil, fmt.Errorf("%s is a folder; give the name of a file", path)
		case !info.Mode().IsRegular():
			file, err := os.OpenFile(path, os.O_WRONLY, 0)
			if err != nil {
				return nil, cannotWrite(path, err)
			}
			return &File{file: file, path: path, stream: true}, nil
		}
	}
	if _, err := os.Lstat(path); err == nil && !force {
		return nil, fmt.Errorf("%s already exists; choose another name, or add --force to replace it", path)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, cannotWrite(path, err)
	}
	// os.CreateTemp would not do, because its files are private whatever the umask.
	draft := filepath.Join(dir, ".partial-"+rand.Text())
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, cannotWrite(path, err)
	}
	return &File{file: file, path: path, force: force}, nil
}

// WriteFile creates a file that holds data.
func WriteFile(path string, data []byte, force bool) error {
	f, err := Create(path, force)
	if err != nil {
		return err
	}
	defer f.Discard()
	if _, err := f.Write(data); err != nil {
		return err
	}
	return f.Commit()
}

// Keep writes a file without overwriting any, and returns its name. If path is taken,
// a number is added to it. An existing file that holds the same data is reused.
func Keep(path string, data []byte) (string, error) {
	ext := filepath.Ext(path)
	stem := strings.TrimSuffix(path, ext)
	for n := 2; ; n++ {
		info, err := os.Lstat(path)
		if err != nil {
			return path, WriteFile(path, data, false)
		}
		if info.Mode().IsRegular() && info.Size() == int64(len(data)) {
			if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, data) {
				return path, nil
			}
		}
		path = fmt.Sprintf("%s.%d%s", stem, n, ext)
	}
}

// Write adds to the file, unbuffered.
func (f *File) Write(p []byte) (int, error) {
	n, err := f.file.Write(p)
	return n, cannotWrite(f.path, err)
}

// Commit gives the file its name.
func (f *File) Commit() error {
	if f.stream {
		f.done = true
		return cannotWrite(f.path, f.file.Close())
	}
	if err := errors.Join(f.file.Sync(), f.file.Close()); err != nil {
		return cannotWrite(f.path, err)
	}
	// From here on the draft is complete, and worth keeping even if it cannot be named.
	f.done = true
	if _, err := os.Lstat(f.path); err == nil && !f.force {
		return fmt.Errorf("%s has appeared in the meantime, so the output is in %s", f.path, f.file.Name())
	}
	if err := os.Rename(f.file.Name(), f.path); err != nil {
		return fmt.Errorf("%w; the output is in %s", cannotWrite(f.path, err), f.file.Name())
	}
	return nil
}

// Discard drops the file unless it was committed. Defer it after Create. It does nothing to a nil file.
func (f *File) Discard() {
	if f == nil || f.done {
		return
	}
	f.done = true
	f.file.Close()
	if !f.stream {
		os.Remove(f.file.Name())
	}
}

// cannotWrite names the file the user asked for, not the draft.
func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
