// Command release writes flowd's archives for Linux, macOS and Windows, on amd64 and
// arm64, with their checksums. Run it from the root of a clone:
//
//	go run ./internal/release [-o DIR] [OS/ARCH ...]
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
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

func main() {
	dir := flag.String("o", "dist", "the folder for the archives")
	flag.Parse()
	targets := flag.Args()
	if len(targets) == 0 {
		targets = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}
	}
	if err := release(*dir, targets); err != nil {
		log.Fatal(err)
	}
}

func release(dir string, targets []string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, target := range targets {
		name, archive, err := build(target)
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, name), archive, 0o644)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		fmt.Println(filepath.Join(dir, name))
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
	}
	return os.WriteFile(filepath.Join(dir, "SHA256SUMS"), sums.Bytes(), 0o644)
}

func build(target string) (name string, archive []byte, _ error) {
	stage, err := os.MkdirTemp("", "flowd-release")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(stage)
	system, arch, _ := strings.Cut(target, "/")
	name = "flowd-" + system + "-" + arch
	root := filepath.Join(stage, name)
	cmd := exec.Command("go", "build", "-trimpath", "-ldflags=-s -w", "-o", root+string(filepath.Separator), "./cmd/flowd")
	cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch), os.Stderr
	if err := errors.Join(cmd.Run(), copyManual(root)); err != nil {
		return "", nil, err
	}
	var out bytes.Buffer
	if system == "windows" {
		w := zip.NewWriter(&out)
		err = errors.Join(w.AddFS(os.DirFS(stage)), w.Close())
		return name + ".zip", out.Bytes(), err
	}
	zipped := gzip.NewWriter(&out)
	w := tar.NewWriter(zipped)
	err = errors.Join(w.AddFS(os.DirFS(stage)), w.Close(), zipped.Close())
	return name + ".tar.gz", out.Bytes(), err
}

func copyManual(root string) (err error) {
	for _, pattern := range []string{"README.md", "LICENSE", "cluster.yaml", "docs/*.*", "examples/*.*", "examples/*/*.*"} {
		paths, _ := filepath.Glob(pattern) // the patterns are well formed
		for _, path := range paths {
			content, readErr := os.ReadFile(path)
			to := filepath.Join(root, path)
			err = errors.Join(err, readErr, os.MkdirAll(filepath.Dir(to), 0o755), os.WriteFile(to, content, 0o644))
		}
	}
	return err
}
