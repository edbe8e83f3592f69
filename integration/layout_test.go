package integration

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestSolversKnowNothingOfMessagingOrConfiguration(t *testing.T) {
	watchSources(t)
	const format = `{{.ImportPath}} {{join .Deps " "}}`
	list := exec.Command("go", "list", "-f", format, "../internal/method/...", "../internal/exact/...", "../internal/program/...")
	lines := strings.Split(strings.TrimSpace(string(must(list.Output()))), "\n")
	if len(lines) < 2 {
		t.Fatalf("the solvers were not found: %q", lines)
	}
	for _, line := range lines {
		solver, dependencies, _ := strings.Cut(line, " ")
		for _, banned := range []string{"github.com/nats-io/", "github.com/asynkron/protoactor-go", "github.com/spf13/viper"} {
			if strings.Contains(dependencies, banned) {
				t.Errorf("%s depends on %s, perhaps indirectly", solver, banned)
			}
		}
	}
}

// watchSources makes go test run this package again when any source changes. Its cache knows
// which files a test has looked at, but not which ones go list or the build of the binary has read.
func watchSources(t *testing.T) {
	err := filepath.WalkDir("..", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && slices.Contains([]string{".git", "node_modules"}, entry.Name()) {
			return fs.SkipDir
		}
		_, err = os.Stat(path)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
