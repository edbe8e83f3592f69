package engine_test

import (
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/network"
)

func TestTheFootprintCountsWhatMakesASolveLarger(t *testing.T) {
	footprint := func(change func(*network.Network), o config.Options) int64 {
		n := enginetest.Generated(t, enginetest.Sparse)
		change(n)
		need, err := engine.Footprint(n, o, job.DefaultEnv())
		if err != nil {
			t.Fatal(err)
		}
		return need
	}
	asIs := func(*network.Network) {}
	for name, need := range map[string]int64{
		"a tiny cost":     footprint(func(n *network.Network) { n.Cost.Set(5, network.NewDecimal(1, 300)) }, config.Options{}),
		"a huge cost":     footprint(func(n *network.Network) { n.Cost.Set(5, network.NewDecimal(-1, -300)) }, config.Options{}),
		"a tiny capacity": footprint(func(n *network.Network) { n.Upper.Set(5, network.NewDecimal(1, 300)) }, config.Options{}),
		"undirected":      footprint(asIs, config.Options{Undirected: true}),
		"elements":        footprint(asIs, config.Options{Grain: config.GrainElement}),
		"a program":       footprint(asIs, config.Options{Method: config.MethodNash}),
	} {
		if usual := footprint(asIs, config.Options{}); need < 2*usual {
			t.Errorf("%s: got %d bytes, against %d without", name, need, usual)
		}
	}
}
