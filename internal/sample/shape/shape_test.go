package shape_test

import (
	"reflect"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/sample/shape"
	"github.com/flowd-engine/flowd/network"
)

func TestEachShapeFollowsItsSeedAndSizeAndHasAnOptimum(t *testing.T) {
	const size, arcs = 12, 1 << 12
	for _, s := range shape.All {
		n := s.Network(size, 1)
		if !reflect.DeepEqual(n, s.Network(size, 1)) || reflect.DeepEqual(n, s.Network(size, 2)) {
			t.Errorf("%s does not follow its seed", s.Name)
		}
		if n.Arcs() < arcs/3 || n.Arcs() > 3*arcs {
			t.Errorf("%s has %d arcs", s.Name, n.Arcs())
		}
		if r := enginetest.Solved(t, n, config.Options{}); r.Status != network.StatusOptimal {
			t.Errorf("%s is %s", s.Name, r.Status)
		}
	}
}
