package engine_test

import (
	"encoding/json"
	"flag"
	"os"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/sample/cuts"
	"github.com/flowd-engine/flowd/internal/sample/matrices"
	"github.com/flowd-engine/flowd/internal/sample/shape"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

var recordWork = flag.Bool("record-work", false, "write the work of each family as its new ceiling")

// families returns one problem of each family of the benchmark, large enough that "auto" treats it as it would a larger one.
func families(t *testing.T) map[string]func() network.Problem {
	generated := func(line string) func() network.Problem {
		return func() network.Problem { return enginetest.Generated(t, line) }
	}
	all := map[string]func() network.Problem{
		"netgen/sparse":    generated("1 1 16384 128 128 131072 1 10000 128000 0 0 100 100 1 1000"),
		"netgen/light":     generated("1 1 16384 128 128 131072 1 10000 1280 0 0 100 100 1 1000"),
		"netgen/dense":     generated("1 1 2048 32 32 262144 1 10000 32000 0 0 100 100 1 1000"),
		"netgen/assign":    generated("1 1 16384 8192 8192 131072 1 10000 8192 0 0 100 100 1 1000"),
		"netgen/transport": generated("1 1 16384 8192 8192 131072 1 10000 819200 0 0 100 100 1 1000"),
		"netgen/clouds":    func() network.Problem { return netgen.Clouds(512, 1) },
		"netgen/plume":     func() network.Problem { return netgen.Plume(512, 1) },
		"netgen/streets":   func() network.Problem { return netgen.Streets(200, 1) },
		"netgen/pixels":    func() network.Problem { return netgen.Pixels(128, 1) },
	}
	for _, s := range shape.All {
		all["shape/"+s.Name] = func() network.Problem { return s.Network(17, 1) }
	}
	for _, f := range matrices.Families {
		all["matrix/"+f.Name] = func() network.Problem { return f.Draw(500, 1) }
	}
	for _, f := range cuts.Families {
		all["maxflow/"+f.Name] = func() network.Problem { return f.Generate(1<<19, 1) }
	}
	return all
}

// Work is counted and not timed, so a slowdown fails on any machine. After a speed-up, -record-work lowers the ceilings.
func TestNoFamilyTakesMoreWorkThanItsCeiling(t *testing.T) {
	if testing.Short() {
		t.Skip("the networks are large")
	}
	const path, slack = "testdata/work.json", 1.05
	recorded := map[string]int64{}
	if text, err := os.ReadFile(path); err != nil || json.Unmarshal(text, &recorded) != nil {
		t.Fatalf("%s cannot be read: %v", path, err)
	}
	spent := map[string]int64{}
	for name, draw := range families(t) {
		enginetest.Solved(t, draw(), config.Options{}, func(e *job.Env) { e.Spent = func(work int64) { spent[name] = work } })
		if !*recordWork && (spent[name] == 0 || float64(spent[name]) > slack*float64(recorded[name])) {
			t.Errorf("%s took %d units of work, and took %d when it was recorded", name, spent[name], recorded[name])
		}
	}
	if *recordWork {
		text, _ := json.MarshalIndent(spent, "", " ")
		if err := os.WriteFile(path, append(text, '\n'), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}
