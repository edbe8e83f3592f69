package live

import (
	"slices"
	"strconv"

	"golang.org/x/text/unicode/norm"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/network"
)

// table is a model's network in exact numbers, with the flows that stand. It knows nothing of solving.
type table struct {
	// net is a plain minimum-cost network, by slot. A vacant arc is the zero Arc, and a vacant node has no supply.
	net         network.Network
	arcs, nodes numbering
	names       map[int32]string // by slot
	named       map[string]int32 // by the name's normal form
	// numbersAreNames says that the opening network had a node whose name is a number. No node then goes by id.
	numbersAreNames bool

	// forbidden has, by slot, the bounds of the arcs whose cost is infinite. In net they are closed.
	forbidden map[int32]bounds

	question

	// flows are those of the last optimal version, and gone lists the arcs that had flow then and have since been removed.
	flows network.Vector
	gone  []network.Change
	// These follow from net and flows, and are kept up as either changes.
	supply, cost network.Decimal // totals
	surplus      network.Vector
	unbalanced   int       // the nodes whose surplus is not zero
	incident     [][]int32 // each node's arcs, or nil until they are needed

	journal journal
}

// bounds are what an arc may carry.
type bounds struct {
	Lower         network.Decimal `json:"lower"`
	Upper         network.Decimal `json:"upper"`
	Uncapacitated bool            `json:"uncapacitated"`
}

func boundsOf(arc network.Arc) bounds { return bounds{arc.Lower, arc.Upper, arc.Uncapacitated} }

// journal is what the current batch has done.
type journal struct {
	undo        []func()
	arcs, nodes []int32
	// swept says that it has replaced a whole vector, whose arcs it does not list.
	swept bool
}

func (t *table) onUndo(undo func()) { t.journal.undo = append(t.journal.undo, undo) }

// rollBack undoes the current batch.
func (t *table) rollBack() {
	for _, undo := range slices.Backward(t.journal.undo) {
		undo()
	}
	t.journal = journal{}
}

// newTable copies a question's plain network, as the restatements of a cold solve leave it.
func newTable(q *restate.Question) *table {
	plain := restate.ListOf(q.Plain)
	n := plain.Balanced(q.Balance)
	if n == plain {
		n = n.Clone()
	}
	nodes, arcs := q.Given.Size()
	t := &table{net: *n, nodes: inOrder(nodes, plain.Nodes(), n.Nodes()), arcs: inOrder(arcs, plain.Arcs(), n.Arcs())}
	t.net.Kind, t.net.Balance, t.net.Names, t.net.Forbidden = network.MinCost, "", nil, nil
	t.question = newQuestion(q, plain)
	t.forbidden = make(map[int32]bounds, len(n.Forbidden))
	for a, arc := range n.Forbidden {
		t.forbidden[int32(a)] = boundsOf(arc)
	}
	t.names = make(map[int32]string, len(n.Names))
	for v, name := range n.Names[:min(nodes, len(n.Names))] {
		t.names[int32(v)] = name
		_, err := strconv.Atoi(name)
		t.numbersAreNames = t.numbersAreNames || err == nil
	}
	t.flows = network.Zeros(n.Arcs())
	t.derive()
	return t
}

// derive works out all that follows from the network, its names and its flows.
func (t *table) derive() {
	t.named, t.slack = make(map[string]int32, len(t.names)), map[int32]int32{}
	t.rest = int32(slices.Index(t.nodes.number, hidden))
	for v, name := range t.names {
		t.named[norm.NFC.String(name)] = v
	}
	t.entered = make(map[int32]int32, len(t.entries))
	for v, entry := range t.entries {
		t.entered[entry] = v
	}
	t.supply, t.surplus = t.net.Supply.Sum(), network.Zeros(t.net.Nodes())
	for v := range t.net.Nodes() {
		t.addSurplus(int32(v), t.net.Supply.At(v))
	}
	flows := t.flows
	t.flows = network.Zeros(flows.Len())
	for a, number := range t.arcs.number {
		t.setFlow(int32(a), flows.At(a))
		if number == hidden {
			t.slack[t.net.Tail[a]^t.net.Head[a]^t.rest] = int32(a)
		}
	}
}

func (t *table) addSurplus(v int32, amount network.Decimal) {
	before := t.surplus.At(int(v))
	after := before.Add(amount)
	t.surplus.Set(int(v), after)
	t.unbalanced += after.Sign()*after.Sign() - before.Sign()*before.Sign()
}

// setFlow is not journalled.
func (t *table) setFlow(a int32, flow network.Decimal) {
	more := flow.Sub(t.flows.At(int(a)))
	if more.Sign() == 0 {
		return
	}
	t.flows.Set(int(a), flow)
	t.cost = t.cost.Add(more.Mul(t.net.Cost.At(int(a))))
	t.addSurplus(t.net.Tail[a], more.Neg())
	t.addSurplus(t.net.Head[a], more)
}

// given returns an arc as the user knows it.
func (t *table) given(a int32) network.Arc {
	arc := t.net.Arc(int(a))
	if b, forbidden := t.forbidden[a]; forbidden {
		arc.Lower, arc.Upper, arc.Uncapacitated, arc.Forbidden = b.Lower, b.Upper, b.Uncapacitated, true
	}
	return arc
}

// setArc replaces an arc, and the flow that stands on it.
func (t *table) setArc(a int32, arc network.Arc, flow network.Decimal) {
	oldArc, oldFlow := t.given(a), t.flows.At(int(a))
	t.onUndo(func() { t.writeArc(a, oldArc, oldFlow) })
	t.journal.arcs = append(t.journal.arcs, a)
	t.writeArc(a, arc, flow)
}

func (t *table) writeArc(a int32, arc network.Arc, flow network.Decimal) {
	n := &t.net
	delete(t.forbidden, a)
	if arc.Forbidden {
		t.forbidden[a] = boundsOf(arc)
		arc = network.Arc{Tail: arc.Tail, Head: arc.Head}
	}
	t.setFlow(a, network.Decimal{})
	n.Tail[a], n.Head[a] = int32(arc.Tail), int32(arc.Head)
	n.Lower.Set(int(a), arc.Lower)
	n.Upper.Set(int(a), arc.Upper)
	n.Cost.Set(int(a), arc.Cost)
	if arc.Uncapacitated && n.Uncapacitated == nil {
		n.Uncapacitated = make([]bool, n.Arcs())
	}
	if n.Uncapacitated != nil {
		n.Uncapacitated[a] = arc.Uncapacitated
	}
	t.setFlow(a, flow)
}

func (t *table) addArc(number int, arc network.Arc) int32 {
	last := t.arcs.last
	a := t.arcs.take(number)
	if int(a) == t.net.Arcs() {
		t.net.AddArc(network.Arc{})
		t.flows.Append(network.Decimal{})
	}
	t.setArc(a, arc, network.Decimal{})
	t.link(a)
	t.onUndo(func() {
		t.unlink(a)
		t.arcs.release(a)
		t.arcs.last = last
	})
	return a
}

func (t *table) removeArc(a int32) {
	number := t.arcs.number[a]
	t.unlink(a)
	t.arcs.release(a)
	t.onUndo(func() {
		t.arcs.take(number)
		t.link(a)
	})
	t.setArc(a, network.Arc{}, network.Decimal{})
}

// addNode makes a node, which has no name if that is "".
func (t *table) addNode(id int, name string) int32 {
	last := t.nodes.last
	v := t.nodes.take(id)
	if int(v) == t.net.Nodes() {
		t.net.Supply.Append(network.Decimal{})
		t.surplus.Append(network.Decimal{})
		if t.incident != nil {
			t.incident = append(t.incident, nil)
		}
	}
	t.setName(v, name)
	t.journal.nodes = append(t.journal.nodes, v)
	t.onUndo(func() {
		t.setName(v, "")
		t.nodes.release(v)
		t.nodes.last = last
	})
	return v
}

func (t *table) removeNode(v int32) {
	t.setSupply(v, network.Decimal{})
	for len(t.arcsAt(v)) > 0 {
		t.removeOwnArc(t.ownArc(t.arcsAt(v)[0]))
	}
	if entry, has := t.entries[v]; has {
		t.removeNode(entry)
		delete(t.entries, v)
		delete(t.entered, entry)
		t.onUndo(func() { t.entries[v], t.entered[entry] = entry, v })
	}
	id, name := t.nodes.number[v], t.names[v]
	t.setName(v, "")
	t.nodes.release(v)
	t.onUndo(func() { t.setName(t.nodes.take(id), name) })
}

func (t *table) setName(v int32, name string) {
	delete(t.named, norm.NFC.String(t.names[v]))
	delete(t.names, v)
	if name != "" {
		t.names[v], t.named[norm.NFC.String(name)] = name, v
	}
}

// setSupply replaces the supply of one of the user's nodes.
func (t *table) setSupply(v int32, supply network.Decimal) {
	t.writeSupply(v, supply)
	if t.hasRest() {
		t.writeSupply(t.rest, t.net.Supply.At(int(t.rest)).Sub(t.supply))
		t.setSlack(v, supply)
	}
}

func (t *table) writeSupply(v int32, supply network.Decimal) {
	add := func(amount network.Decimal) {
		t.net.Supply.Set(int(v), t.net.Supply.At(int(v)).Add(amount))
		t.supply = t.supply.Add(amount)
		t.addSurplus(v, amount)
	}
	more := supply.Sub(t.net.Supply.At(int(v)))
	add(more)
	t.journal.nodes = append(t.journal.nodes, v)
	t.onUndo(func() { add(more.Neg()) })
}

// arcsAt lists a node's arcs. Its first call takes a pass over the network.
func (t *table) arcsAt(v int32) []int32 {
	if t.incident == nil {
		t.incident = make([][]int32, t.net.Nodes())
		for a, number := range t.arcs.number {
			if number != vacant {
				t.link(int32(a))
			}
		}
	}
	return t.incident[v]
}

func (t *table) link(a int32) {
	if t.incident == nil {
		return
	}
	for _, v := range slices.Compact([]int32{t.net.Tail[a], t.net.Head[a]}) {
		t.incident[v] = append(t.incident[v], a)
	}
}

func (t *table) unlink(a int32) {
	if t.incident == nil {
		return
	}
	for _, v := range slices.Compact([]int32{t.net.Tail[a], t.net.Head[a]}) {
		arcs := t.incident[v]
		arcs[slices.Index(arcs, a)] = arcs[len(arcs)-1]
		t.incident[v] = memory.Trim(arcs[:len(arcs)-1])
	}
}

// nodeName returns a node's name, or else its id.
func (t *table) nodeName(v int32) string {
	if name, has := t.names[v]; has {
		return name
	}
	if node, isEntry := t.entered[v]; isEntry {
		return t.nodeName(node) + " (entry)"
	}
	return strconv.Itoa(t.nodes.number[v])
}
