package simplex

import "github.com/flowd-engine/flowd/network"

// Start is a point to start from. It need not be feasible, or even finite.
type Start struct {
	Prices []float64
	// Arcs lists, once each, the arcs that are off their lower bounds, and Flows
	// says by how much.
	Arcs  []int32
	Flows []float64
}

// Watch is asked about once a millisecond whether to go on. It may call point,
// which costs a pass over the arcs, to see the current flows and prices.
type Watch func(pivots int64, point func() (flows, prices network.Vector)) bool

// Solve solves a valid minimum-cost network exactly, from a start or, given nil,
// from cold. The result has the status, the pivots, and either the objective with
// its flows and prices or a certificate. If watch stops it, the status is
// [network.StatusLimit].
func Solve(n *network.Network, start *Start, watch Watch) *network.Result {
	m := new(meter)
	r := solveNetwork(n, start, m, watch)
	r.Pivots, r.Augmentations, r.Exact = m.pivots, m.augmentations, r.Status != network.StatusLimit
	if r.Status == network.StatusOptimal {
		objective := n.Cost.Dot(&r.Flows)
		r.Objective = &objective
	}
	return r
}

func solveNetwork(n *network.Network, start *Start, m *meter, watch Watch) *network.Result {
	if n.Supply.Sum().Sign() != 0 {
		all := answer{status: network.StatusInfeasible, cut: make([]int32, n.Nodes())}
		for v := range all.cut {
			all.cut[v] = int32(v)
		}
		return all.verdict()
	}
	if p := narrowed(n); p != nil {
		if r, ok := p.solve(start, m, watch); ok {
			return r
		}
	}
	return widened(n).solve(start, m, watch)
}

// verdict returns a result with the answer's status and certificate.
func (a *answer) verdict() *network.Result {
	numbers := func(indices []int32) (from1 []int) {
		for _, i := range indices {
			from1 = append(from1, int(i)+1)
		}
		return from1
	}
	r := &network.Result{Status: a.status}
	if a.cut != nil || a.cycle != nil {
		r.Certificate = &network.Certificate{Cut: numbers(a.cut), Cycle: numbers(a.cycle)}
	}
	return r
}
