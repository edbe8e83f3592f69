package matrix

import (
	"math"
	"math/big"
)

// tree is a basis of the primal network simplex (Ahuja, Magnanti and Orlin, "Network Flows", chapter 11).
// Its nodes are the rows, the columns and a root, on which the others hang by artificial arcs. Those never enter again.
//
// Its invariant is that the root can send more flow to every node, which rules out cycling.
// A pivot costs the length of its cycle, plus the size of the subtree that it moves.
//
// It departs from the book in its arithmetic. Flows are exact integers of any size. Prices are floats that carry a bound
// on their error, and a cell enters only if its reduced cost is negative beyond all doubt. So every pivot is one that
// exact arithmetic could have made, however many digits the costs have.
type tree struct {
	rows  int32
	nodes []node
	flow  []big.Int // by node, on the arc to its parent
	// price is kept up for all but the rows that have no children.
	price  []estimate
	amount big.Int
}

// node is a row, a column or the root, with the arc to its parent.
type node struct {
	parent, depth int32
	// The children of a node are a doubly linked list. That leaves out each row that has no children, and whose
	// depth and price are then not kept up. Where rows far outnumber columns, a pivot so passes over nearly all.
	child, next, previous int32
	// arc is the arc's place among the candidates, or none if it is artificial.
	arc int32
	// up says that the arc leads to the parent.
	up bool
	// step is the node's price less its parent's.
	step estimate
}

const none = -1

// estimate is a number that lies within doubt of value.
type estimate struct{ value, doubt float64 }

// rounding bounds the relative error of a few operations on floats.
const rounding = 0x1p-50

// newTree returns a tree whose nodes have yet to be attached.
func newTree(rows, columns int) *tree {
	count := rows + columns + 1
	t := &tree{rows: int32(rows), nodes: make([]node, count), flow: make([]big.Int, count), price: make([]estimate, count)}
	for v := range t.nodes {
		t.nodes[v] = node{parent: none, child: none, arc: none}
	}
	return t
}

func (t *tree) root() int32 { return int32(len(t.nodes) - 1) }

// isListed reports whether a node is among its parent's children.
func (t *tree) isListed(v int32) bool { return v >= t.rows || t.nodes[v].child != none }

// attach gives a node a parent. If that is a row, it must have a parent itself before the tree is used.
func (t *tree) attach(v, parent int32) {
	n, p := &t.nodes[v], &t.nodes[parent]
	n.parent = parent
	if !t.isListed(v) {
		return
	}
	wasListed := t.isListed(parent)
	n.next, n.previous = p.child, none
	if p.child != none {
		t.nodes[p.child].previous = v
	}
	p.child = v
	if !wasListed && p.parent != none {
		t.attach(parent, p.parent)
	}
}

func (t *tree) detach(v int32) {
	if t.isListed(v) {
		t.unlist(v)
	}
}

func (t *tree) unlist(v int32) {
	n := &t.nodes[v]
	if n.next != none {
		t.nodes[n.next].previous = n.previous
	}
	if n.previous != none {
		t.nodes[n.previous].next = n.next
		return
	}
	t.nodes[n.parent].child = n.next
	if !t.isListed(n.parent) {
		t.unlist(n.parent)
	}
}

// topDown yields all nodes but the root, each after its parent.
func (t *tree) topDown(yield func(v int32) bool) {
	for v := t.after(t.root(), t.root()); v != none; v = t.after(v, t.root()) {
		if !yield(v) {
			return
		}
	}
	for v := range t.rows {
		if !t.isListed(v) && !yield(v) {
			return
		}
	}
}

// after returns the listed node that follows v in the subtree of top, where parents come before their children, or none.
func (t *tree) after(v, top int32) int32 {
	if child := t.nodes[v].child; child != none {
		return child
	}
	for ; v != top; v = t.nodes[v].parent {
		if next := t.nodes[v].next; next != none {
			return next
		}
	}
	return none
}

// pivot brings in a candidate from a row to a column. It returns how many nodes it touched.
// That is zero if nothing blocks the cycle, which must then pass through the root.
func (t *tree) pivot(arc, row, column int32, reduced estimate) (touched int) {
	t.priceNode(row)
	leaving, apex, onRowSide := t.findLeaving(row, column)
	if leaving == none {
		return 0
	}
	touched = int(t.nodes[row].depth + t.nodes[column].depth - 2*t.nodes[apex].depth)
	t.amount.Set(&t.flow[leaving])
	if t.amount.Sign() > 0 {
		t.send(row, apex, false)
		t.send(column, apex, true)
	}
	moved, parent := row, column
	if !onRowSide {
		moved, parent, reduced.value = column, row, -reduced.value
	}
	t.rehang(moved, leaving, node{parent: parent, arc: arc, up: onRowSide, step: reduced})
	return touched + t.reprice(moved)
}

// findLeaving returns the lower end of the first arc that blocks the cycle, from its apex down to the row and on, or none.
func (t *tree) findLeaving(row, column int32) (leaving, apex int32, onRowSide bool) {
	byRow, byColumn := int32(none), int32(none)
	for row != column {
		if n := &t.nodes[row]; n.depth >= t.nodes[column].depth {
			if n.up && (byRow == none || t.flow[row].CmpAbs(&t.flow[byRow]) <= 0) {
				byRow = row
			}
			row = n.parent
			continue
		}
		if !t.nodes[column].up && (byColumn == none || t.flow[column].CmpAbs(&t.flow[byColumn]) < 0) {
			byColumn = column
		}
		column = t.nodes[column].parent
	}
	if byColumn == none || byRow != none && t.flow[byRow].CmpAbs(&t.flow[byColumn]) <= 0 {
		return byRow, row, true
	}
	return byColumn, row, false
}

// send moves the amount between a node and its ancestor, upwards or downwards.
func (t *tree) send(v, ancestor int32, upwards bool) {
	for ; v != ancestor; v = t.nodes[v].parent {
		if flow := &t.flow[v]; t.nodes[v].up == upwards {
			flow.Add(flow, &t.amount)
		} else {
			flow.Sub(flow, &t.amount)
		}
	}
}

// rehang gives v a new arc that carries the amount, and reverses the path from v up to last, whose old arc is dropped.
func (t *tree) rehang(v, last int32, link node) {
	for {
		n, old := &t.nodes[v], t.nodes[v]
		t.detach(v)
		t.attach(v, link.parent)
		n.arc, n.up, n.step = link.arc, link.up, link.step
		t.flow[v], t.amount = t.amount, t.flow[v]
		if v == last {
			return
		}
		link = node{parent: v, arc: old.arc, up: !old.up, step: estimate{-old.step.value, old.step.doubt}}
		v = old.parent
	}
}

// reprice sets the depths and prices in a subtree, and counts its nodes.
func (t *tree) reprice(top int32) (count int) {
	for v := top; v != none; v = t.after(v, top) {
		t.priceNode(v)
		count++
	}
	return count
}

func (t *tree) priceNode(v int32) {
	n := &t.nodes[v]
	above := t.price[n.parent]
	price := above.value + n.step.value
	n.depth = t.nodes[n.parent].depth + 1
	t.price[v] = estimate{price, above.doubt + n.step.doubt + rounding*math.Abs(price)}
}

// lowest returns the least that a row's price can be, and highest the most that a column's can.
func (t *tree) lowest(row int32) float64 {
	n := &t.nodes[row]
	above := t.price[n.parent]
	return (above.value - above.doubt) + (n.step.value - n.step.doubt)
}

func (t *tree) highest(column int32) float64 { return t.price[column].value + t.price[column].doubt }

// clearPrices is for when the costs have become the reduced costs, which are zero on the tree.
func (t *tree) clearPrices() {
	clear(t.price)
	for v := range t.nodes {
		t.nodes[v].step = estimate{}
	}
}
