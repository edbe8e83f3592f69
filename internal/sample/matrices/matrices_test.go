package matrices_test

import (
	"reflect"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/sample/matrices"
	"github.com/flowd-engine/flowd/network"
)

func TestEachFamilyRepeatsHasItsSizeAndHasAnOptimum(t *testing.T) {
	const side, cells = 100, 100 * 100
	for _, f := range matrices.Families {
		m := f.Draw(side, 1)
		if !reflect.DeepEqual(m, f.Draw(side, 1)) {
			t.Errorf("%s does not repeat", f.Name)
		}
		if m.Cost.Len() < cells/3 || m.Cost.Len() > 3*cells || m.Cost.Scale() != 0 {
			t.Errorf("%s has %d costs, with %d places", f.Name, m.Cost.Len(), m.Cost.Scale())
		}
		if r := enginetest.Solved(t, m, config.Options{}); r.Status != network.StatusOptimal {
			t.Errorf("%s is %s", f.Name, r.Status)
		}
	}
}

func TestAwkwardMatricesAreOftenFeasibleAndOftenNot(t *testing.T) {
	seen := map[network.Status]int{}
	for seed := range uint64(300) {
		seen[enginetest.Solved(t, matrices.Awkward(seed, 6), config.Options{}).Status]++
	}
	if min(seen[network.StatusOptimal], seen[network.StatusInfeasible]) < 10 {
		t.Errorf("the statuses are %v", seen)
	}
}
