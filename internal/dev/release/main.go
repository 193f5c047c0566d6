// Command release builds an archive for each platform into dist, with their checksums. Run it at the top of a checkout.
// Its arguments, such as linux/amd64, choose the platforms. The programs take their version from the commit or its tag.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/output"
)

func main() {
	out := flag.String("out", "dist", "`DIR` for the archives, which replace any of the same names")
	flag.Parse()
	platforms := flag.Args()
	if len(platforms) == 0 {
		platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}
	}
	if err := release(*out, platforms); err != nil {
		fmt.Fprintln(os.Stderr, "error:", err)
		os.Exit(1)
	}
}

func release(out string, platforms []string) error {
	var sums []byte
	for _, platform := range platforms {
		system, processor, _ := strings.Cut(platform, "/")
		name, archive, err := build(system, processor)
		if err == nil {
			err = output.WriteFile(filepath.Join(out, name), archive, true)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		fmt.Println(filepath.Join(out, name))
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), name)
	}
	return output.WriteFile(filepath.Join(out, "SHA256SUMS"), sums, true)
}

func build(system, processor string) (name string, archive []byte, err error) {
	stage, err := os.MkdirTemp("", "roadmlab-release")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(stage)
	name = "roadmlab-" + system + "-" + processor
	if err := fill(filepath.Join(stage, name), system, processor); err != nil {
		return "", nil, err
	}
	var b bytes.Buffer
	if system == "windows" {
		w := zip.NewWriter(&b)
		err = errors.Join(w.AddFS(os.DirFS(stage)), w.Close())
		return name + ".zip", b.Bytes(), err
	}
	compressed := gzip.NewWriter(&b)
	w := tar.NewWriter(compressed)
	err = errors.Join(w.AddFS(os.DirFS(stage)), w.Close(), compressed.Close())
	return name + ".tar.gz", b.Bytes(), err
}

// fill puts the programs, the manual and the licences in a folder.
func fill(dir, system, processor string) error {
	if err := os.CopyFS(filepath.Join(dir, "docs"), os.DirFS("docs")); err != nil {
		return err
	}
	for _, file := range []string{"README.md", "LICENSE", "NOTICE"} {
		text, err := os.ReadFile(file)
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, file), text, 0o644)
		}
		if err != nil {
			return err
		}
	}
	for _, program := range [][2]string{{"orchestrator", "./cmd/orchestrator"}, {"roadmlab-node", "./cmd/node"}} {
		if system == "windows" {
			program[0] += ".exe"
		}
		cmd := exec.Command("go", "build", "-trimpath", "-ldflags=-s", "-o", filepath.Join(dir, program[0]), program[1])
		cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor), os.Stderr
		if err := cmd.Run(); err != nil {
			return err
		}
	}
	return nil
}
