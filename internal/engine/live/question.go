package live

import (
	"errors"
	"maps"
	"slices"

	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/network"
)

// question is how a table's plain network stands to the user's. A model opens with the restatements of a cold solve,
// and this file carries each edit forward through them, and each answer back, with no pass over the network.
type question struct {
	// If maximize is set, the costs are the gains, negated.
	maximize bool
	// twins pairs each arc that may be used either way with its reverse. If undirected is set, each new arc gets one too.
	twins      map[int32]int32
	undirected bool
	// entries has, for each node with a throughput, the node at which its arcs enter. One arc joins the two.
	// entered is the inverse.
	entries, entered map[int32]int32
	// Unless balance is exact, a hidden node, rest, takes up what is not routed, over the arc that slack has for each node.
	balance network.Balance
	rest    int32
	slack   map[int32]int32
}

// newQuestion finds what was added, in the order that [network.Restatement] gives.
func newQuestion(asked *restate.Question, plain *network.Network) question {
	q := question{maximize: asked.Maximize, balance: asked.Balance, undirected: asked.Undirected}
	q.twins, q.entries = map[int32]int32{}, map[int32]int32{}
	nodes, arcs := asked.Given.Size()
	next := int32(arcs)
	for ; len(q.entries) < plain.Nodes()-nodes; next++ {
		q.entries[plain.Head[next]] = plain.Tail[next]
	}
	for a := range int32(arcs) {
		if asked.TwoWay(int(a)) {
			q.twins[a], q.twins[next] = next, a
			next++
		}
	}
	if n, isNetwork := asked.Given.(*network.Network); isNetwork && n.Undirected && n.OneWay == nil {
		q.undirected = true
	}
	return q
}

func (q *question) hasRest() bool { return feature.OfBalance(q.balance) != 0 }

// signed turns a cost or a price from the user's terms into the table's, or back.
func (q *question) signed(d network.Decimal) network.Decimal {
	if q.maximize {
		return d.Neg()
	}
	return d
}

// entryOf returns the node at which arcs enter one of the user's.
func (q *question) entryOf(v int32) int32 {
	if entry, has := q.entries[v]; has {
		return entry
	}
	return v
}

// ownArc returns the user's arc for its reverse, and any other arc as it is.
func (t *table) ownArc(a int32) int32 {
	if twin, has := t.twins[a]; has && t.arcs.number[a] == restated {
		return twin
	}
	return a
}

// ownArcsBetween returns the user's arcs from one node to another, or if there are none, those that may be used that way.
func (t *table) ownArcsBetween(tail, head int32) (arcs []int32) {
	head = t.entryOf(head)
	near := t.arcsAt(tail)
	if other := t.arcsAt(head); len(other) < len(near) {
		near = other
	}
	var reversed []int32
	for _, a := range near {
		switch {
		case t.net.Tail[a] != tail || t.net.Head[a] != head:
		case t.arcs.number[a] > 0:
			arcs = append(arcs, a)
		default:
			reversed = append(reversed, t.ownArc(a))
		}
	}
	if arcs == nil {
		return reversed
	}
	return arcs
}

// endsOf returns the names of the nodes that one of the user's arcs joins.
func (t *table) endsOf(a int32) [2]string {
	head, isEntry := t.entered[t.net.Head[a]]
	if !isEntry {
		head = t.net.Head[a]
	}
	return [2]string{t.nodeName(t.net.Tail[a]), t.nodeName(head)}
}

// changeOf tells the user of an arc's flow.
func (t *table) changeOf(a int32, flow network.Decimal) network.Change {
	ends := t.endsOf(a)
	return network.Change{Arc: t.arcs.number[a], Flow: flow, From: ends[0], To: ends[1]}
}

// ownFlow returns the flow of one of the user's arcs, which is negative if it goes against the arc.
func (t *table) ownFlow(a int) network.Decimal {
	if twin, has := t.twins[int32(a)]; has {
		return t.flows.At(a).Sub(t.flows.At(int(twin)))
	}
	return t.flows.At(a)
}

// setOwnFlow is the inverse of ownFlow.
func (t *table) setOwnFlow(a int32, flow network.Decimal) {
	if twin, has := t.twins[a]; has {
		if flow.Sign() < 0 {
			a, twin, flow = twin, a, flow.Neg()
		}
		t.setFlow(twin, network.Decimal{})
	}
	t.setFlow(a, flow)
}

var errOneWayOnly = errors.New("an arc that may be used either way can have no lower bound, negative cost or gain")

func isOneWayOnly(arc network.Arc) bool { return arc.Lower.Sign() != 0 || arc.Cost.Sign() < 0 }

// setOwnArc gives one of the user's arcs new values.
func (t *table) setOwnArc(a int32, arc network.Arc) error {
	t.setArc(a, arc, t.flows.At(int(a)))
	twin, has := t.twins[a]
	if !has {
		return nil
	}
	if isOneWayOnly(arc) {
		return errOneWayOnly
	}
	arc.Tail, arc.Head = int(t.net.Tail[twin]), int(t.net.Head[twin])
	t.setArc(twin, arc, t.flows.At(int(twin)))
	return nil
}

// addOwnArc adds an arc between two of the user's nodes.
func (t *table) addOwnArc(tail, head int32, arc network.Arc) error {
	arc.Tail, arc.Head = int(tail), int(t.entryOf(head))
	a := t.addArc(t.arcs.last+1, arc)
	if !t.undirected {
		return nil
	}
	if isOneWayOnly(arc) {
		return errOneWayOnly
	}
	arc.Tail, arc.Head = int(head), int(t.entryOf(tail))
	twin := t.addArc(restated, arc)
	t.twins[a], t.twins[twin] = twin, a
	t.onUndo(func() { t.unpair(a, twin) })
	return nil
}

func (t *table) unpair(a, twin int32) {
	delete(t.twins, a)
	delete(t.twins, twin)
}

// removeOwnArc removes an arc that is no reverse.
func (t *table) removeOwnArc(a int32) {
	if number, gone := t.arcs.number[a], len(t.gone); number > 0 && t.ownFlow(int(a)).Sign() != 0 {
		t.gone = append(t.gone, t.changeOf(a, network.Decimal{}))
		t.onUndo(func() { t.gone = t.gone[:gone] })
	}
	if twin, has := t.twins[a]; has {
		t.unpair(a, twin)
		t.onUndo(func() { t.twins[a], t.twins[twin] = twin, a })
		t.removeArc(twin)
	}
	t.removeArc(a)
}

// setSlack gives a node the arc that the balance calls for, if any.
func (t *table) setSlack(v int32, supply network.Decimal) {
	var alone network.Network
	alone.Supply.Append(supply)
	balanced := alone.Balanced(t.balance)
	a, has := t.slack[v]
	if balanced.Arcs() == 0 {
		if has {
			t.removeArc(a)
			delete(t.slack, v)
			t.onUndo(func() { t.slack[v] = a })
		}
		return
	}
	arc, ends := balanced.Arc(0), [2]int32{v, t.rest}
	arc.Tail, arc.Head = int(ends[arc.Tail]), int(ends[arc.Head])
	if has {
		t.setArc(a, arc, t.flows.At(int(a)))
		return
	}
	t.slack[v] = t.addArc(hidden, arc)
	t.onUndo(func() { delete(t.slack, v) })
}

func (t *table) unrouted(v int) network.Decimal {
	a, has := t.slack[int32(v)]
	switch {
	case !has:
		return network.Decimal{}
	case t.net.Tail[a] == t.rest:
		return t.flows.At(int(a)).Neg()
	}
	return t.flows.At(int(a))
}

// settle gives the arcs that answers do not list the flows that the user's imply.
func (t *table) settle() {
	for a := range t.twins {
		if t.arcs.number[a] > 0 {
			t.setOwnFlow(a, t.ownFlow(int(a)))
		}
	}
	for _, entry := range t.entries {
		a := t.throughArc(entry)
		t.setFlow(a, t.flows.At(int(a)).Add(t.surplus.At(int(entry))))
	}
	for v, a := range t.slack {
		left := t.surplus.At(int(v))
		if t.net.Tail[a] == t.rest {
			left = left.Neg()
		}
		t.setFlow(a, t.flows.At(int(a)).Add(left))
	}
}

// throughArc returns the one arc that leaves an entry.
func (t *table) throughArc(entry int32) int32 {
	arcs := t.arcsAt(entry)
	return arcs[slices.IndexFunc(arcs, func(a int32) bool { return t.net.Tail[a] == entry })]
}

// added returns what enters each node that has a throughput, and the price there. Flow that cancels does not enter.
func (t *table) added(price func(v int) network.Decimal) *network.Added {
	if len(t.entries) == 0 {
		return nil
	}
	added := new(network.Added)
	for _, entry := range slices.Sorted(maps.Values(t.entries)) {
		var entering network.Decimal
		for _, a := range t.arcsAt(entry) {
			if flow := t.ownFlow(int(a)); t.net.Head[a] == entry && flow.Sign() > 0 {
				entering = entering.Add(flow)
			}
		}
		added.Flows.Append(entering)
		added.Prices.Append(price(int(entry)))
	}
	return added
}

// plainIDs returns the numbers that a certificate gives the entries. As in a cold solve, they follow the user's own.
func (t *table) plainIDs() map[int32]int {
	ids := map[int32]int{}
	for k, entry := range slices.Sorted(maps.Values(t.entries)) {
		ids[entry] = t.nodes.last + 1 + k
	}
	return ids
}

// plainNumber returns the number that a certificate gives an arc.
// After the user's own come the throughputs, and then the reverses.
func (t *table) plainNumber(a int32) int {
	own := t.ownArc(a)
	switch {
	case t.arcs.number[a] > 0:
		return t.arcs.number[a]
	case own == a:
		return t.arcs.last + t.plainIDs()[t.net.Tail[a]] - t.nodes.last
	}
	number := t.arcs.last + len(t.entries)
	for other := range t.twins {
		if k := t.arcs.number[other]; k > 0 && k <= t.arcs.number[own] {
			number++
		}
	}
	return number
}
