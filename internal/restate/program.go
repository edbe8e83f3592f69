package restate

import "github.com/flowd-engine/flowd/network"

// program is a convex network as a program, with a row for each node and a column for each arc.
type program struct {
	sameObjective
	network  *network.Network
	lp       *network.LP
	feasible network.Vector // some exact flow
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
	return program{network: n, lp: n.LP(), feasible: r.Flows}, nil
}

func (p program) Problem() network.Problem { return p.lp }

// Forward is never called, since no method for programs takes a start.
func (program) Forward(*network.Result) {}

func (p program) Back(r *network.Result) {
	r.Flows, r.X = r.X, network.Vector{}
	switch nodes := p.network.Nodes(); {
	case r.Status == network.StatusOptimal:
		r.Prices, r.Duals = r.Duals.Slice(0, nodes), r.Duals.Slice(nodes, r.Duals.Len())
	case r.Status == network.StatusUnbounded && len(p.network.Budgets) == 0:
		r.Flows = p.feasible // With no budget to meet, the checker wants an exact flow.
	}
}
