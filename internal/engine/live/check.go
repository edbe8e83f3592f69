package live

import (
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

func refuted(format string, args ...any) error {
	return network.Errorf(network.CodeCheckFailed, "the model's answer failed its check: "+format, args...)
}

func (t *table) reducedCost(a int32, prices *network.Vector) network.Decimal {
	return t.net.Cost.At(int(a)).Sub(prices.At(int(t.net.Tail[a]))).Add(prices.At(int(t.net.Head[a])))
}

// makeMoves makes all the moves, and returns an error unless the flow is then feasible. With prices it must be optimal too.
func (t *table) makeMoves(moves []move, prices *network.Vector) (err error) {
	audit := network.Audit{Prices: prices}
	for _, mv := range moves {
		t.setFlow(mv.arc, mv.to)
		err = cmp.Or(err, audit.Arc(t.arcs.number[mv.arc], t.net.Arc(int(mv.arc)), mv.to))
	}
	switch {
	case err != nil:
		return refuted("%v", err)
	case t.unbalanced != 0:
		return refuted("flow is not conserved at %d nodes", t.unbalanced)
	}
	return nil
}

func (t *table) unmakeMoves(moves []move) {
	for _, mv := range moves {
		t.setFlow(mv.arc, mv.from)
	}
}

// checkFeasible tests the flow that some moves would make.
func (t *table) checkFeasible(moves []move) error {
	defer t.unmakeMoves(moves)
	return t.makeMoves(moves, nil)
}

// noOptimum returns an answer that has no changes.
func noOptimum(status network.Status, c *network.Certificate, why string) *network.Answer {
	return &network.Answer{Status: status, Exact: true, Certificate: c, Explanation: why, Changes: []network.Change{}}
}

// unequalTotals answers for a network whose supplies do not sum to zero. The cut is all of its nodes.
func (t *table) unequalTotals() *network.Answer {
	var whole network.Network
	whole.Supply.Append(t.supply)
	why := whole.Explain(&network.Certificate{Cut: []int{1}})
	return noOptimum(network.StatusInfeasible, t.cutOf(t.nodesOutside(nil)), why)
}

// nodesOutside lists the user's nodes and their entries that are not in a sorted set.
func (t *table) nodesOutside(set []int32) (nodes []int32) {
	for v, id := range t.nodes.number {
		if _, inside := slices.BinarySearch(set, int32(v)); (id > 0 || id == restated) && !inside {
			nodes = append(nodes, int32(v))
		}
	}
	return nodes
}

// cutOf sorts some nodes by id, and returns them as a certificate.
func (t *table) cutOf(nodes []int32) *network.Certificate {
	entries := t.plainIDs()
	id := func(v int32) int { return cmp.Or(entries[v], t.nodes.number[v]) }
	slices.SortFunc(nodes, func(u, v int32) int { return id(u) - id(v) })
	c := new(network.Certificate)
	for _, v := range nodes {
		c.Cut = append(c.Cut, id(v))
		if len(t.names) > 0 {
			c.CutNames = append(c.CutNames, t.nodeName(v))
		}
	}
	return c
}

// infeasible checks a cut, and returns the answer. The checker gets only the cut's nodes and
// the arcs on its boundary, with one node that stands for all the others.
func (t *table) infeasible(cut []int32) (*network.Answer, error) {
	if t.hasRest() && slices.Contains(cut, t.rest) { // Either side proves as much.
		cut = t.nodesOutside(slices.Sorted(slices.Values(cut)))
	}
	cut = slices.DeleteFunc(cut, func(v int32) bool { return t.nodes.number[v] == vacant })
	certificate := t.cutOf(cut)
	var part network.Network
	inPart, place := new(network.Certificate), make(map[int]int, len(cut))
	part.Supply.Append(network.Decimal{})
	part.Names = append(part.Names, "")
	for i, v := range cut {
		place[int(v)], inPart.Cut = i+1, append(inPart.Cut, i+2)
		part.Supply.Append(t.net.Supply.At(int(v)))
		part.Names = append(part.Names, t.nodeName(v))
	}
	for _, v := range cut {
		for _, a := range t.arcsAt(v) {
			arc := t.net.Arc(int(a))
			arc.Tail, arc.Head = place[arc.Tail], place[arc.Head]
			if arc.Tail == 0 || arc.Head == 0 {
				part.AddArc(arc)
			}
		}
	}
	why := part.Explain(inPart)
	if why == "" {
		return nil, refuted("the cut proves nothing")
	}
	return noOptimum(network.StatusInfeasible, certificate, why), nil
}

// unbounded checks a cycle, and returns the answer. The caller knows of a feasible flow.
func (t *table) unbounded(cycle []int32) (*network.Answer, error) {
	certificate, arcs := new(network.Certificate), make([]network.Arc, len(cycle))
	for i, a := range cycle {
		certificate.Cycle, arcs[i] = append(certificate.Cycle, t.plainNumber(a)), t.net.Arc(int(a))
	}
	why, err := (&network.Audit{Gains: t.maximize}).Cycle(certificate.Cycle, arcs)
	if err != nil {
		return nil, refuted("%v", err)
	}
	return noOptimum(network.StatusUnbounded, certificate, why), nil
}
