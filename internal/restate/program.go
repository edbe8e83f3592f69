package restate

import "github.com/flowd-engine/flowd/network"

// program is a convex network as a program, with a row for each node and a column for each arc.
type program struct {
	sameObjective
	network  *network.Network
	lp       *network.LP
	feasible network.Vector // some exact flow
	blocks   *blocks        // nil if the network is whole
}

// asProgram still settles exactly, and first, whether the supplies can be routed at all.
func asProgram(problem network.Problem, env Env) (Restatement, error) {
	n := problem.(*network.Network)
	free := *n
	free.Cost, free.Curves, free.Budgets = network.Zeros(n.Arcs()), nil, nil
	r, err := env.Solve(&free)
	if err != nil {
		return nil, err
	}
	if r.Status == network.StatusInfeasible {
		return nil, Settled{r}
	}
	p := program{network: n, feasible: r.Flows}
	// Budgets tie the blocks together again, and a ray that refutes them has a price for each node.
	if env.Presolve && len(n.Budgets) == 0 {
		p.blocks = partAtCutNodes(n, &r.Flows)
	}
	if p.blocks != nil {
		p.network = p.blocks.parted
		env.Tell("Presolve parted the network at its cut nodes.")
	}
	p.lp = p.network.LP()
	return p, nil
}

func (p program) Problem() network.Problem { return p.lp }

// Forward is never called, since no method for programs takes a start.
func (program) Forward(*network.Result) {}

func (p program) Back(r *network.Result) {
	r.Flows, r.X = r.X, network.Vector{}
	switch nodes := p.network.Nodes(); {
	case r.Status == network.StatusOptimal:
		r.Prices, r.Duals = r.Duals.Slice(0, nodes), r.Duals.Slice(nodes, r.Duals.Len())
		if p.blocks != nil {
			r.Prices = p.blocks.joinPrices(&r.Prices)
		}
	case r.Status == network.StatusUnbounded && len(p.network.Budgets) == 0:
		r.Flows = p.feasible // With no budget to meet, the checker wants an exact flow.
	}
}
