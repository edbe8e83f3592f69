package matrix

import (
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// turnedArc is an arc that is taken as full, and turned round to carry what it is then relieved of.
type turnedArc struct {
	arc        int
	full, cost network.Decimal
}

// turnCollectingArcs makes a matrix of one whose columns lead to a collecting sink, or whose rows are fed by a source.
//
// Such a column has no supply, and one arc out. With that arc turned, the column demands the arc's capacity,
// and the sink is a row that supplies what the other rows leave of it. Likewise a source becomes a column.
//
// It updates the sides. The network that it returns still has the old costs. It is nil if that can be no matrix.
func (f *Form) turnCollectingArcs(n *network.Network, side []int8, supplies, demands int) *network.Network {
	arcs, mayBeMatrix := collectingArcs(n, side)
	if !mayBeMatrix {
		return nil
	}
	if len(arcs) == 0 {
		return n
	}
	columns := 0
	for _, a := range arcs {
		columns += count(side[n.Head[a]] < 0)
	}
	if rows := len(arcs) - columns; f.isSparse(max(supplies, rows), max(demands, columns)) {
		return nil
	}
	ample := network.NewDecimal(1, 0) // No arc can carry so much, since the matrix has no cycle.
	for v, s := range side {
		if s > 0 {
			ample = ample.Add(n.Supply.At(v))
		}
	}
	t := *n
	t.Tail, t.Head, t.Supply = slices.Clone(n.Tail), slices.Clone(n.Head), n.Supply.Slice(0, f.nodes)
	for _, a := range arcs {
		tail, head, full := int(n.Tail[a]), int(n.Head[a]), ample
		if n.Capacitated(a) {
			full = n.Upper.At(a)
		}
		f.turned = append(f.turned, turnedArc{a, full, n.Cost.At(a)})
		t.Tail[a], t.Head[a] = n.Head[a], n.Tail[a]
		t.Supply.Set(tail, t.Supply.At(tail).Sub(full))
		t.Supply.Set(head, t.Supply.At(head).Add(full))
	}
	for v := range side {
		side[v] = int8(t.Supply.At(v).Sign())
	}
	return &t
}

// collectingArcs returns the arcs to turn, in order. It gives up at the first node that has several arcs both in and out.
func collectingArcs(n *network.Network, side []int8) (arcs []int, mayBeMatrix bool) {
	type ends struct{ in, out, lastIn, lastOut int32 }
	at := make([]ends, len(side))
	for a, tail := range n.Tail {
		from, to := &at[tail], &at[n.Head[a]]
		from.out, from.lastOut = from.out+1, int32(a)
		to.in, to.lastIn = to.in+1, int32(a)
		if from.in > 1 && from.out > 1 || to.in > 1 && to.out > 1 {
			return nil, false
		}
	}
	for v, e := range at {
		switch {
		case side[v] != 0 || e.in == 0 || e.out == 0:
		case e.out == 1 && side[n.Head[e.lastOut]] < 0:
			arcs = append(arcs, int(e.lastOut))
		case e.in == 1 && side[n.Tail[e.lastIn]] > 0:
			arcs = append(arcs, int(e.lastIn))
		}
	}
	slices.Sort(arcs)
	return arcs, true
}
