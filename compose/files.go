package compose

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/roadmlab/roadmlab/internal/base/output"
)

// Modes are set explicitly, because the umask takes no account of the containers' user.
const (
	privateFolder fs.FileMode = 0o700
	openFolder    fs.FileMode = 0o755
	privateFile   fs.FileMode = 0o600
	openFile      fs.FileMode = 0o644
)

type file struct {
	path string
	data []byte
}

type folder struct {
	path string
	mode fs.FileMode
}

// under moves files into a folder.
func under(dir string, files []file) (moved []file) {
	for _, f := range files {
		moved = append(moved, file{filepath.Join(dir, f.path), f.data})
	}
	return moved
}

// writeAll first checks that it may write every file. It then sets the folders' modes, and only then writes the files.
func writeAll(folders []folder, files []file, mode fs.FileMode, force bool) error {
	for _, f := range files {
		trial, err := output.Create(f.path, force) // this also makes the folders
		if err != nil {
			return err
		}
		trial.Discard()
	}
	for _, f := range folders {
		if err := os.Chmod(f.path, f.mode); err != nil {
			return fmt.Errorf("cannot set who may read the secrets: %w", err)
		}
	}
	for _, f := range files {
		if err := output.WriteFile(f.path, f.data, force); err != nil {
			return err
		}
		if err := os.Chmod(f.path, mode); err != nil {
			return err
		}
	}
	return nil
}
