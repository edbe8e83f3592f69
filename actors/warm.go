package actors

import (
	"context"
	"slices"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/env"
	"github.com/flowd-engine/flowd/internal/method/altstep"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// WithWarmStart starts from the optimum of a network much like this one. Nodes and
// arcs are matched by name if both have names, and otherwise by position. The answer
// is as exact from a poor start as from a good one.
func WithWarmStart(earlier *network.Result) Option {
	return func(e *env.Env) { e.WarmStart = earlier }
}

// admitWarmStart refuses a start that the plan cannot use.
func (p *plan) admitWarmStart(problem network.Problem, earlier *network.Result) error {
	if earlier.Status != network.StatusOptimal || earlier.Prices.Len() == 0 {
		return network.Errorf(network.CodeBadOption, "warm-start needs a network's optimal result, with its flows and prices")
	}
	if _, err := planWith(problem, config.Options{Method: config.MethodSimplex}); err != nil {
		return network.Errorf(network.CodeBadOption, "warm-start applies only to a network with linear costs")
	}
	if !slices.Contains([]string{config.Auto, config.MethodAltstep, config.MethodSimplex}, p.method.name) {
		return network.Errorf(network.CodeBadOption, "warm-start applies only to the methods auto, altstep and simplex")
	}
	p.method.solve = onNetwork((*job).warm)
	return nil
}

// slight reports whether the exact solver alone is quicker from a start. A larger
// change spreads through a compact network, and the iteration follows it better.
func slight(r *network.Residuals) bool { return r.Primal < 0.05 && max(r.Dual, r.Gap) < 0.01 }

func (j *job) warm(ctx context.Context, n *network.Network) (*network.Result, error) {
	point := carriedOver(n, j.env.WarmStart)
	iterate := j.plan.method.name == config.MethodAltstep
	if _, asked := j.plan.asksToIterate(); j.plan.method.name == config.Auto {
		if j.ran.Choice = "The earlier result is nearly optimal."; asked || !slight(j.reduction.approximate(point).Residuals) {
			iterate, j.ran.Choice = shouldIterate(n, j.plan)
		}
	}
	if iterate {
		j.warmPoint = &mesh.Checkpoint{Indices: point.Arcs, Primal: point.Flows, Dual: point.Prices}
		return j.altstep(ctx, n)
	}
	j.ran.Method = config.MethodSimplex
	return j.finish(ctx, n, startAt(point))
}

// carriedOver returns an earlier result as a point of this network.
func carriedOver(n *network.Network, earlier *network.Result) altstep.Iterate {
	point, node := altstep.Iterate{Prices: make([]float64, n.Nodes())}, func(position int) int { return position }
	arc := node
	if n.Names != nil && earlier.Names != nil {
		node, arc = matchByName(n, earlier.Names)
	}
	for v := range point.Prices {
		if old := node(v); uint(old) < uint(earlier.Prices.Len()) {
			point.Prices[v] = earlier.Prices.Float(old)
		}
	}
	for a := range n.Arcs() {
		if old := arc(a); uint(old) < uint(earlier.Flows.Len()) {
			if flow := earlier.Flows.Float(old) - n.Lower.Float(a); flow > 0 {
				point.Arcs, point.Flows = append(point.Arcs, int32(a)), append(point.Flows, flow)
			}
		}
	}
	return point
}

// matchByName returns where each node and arc was, or -1. Parallel arcs match in order, if asked in order.
func matchByName(n *network.Network, earlier *network.Names) (node, arc func(int) int) {
	nodes, arcs := map[string]int{}, map[[2]string][]int{}
	for v, name := range earlier.Nodes {
		nodes[name] = v + 1
	}
	for a, ends := range earlier.Arcs {
		arcs[ends] = append(arcs[ends], a)
	}
	return func(v int) int { return nodes[n.Names[v]] - 1 }, func(a int) (old int) {
		ends := [2]string{n.Names[n.Tail[a]], n.Names[n.Head[a]]}
		if len(arcs[ends]) == 0 {
			return -1
		}
		old, arcs[ends] = arcs[ends][0], arcs[ends][1:]
		return old
	}
}
