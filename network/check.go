package network

// Check verifies that r is a true answer to p. It trusts no solver. An exact
// optimum, a cut and a cycle are checked in exact arithmetic; any other optimum
// must have residuals within the result's Tolerance. An unbounded problem must also
// be feasible: Check tests the result's point, or looks for one if the result has none.
// Where the proof of a small linear problem is only approximate, Check also looks
// for a sharp proof of another answer. The error is an [*Error].
func Check(p Problem, r *Result) error {
	if err := p.Validate(); err != nil {
		return err
	}
	restatement, err := Restate(p, r.Question)
	switch {
	case err != nil:
		return refuted("the result answers a question that does not fit the problem: %v", err)
	case restatement != nil:
		return restatement.check(r)
	}
	return p.check(r)
}

func refuted(format string, args ...any) error { return Errorf(CodeCheckFailed, format, args...) }

func (n *Network) check(r *Result) error {
	if !r.Balance.exact() {
		return n.checkBalanced(r)
	}
	if n.Convex() {
		return n.checkConvex(r)
	}
	var certificate Certificate
	if r.Certificate != nil {
		certificate = *r.Certificate
	}
	switch r.Status {
	case StatusOptimal:
		return n.checkOptimal(r)
	case StatusInfeasible:
		_, err := n.checkCut(certificate.Cut)
		return err
	case StatusUnbounded:
		if _, err := n.checkCycle(certificate.Cycle); err != nil {
			return err
		}
		return n.checkFeasible(r)
	}
	return claimsNothing(r)
}

func claimsNothing(r *Result) error {
	return refuted("a result with the status %q claims nothing that can be checked", r.Status)
}

func (n *Network) checkOptimal(r *Result) error {
	switch {
	case r.Flows.Len() != n.Arcs() || r.Prices.Len() != n.Nodes():
		return refuted("the result has %d flows and %d prices, but the network has %d arcs and %d nodes",
			r.Flows.Len(), r.Prices.Len(), n.Arcs(), n.Nodes())
	case r.Objective == nil:
		return refuted("the result has no objective")
	case r.Exact:
		return n.checkExact(r)
	}
	return n.checkApproximate(r)
}

// checkExact tests bounds, complementary slackness, conservation and the objective.
func (n *Network) checkExact(r *Result) error {
	if n.Kind == MaxFlow && n.plainlyMaximum(r) {
		return nil
	}
	surplus := make([]Decimal, n.Nodes())
	var objective Decimal
	for a := n.skipIdle(r, 0); a < n.Arcs(); a = n.skipIdle(r, a+1) {
		arc, flow := n.Arc(a), r.Flows.At(a)
		overLower, overUpper := flow.Cmp(arc.Lower), -1
		if !arc.Uncapacitated {
			overUpper = flow.Cmp(arc.Upper)
		}
		if overLower < 0 || overUpper > 0 {
			return refuted("arc %d has the flow %v, outside its bounds", a+1, flow)
		}
		reduced := arc.Cost.Sub(r.Prices.At(arc.Tail)).Add(r.Prices.At(arc.Head))
		if sign := reduced.Sign(); sign > 0 && overLower != 0 || sign < 0 && overUpper != 0 {
			return refuted("arc %d breaks complementary slackness: its flow is %v and its reduced cost %v", a+1, flow, reduced)
		}
		surplus[arc.Tail] = surplus[arc.Tail].Sub(flow)
		surplus[arc.Head] = surplus[arc.Head].Add(flow)
		objective = objective.Add(arc.Cost.Mul(flow))
	}
	if n.Kind == MaxFlow {
		if r.Prices.At(n.Source).Sub(r.Prices.At(n.Sink)).Cmp(Decimal{small: 1}) != 0 {
			return refuted("the source's price is not one more than the sink's")
		}
		objective = surplus[n.Sink]
		surplus[n.Source], surplus[n.Sink] = Decimal{}, Decimal{}
	}
	for v, inflow := range surplus {
		if left := inflow.Add(n.Supply.At(v)); left.Sign() != 0 {
			return refuted("flow is not conserved at node %d: its surplus is %v", v+1, left)
		}
	}
	if objective.Cmp(*r.Objective) != 0 {
		return refuted("the objective is given as %v, but the flows make it %v", r.Objective, objective)
	}
	return nil
}

// skipIdle returns the first arc from a on that needs the full test. An idle arc does not:
// it has no flow, a lower bound of zero, and a reduced cost that is not negative. Most arcs
// are idle, and int64 shows that many times faster than Decimal.
func (n *Network) skipIdle(r *Result, a int) int {
	costs := n.Cost.units
	prices := r.Prices.units
	if costs == nil || prices == nil || !n.Lower.AllZero() || n.Cost.scale != r.Prices.scale {
		return a
	}
	const safe = 1 << 61 // three terms below it cannot overflow
	for end := r.Flows.zerosFrom(a); a < end; a++ {
		cost := costs[a]
		tail := prices[n.Tail[a]]
		head := prices[n.Head[a]]
		if uint64((cost+safe)|(tail+safe)|(head+safe)) >= 2*safe || cost-tail+head < 0 {
			break
		}
	}
	return a
}
