package netgen_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

func TestGeneratedCommoditiesAreFeasibleAndCompete(t *testing.T) {
	for _, generate := range []func(int, int, int64) *network.Multiflow{netgen.Products, netgen.Trips} {
		for seed := range int64(4) {
			m := generate(6, 30, seed+1)
			if !reflect.DeepEqual(m, generate(6, 30, seed+1)) || reflect.DeepEqual(m, generate(6, 30, seed+2)) {
				t.Errorf("seed %d does not decide the problem", seed+1)
			}
			r := enginetest.Solved(t, m, config.Options{})
			if r.Status != network.StatusOptimal || slices.Max(r.Tolls) <= 0 {
				t.Errorf("seed %d: %s, with the tolls %v", seed+1, r.Status, r.Tolls)
			}
		}
	}
}
