package engine

import (
	"maps"
	"slices"
	"testing"

	"github.com/spf13/pflag"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/catalog"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// AddMethod gives an exact solver a name and a row, for the length of a test.
func AddMethod(t *testing.T, name string, solver intflow.Method) {
	names, rows := catalog.Methods, methods
	t.Cleanup(func() { catalog.Methods, methods = names, rows })
	catalog.Methods, methods = append(slices.Clone(names), name), append(slices.Clone(rows), exactMethod(name, solver))
}

func TestTheCatalogAndTheTableAgree(t *testing.T) {
	rows := map[string]int{}
	for _, m := range methods {
		rows[m.name]++
		for _, option := range m.options {
			if option != warmStart && option != exactFinish && option != noFinish &&
				catalog.Options[option] != catalog.Iteration {
				t.Errorf("%s takes %s, which is no option of an iteration", m.name, option)
			}
		}
	}
	if !slices.Equal(slices.Sorted(maps.Keys(rows)), slices.Sorted(slices.Values(catalog.Methods))) {
		t.Errorf("the table has %v, and the catalog %v", rows, catalog.Methods)
	}
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	new(config.Options).AddFlags(flags)
	flags.VisitAll(func(flag *pflag.Flag) {
		if catalog.Options[flag.Name] == 0 {
			t.Errorf("the option %s has no kind", flag.Name)
		}
	})
}
