package live

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/flowd-engine/flowd/network"
)

// reference is a model in the plainest terms: every arc keeps its place for ever, and a removed one can carry nothing.
type reference struct {
	*rand.Rand
	supply  []network.Decimal
	arcs    []network.Arc
	flows   []network.Decimal // as the answers' changes have them
	removed map[int]bool      // arcs
	absent  map[int]bool      // nodes
	// unusual draws a number with more digits than usual. It may be nil.
	unusual func() network.Decimal
}

func newReference(seed uint64, n *network.Network) *reference {
	r := &reference{Rand: rand.New(rand.NewPCG(seed, 7)), removed: map[int]bool{}, absent: map[int]bool{}}
	for v := range n.Nodes() {
		r.supply = append(r.supply, n.Supply.At(v))
	}
	for a := range n.Arcs() {
		r.arcs = append(r.arcs, n.Arc(a))
	}
	return r
}

func (r *reference) network() *network.Network {
	n := new(network.Network)
	for _, s := range r.supply {
		n.Supply.Append(s)
	}
	for _, arc := range r.arcs {
		n.AddArc(arc)
	}
	return n
}

func whole(x int) network.Decimal { return network.NewDecimal(int64(x), 0) }

func (r *reference) number(below int) network.Decimal {
	if r.unusual != nil && r.IntN(40) == 0 {
		return r.unusual()
	}
	return whole(r.IntN(below))
}

// node draws a node that is there, or returns false.
func (r *reference) node() (int, bool) {
	v := r.IntN(len(r.supply))
	return v, !r.absent[v]
}

func (r *reference) setSupply(v int, supply network.Decimal) network.Edit {
	r.supply[v] = supply
	return network.Edit{Node: strconv.Itoa(v + 1), Supply: &supply}
}

func (r *reference) remove(a int) network.Edit {
	r.arcs[a], r.removed[a] = network.Arc{}, true
	return network.Edit{Remove: a + 1}
}

func (r *reference) add(arc network.Arc) network.Edit {
	for max(arc.Tail, arc.Head) >= len(r.supply) {
		r.supply = append(r.supply, network.Decimal{})
	}
	delete(r.absent, arc.Tail)
	delete(r.absent, arc.Head)
	r.arcs = append(r.arcs, arc)
	e := valuesOf(arc)
	e.Add = &network.Ends{From: strconv.Itoa(arc.Tail + 1), To: strconv.Itoa(arc.Head + 1)}
	return e
}

func valuesOf(arc network.Arc) network.Edit {
	e := network.Edit{Cost: &arc.Cost, Lower: &arc.Lower, Uncapacitated: arc.Uncapacitated}
	if !arc.Uncapacitated {
		e.Capacity = &arc.Upper
	}
	return e
}

func (r *reference) redraw(arc network.Arc) network.Arc {
	arc.Cost, arc.Lower = r.number(8).Sub(whole(2)), network.Decimal{}
	if r.IntN(8) == 0 {
		arc.Lower = r.number(5).Sub(whole(3))
	}
	arc.Upper, arc.Uncapacitated = arc.Lower.Add(r.number(30)), r.IntN(5) == 0
	return arc
}

// disturb draws an edit or two, and applies them here.
func (r *reference) disturb() []network.Edit {
	u, hasU := r.node()
	v, hasV := r.node()
	a := r.IntN(len(r.arcs) + 1)
	hasArc := a < len(r.arcs) && !r.removed[a]
	switch kind := r.IntN(40); {
	case kind < 16 && hasArc:
		r.arcs[a] = r.redraw(r.arcs[a])
		e := valuesOf(r.arcs[a])
		e.Arc = a + 1
		return []network.Edit{e}
	case kind < 24 && hasArc:
		return []network.Edit{r.remove(a)}
	case kind < 30 && hasU && hasV:
		amount := r.number(9)
		return []network.Edit{r.setSupply(u, r.supply[u].Add(amount)), r.setSupply(v, r.supply[v].Sub(amount))}
	case kind == 30 && hasU:
		for a, arc := range r.arcs {
			if arc.Tail == u || arc.Head == u {
				r.remove(a)
			}
		}
		r.supply[u], r.absent[u] = network.Decimal{}, true
		return []network.Edit{{RemoveNode: strconv.Itoa(u + 1)}}
	case kind == 31:
		v = len(r.supply)
	}
	return []network.Edit{r.add(r.redraw(network.Arc{Tail: u, Head: v}))}
}

// mend draws edits that answer a certificate, so that a run does not stay without an optimum.
func (r *reference) mend(c *network.Certificate) []network.Edit {
	if c.Cycle != nil {
		return []network.Edit{r.remove(c.Cycle[0] - 1)}
	}
	inside := c.Cut[r.IntN(len(c.Cut))] - 1
	if total := r.network().Supply.Sum(); total.Sign() != 0 {
		return []network.Edit{r.setSupply(inside, r.supply[inside].Sub(total))}
	}
	other := r.IntN(len(r.supply))
	return []network.Edit{
		r.add(network.Arc{Tail: inside, Head: other, Cost: whole(9), Uncapacitated: true}),
		r.add(network.Arc{Tail: other, Head: inside, Cost: whole(9), Uncapacitated: true}),
	}
}

// follow takes in an answer's changes, and reports whether each really was one.
func (r *reference) follow(answer *network.Answer) bool {
	r.flows = append(r.flows, make([]network.Decimal, len(r.arcs)-len(r.flows))...)
	return !slices.ContainsFunc(answer.Changes, func(c network.Change) bool {
		same := r.flows[c.Arc-1].Cmp(c.Flow) == 0
		r.flows[c.Arc-1] = c.Flow
		return same
	})
}
