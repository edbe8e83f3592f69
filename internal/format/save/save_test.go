package save

import (
	"io"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

func TestEachFeatureIsWrittenRestatedWithAWarningOrRefusedByName(t *testing.T) {
	curved := func(c network.Curve) func(*network.Network) {
		return func(n *network.Network) { n.Curves = []network.Curve{c} }
	}
	one := network.NewDecimal(1, 0)
	for has, c := range map[feature.Set]struct {
		add      func(*network.Network)
		refusers string
		restated bool
	}{
		feature.Network:   {add: func(*network.Network) {}},
		feature.Quadratic: {add: curved(network.Curve{Quadratic: 1}), refusers: format.DIMACS},
		feature.Breaks: {
			add:      curved(network.Curve{Breaks: []network.Break{{From: 1, Cost: 2}}}),
			refusers: format.DIMACS + format.MPS + format.LP,
		},
		feature.MaximumFlow: {add: func(n *network.Network) { n.Kind, n.Sink = network.MaxFlow, 1 }, refusers: format.CSV},
		feature.Maximize:    {add: func(n *network.Network) { n.Maximize = true }, restated: true},
		feature.Undirected:  {add: func(n *network.Network) { n.Undirected = true }, restated: true},
		feature.Limits:      {add: func(n *network.Network) { n.Balance = network.BalanceSupplyLimit }, restated: true},
	} {
		n := &network.Network{Supply: network.Zeros(2)}
		n.AddArc(network.Arc{Head: 1, Upper: one.Add(one)})
		c.add(n)
		for to := range takes {
			err := Problem(io.Discard, n, to)
			switch refuses := strings.Contains(c.refusers, to); {
			case refuses && (err == nil || !strings.Contains(err.Error(), has.String())), !refuses && err != nil:
				t.Errorf("%s as %s: %v", has, to, err)
			case to == format.JSON && c.restated != (len(Losses(n, to)) > 0):
				t.Errorf("%s loses %q", has, Losses(n, to))
			}
		}
	}
}
