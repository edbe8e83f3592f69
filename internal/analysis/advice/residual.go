package advice

import (
	"github.com/flowd-engine/flowd/internal/analysis"
	"github.com/flowd-engine/flowd/network"
)

// residual has a last node for what a balance leaves unrouted.
func (s *solved) residual() *analysis.Residual {
	g := analysis.NewResidual(s.Network, &s.r.Flows, &s.r.Prices)
	if sources, sinks := s.ends(); !s.maxFlow && (len(sources) == 0) != (len(sinks) == 0) {
		s.addUnrouted(g, append(sources, sinks...))
	}
	return g
}

// addUnrouted lets what is left over move among the supplies, or among the demands. Some nodes of one kind have it now.
func (s *solved) addUnrouted(g *analysis.Residual, nodes []int) {
	last, sign := g.AddNode(), s.Supply.At(nodes[0]).Sign()
	price := s.r.Prices.At(nodes[0])
	for _, v := range nodes {
		if s.r.Prices.At(v).Cmp(price) == -sign {
			price = s.r.Prices.At(v)
		}
	}
	for v := range s.Nodes() {
		left := s.r.Unrouted.At(v)
		canRise, canFall := left.Cmp(s.Supply.At(v)) != 0, left.Sign() != 0
		switch {
		case s.Supply.At(v).Sign() != sign:
		case sign > 0:
			g.AddArc(v, last, price.Sub(s.r.Prices.At(v)), canRise, canFall)
		default:
			g.AddArc(last, v, s.r.Prices.At(v).Sub(price), canRise, canFall)
		}
	}
}

// distance returns the length of a shortest path, or bound if none is shorter.
func distance(g *analysis.Residual, from, to int, bound network.Decimal) network.Decimal {
	for l := range g.Nearest([]analysis.Label{{Node: from}}, &bound) {
		if l.Node == to {
			return l.Distance
		}
	}
	return bound
}
