package catalog_test

import (
	"slices"
	"testing"

	"github.com/spf13/pflag"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/catalog"
)

func TestEveryEntryIsReachableAndNamesRealOptions(t *testing.T) {
	var options config.Options
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	options.AddFlags(flags)
	for i, m := range catalog.Methods {
		for _, option := range m.Options {
			if option != catalog.WarmStart && flags.Lookup(option) == nil {
				t.Errorf("%s takes %s, which is not an option", m.Name, option)
			}
		}
		for _, earlier := range catalog.Methods[:i] {
			if earlier.Name == m.Name && earlier.Classes&m.Classes != 0 {
				t.Errorf("two entries named %s share a class", m.Name)
			}
		}
	}
}

func TestReleasedNamesStay(t *testing.T) {
	for _, name := range []string{
		config.Auto, config.MethodAltstep, config.MethodAltstepClassic, config.MethodSimplex, config.MethodTransportation,
		config.MethodNash, config.MethodProjections, config.MethodMultiset, config.MethodSpingarn, config.MethodEpigraphic,
		config.MethodRelax,
	} {
		if !slices.Contains(catalog.Names(), name) {
			t.Errorf("%s is not in the table", name)
		}
	}
}
