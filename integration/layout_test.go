package integration

import (
	"bytes"
	"encoding/json"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/flowd-engine/flowd/"

// An importRule forbids the packages that match from to use those that match to. Paths in this module are relative to it.
type importRule struct {
	from, to string
	except   string // among from
	// direct limits the rule to a package's own imports.
	direct bool
}

const (
	solvers = `internal/(method|exact|program)(/.*)?`
	drivers = `internal/engine/(dense|lp|maxflow|mdp|mincost)`
)

var importRules = map[string]importRule{
	"solvers know nothing of messaging or configuration": {
		from: solvers, to: `github.com/(nats-io|asynkron|spf13)/.*|config|internal/(engine|service)(/.*)?`,
	},
	// The checker's simplex method for programs comes with package network.
	"a client compiles no solver of flows or of decision processes": {
		from: `client|config`, to: `internal/(engine|exact|method|restate|runtime)(/.*)?`,
	},
	"only the engine calls a driver": {from: `internal/.*`, except: `internal/engine`, to: drivers, direct: true},
	"no driver reaches another":      {from: drivers, to: drivers},
	"only the server of Python uses the public entrances": {
		from: `internal/.*`, except: `internal/service/pipe`, to: `actors|client`,
	},
}

func TestImportsRunOneWay(t *testing.T) {
	watchSources(t)
	type listed struct {
		ImportPath    string
		Imports, Deps []string
	}
	var packages []listed
	output := must(exec.Command("go", "list", "-json=ImportPath,Imports,Deps", "../...").Output())
	for list := json.NewDecoder(bytes.NewReader(output)); list.More(); {
		var p listed
		must(0, list.Decode(&p))
		packages = append(packages, p)
	}
	for name, rule := range importRules {
		from, to, except := wholePath(rule.from), wholePath(rule.to), wholePath(rule.except)
		var governs, forbids bool
		for _, p := range packages {
			forbids = forbids || slices.ContainsFunc(p.Deps, to)
			if !from(p.ImportPath) || except(p.ImportPath) {
				continue
			}
			governs = true
			used := p.Deps
			if rule.direct {
				used = p.Imports
			}
			if i := slices.IndexFunc(used, to); i >= 0 {
				t.Errorf("%s, but %s uses %s", name, p.ImportPath, used[i])
			}
		}
		if !governs || !forbids {
			t.Errorf("the rule that %s names packages that do not exist", name)
		}
	}
}

func wholePath(pattern string) func(path string) bool {
	whole := regexp.MustCompile("^(" + pattern + ")$")
	return func(path string) bool {
		standard := strings.HasPrefix(path, "internal/") // Go's own library has such packages too.
		return !standard && whole.MatchString(strings.TrimPrefix(path, module))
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
