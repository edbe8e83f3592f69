package cuts_test

import (
	"reflect"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/sample/cuts"
	"github.com/flowd-engine/flowd/network"
)

func TestEachFamilyFollowsItsSeedAndSizeAndCarriesSomeFlow(t *testing.T) {
	const arcs = 1 << 13
	for _, f := range cuts.Families {
		n := f.Generate(arcs, 1)
		if !reflect.DeepEqual(n, f.Generate(arcs, 1)) || reflect.DeepEqual(n, f.Generate(arcs, 2)) {
			t.Errorf("%s does not follow its seed", f.Name)
		}
		if n.Arcs() < arcs/3 || n.Arcs() > 3*arcs {
			t.Errorf("%s has %d arcs", f.Name, n.Arcs())
		}
		if r := enginetest.Solved(t, n, config.Options{}); r.Status != network.StatusOptimal || r.Objective.Sign() <= 0 {
			t.Errorf("%s is %s, with %v", f.Name, r.Status, r.Objective)
		}
	}
}
