package network

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

// Convex reports whether the network has curves or budgets.
func (n *Network) Convex() bool { return n.Curves != nil || len(n.Budgets) > 0 }

// ArcName names arc a in a message.
func (n *Network) ArcName(a int) string {
	if n.Names == nil {
		return fmt.Sprint("arc ", a+1)
	}
	return fmt.Sprintf("arc %d (%.80q to %.80q)", a+1, n.Names[n.Tail[a]], n.Names[n.Head[a]])
}

// sense is 1 where the costs are costs, and −1 where they are gains.
func (n *Network) sense() float64 {
	if n.Maximize {
		return -1
	}
	return 1
}

func (n *Network) validateConvex() error {
	if n.Kind == MaxFlow || n.Curves != nil && len(n.Curves) != n.Arcs() {
		return Errorf(CodeBadInput,
			"Curves must have one entry for each arc, and a maximum flow problem has no curves or budgets")
	}
	for a, c := range n.Curves {
		if err := c.validate(n.Cost.Float(a), n.sense()); err != nil {
			return Errorf(CodeBadInput, "the cost of %s %v", n.ArcName(a), err)
		}
	}
	return validateBudgets(n.Budgets, n.Arcs(), n.ArcName)
}

// LP returns a valid network as a program in float64, with a row for each node and a
// column for each arc. The rows' duals are the prices. A MaxFlow's source and sink
// have free rows.
func (n *Network) LP() *LP {
	if s, err := Restate(n, Question{}); s != nil && err == nil {
		n = cmp.Or(s.Widest, s.Plain.(*Network))
	}
	p := &LP{Maximize: n.Kind == MaxFlow, Rows: make([]Row, n.Nodes()), Columns: make([]Column, n.Arcs()), Budgets: n.Budgets}
	for v := range p.Rows {
		p.Rows[v] = Row{Lower: n.Supply.Float(v), Upper: n.Supply.Float(v)}
		if n.Names != nil {
			p.Rows[v].Name = n.Names[v]
		}
		if p.Maximize && (v == n.Source || v == n.Sink) {
			p.Rows[v].Lower, p.Rows[v].Upper = math.Inf(-1), math.Inf(1)
		}
	}
	for a := range p.Columns {
		c := Column{Cost: n.Cost.Float(a), Lower: n.Lower.Float(a), Upper: math.Inf(1)}
		if n.Capacitated(a) {
			c.Upper = n.Upper.Float(a)
		}
		if n.Curves != nil {
			c.Curve = n.Curves[a]
		}
		if n.Tail[a] != n.Head[a] {
			c.Entries = []Entry{{int(n.Tail[a]), 1}, {int(n.Head[a]), -1}}
		}
		if i := slices.IndexFunc(c.Entries, func(e Entry) bool { return e.Row == n.Sink }); p.Maximize && i >= 0 {
			c.Cost = -c.Entries[i].Value
		}
		p.Columns[a] = c
	}
	return p
}

// checkConvex checks an optimum or a ray as the program's. A cut needs no costs.
func (n *Network) checkConvex(ctx context.Context, r *Result) error {
	if r.Status == StatusInfeasible && r.Certificate != nil && r.Certificate.Cut != nil {
		_, err := n.checkCut(r.Certificate.Cut)
		return err
	}
	switch {
	case r.Status == StatusOptimal && r.Exact:
		if len(n.Budgets) > 0 || slices.ContainsFunc(n.Curves, func(c Curve) bool { return c.Quadratic != 0 }) {
			return refuted("a result cannot be exact where there are budgets or quadratic costs")
		}
		return n.checkOptimal(ctx, r)
	case r.Status == StatusUnbounded:
		if err := n.LP().checkRay(ctx, r); err != nil {
			return err
		}
		return n.checkFeasible(ctx, r)
	}
	program := *r
	program.X = r.Flows
	program.Duals = Floats(slices.Concat(r.Prices.Floats(), r.Duals.Floats()))
	return n.LP().check(ctx, &program)
}
