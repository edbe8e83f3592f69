package mincost

import (
	"context"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/catalog"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/lp"
	"github.com/flowd-engine/flowd/network"
)

// SolveConvex solves a network with curves or budgets. One with only breaks is solved exactly
// if the job has a finish, and any other as a program.
func SolveConvex(ctx context.Context, j *job.Job, n *network.Network) (*network.Result, error) {
	if !catalog.OnlyBreaks(n) || !j.Finishes() {
		return solveAsProgram(ctx, j, n)
	}
	name := j.Entry.Name
	if j.Auto() {
		name = config.Auto
	}
	j.Entry, _ = catalog.Find(name, catalog.MinCost) // Each method for convex networks also takes linear ones.
	pieces := splitArcs(n)
	r, err := Solve(ctx, j, pieces.network)
	if err == nil && r.Exact {
		pieces.restore(r)
	}
	return r, err
}

// solveAsProgram still settles exactly, and first, whether the supplies can be routed at all.
func solveAsProgram(ctx context.Context, j *job.Job, n *network.Network) (*network.Result, error) {
	free := *n
	free.Cost, free.Curves, free.Budgets = network.Zeros(n.Arcs()), nil, nil
	feasible, err := newDriver(j, newBalanced(&free, "")).simplexAlone(ctx)
	if err != nil {
		return nil, err
	}
	if feasible.Status == network.StatusInfeasible {
		feasible.Explanation = n.Explain(feasible.Certificate)
		return feasible, nil
	}
	r, err := lp.Solve(ctx, j, n.LP())
	if err != nil {
		return nil, err
	}
	r.Flows, r.X = r.X, network.Vector{}
	switch {
	case r.Status == network.StatusOptimal:
		duals := r.Duals.Floats()
		r.Prices, r.Duals = network.Floats(duals[:n.Nodes()]), network.Floats(duals[n.Nodes():])
	case r.Status == network.StatusUnbounded && len(n.Budgets) == 0:
		r.Flows = feasible.Flows // With no budget to meet, the checker wants an exact flow.
	}
	return r, nil
}

// split is a piecewise-linear network as a linear one, with parallel arcs for each arc's pieces.
// The costs rise from piece to piece, so an optimum fills them in order.
type split struct {
	problem, network *network.Network
	arcOf            []int           // the problem's arc, for each piece
	constant         network.Decimal // what the pieces' cost lacks, from breaks below the lower bounds
}

func splitArcs(n *network.Network) *split {
	s := &split{problem: n, network: &network.Network{Supply: n.Supply, Names: n.Names}}
	for a := range n.Arcs() {
		s.addPieces(a)
	}
	return s
}

// addPieces gives the first piece the arc's lower bound. The others count from their breaks.
func (s *split) addPieces(a int) {
	arc := s.problem.Arc(a)
	piece := network.Arc{Tail: arc.Tail, Head: arc.Head, Lower: arc.Lower, Cost: arc.Cost}
	var origin network.Decimal
	add := func(end network.Decimal) {
		piece.Upper = end.Sub(origin)
		s.network.AddArc(piece)
		s.arcOf = append(s.arcOf, a)
	}
	for _, b := range arc.Curve.Breaks {
		from, cost := network.FloatDecimal(b.From), network.FloatDecimal(b.Cost)
		switch {
		case from.Cmp(arc.Lower) <= 0:
			s.constant = s.constant.Add(piece.Cost.Sub(cost).Mul(from))
			piece.Cost = cost
		case arc.Uncapacitated || from.Cmp(arc.Upper) < 0:
			add(from)
			origin = from
			piece.Lower, piece.Cost = network.Decimal{}, cost
		}
	}
	piece.Uncapacitated = arc.Uncapacitated
	add(arc.Upper)
}

// restore turns an exact result for the pieces into one for the problem.
func (s *split) restore(r *network.Result) {
	n := s.problem
	if r.Status == network.StatusInfeasible {
		r.Explanation = n.Balanced(r.Balance).Explain(r.Certificate)
		return
	}
	flows := network.Zeros(n.Arcs())
	for piece, a := range s.arcOf {
		flows.Set(a, flows.At(a).Add(r.Flows.At(piece)))
	}
	r.Flows = flows
	if r.Status == network.StatusOptimal {
		r.Objective = new(r.Objective.Add(s.constant))
		return
	}
	// A convex network's certificate is a ray, whichever method found it.
	ray := make([]float64, n.Arcs())
	for _, piece := range r.Certificate.Cycle {
		ray[s.arcOf[piece-1]]++
	}
	r.Certificate, r.Exact = &network.Certificate{Ray: ray}, false
	r.Explanation = n.LP().Explain(r)
}
