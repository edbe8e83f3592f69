package maxflow

import "github.com/flowd-engine/flowd/internal/memory"

// pseudoflow is Hochbaum's method (2008), highest label first, as Chandran and Hochbaum (2009) arrange it.
// The nodes form trees, and only a root has a surplus or a deficit. A tree with a surplus
// hangs itself under a node with a lower label, and pushes the surplus to its new root. It
// splits at each arc that cannot take it all.
//
// Invariant: a label is at most a node's distance to a target, and never falls from a parent
// to its child. A round takes O(nodes²·arcs) steps at worst.
//
// Unlike the paper's, it works in rounds. Each begins with true distances, and may go either way:
// surpluses move towards deficits, or deficits towards surpluses.
type pseudoflow[A amount] struct {
	*region[A]
	direction direction
	node      []treeNode
	levels    []level
	queue     []int32 // scratch space
	// top is at least the highest label of a waiting root.
	top int32
}

type treeNode struct {
	parent, up int32 // up is the half that leads to the parent
	// child begins a list of children, joined by next and previous. A waiting root's next is the next to wait.
	child, next, previous int32
	// current is the first half that may still lead to a lower label.
	current int32
}

// level counts the nodes that have some label, and queues those that have something to push.
type level struct{ count, first, last int32 }

func newPseudoflow[A amount](r *region[A]) *pseudoflow[A] {
	return &pseudoflow[A]{region: r, node: memory.Make[treeNode](len(r.surplus)), queue: memory.Make[int32](len(r.surplus))}
}

// uproot makes each node a tree by itself.
func (p *pseudoflow[A]) uproot() {
	for v := range p.node {
		p.node[v] = treeNode{parent: none, child: none}
	}
}

// begin starts a round from true distances. The trees stay, but for the links that those make unsound.
func (p *pseudoflow[A]) begin(d direction) {
	p.direction, p.levels, p.top = d, p.levels[:0], none
	p.relabelAll(d, p.queue)
	for v := p.from; v < p.to; v++ {
		n, label := &p.node[v], p.label[v]
		if n.parent != none && (label == cutOff || label < p.label[n.parent]) {
			p.detach(n)
		}
		if label == cutOff {
			continue
		}
		n.current = p.first[v]
		p.count(label)
		if p.surplus[v]*int64(d) > 0 {
			p.enqueue(v)
		}
	}
}

func (p *pseudoflow[A]) count(label int32) {
	for int(label) >= len(p.levels) {
		p.levels = append(p.levels, level{first: none})
	}
	p.levels[label].count++
}

func (p *pseudoflow[A]) enqueue(root int32) {
	l := &p.levels[p.label[root]]
	if l.first == none {
		l.first = root
	} else {
		p.node[l.last].next = root
	}
	l.last, p.node[root].next = root, none
	p.top = max(p.top, p.label[root])
}

func (p *pseudoflow[A]) run(until int64) (ended bool) {
	for p.work < until {
		for p.top >= 0 && p.levels[p.top].first == none {
			p.top--
		}
		if p.top < 0 {
			return true
		}
		root := p.levels[p.top].first
		p.levels[p.top].first = p.node[root].next
		if p.top > 0 && p.levels[p.top-1].count == 0 {
			p.drop(root)
		} else {
			p.process(root)
		}
	}
	return false
}

// drop sets aside a tree that lies above a gap in the labels, since no path crosses a gap.
func (p *pseudoflow[A]) drop(root int32) {
	tree := p.queue[:0]
	tree = append(tree, root)
	for i := 0; i < len(tree); i++ {
		v := tree[i]
		p.levels[p.label[v]].count--
		p.label[v] = cutOff
		for child := p.node[v].child; child != none; child = p.node[child].next {
			tree = append(tree, child)
		}
	}
	p.work += workPerNode * int64(len(tree))
}

// process searches the nodes that share a root's label, depth first, for a half that leads
// lower. Each node that has none, and no such child left, moves up a label.
func (p *pseudoflow[A]) process(root int32) {
	node, label := p.node, p.label
	own := label[root]
	for v := root; ; {
		if down := p.findLower(v); down != none {
			p.hang(v, down)
			p.push(root)
			return
		}
		for child := node[v].child; ; child, v = node[v].next, node[v].parent {
			for child != none && label[child] != own {
				child = node[child].next
				p.work++
			}
			if child != none {
				v = child
				break
			}
			label[v], node[v].current = own+1, p.first[v]
			p.levels[own].count--
			p.count(own + 1)
			if v == root {
				p.enqueue(root)
				return
			}
		}
	}
}

// findLower returns a half with room that leads from v to the label below, or none.
func (p *pseudoflow[A]) findLower(v int32) int32 {
	n, label, d := &p.node[v], p.label, p.direction
	lower, halves := label[v]-1, p.halves[n.current:p.first[v+1]]
	for i := range halves {
		if h := &halves[i]; label[h.head] == lower && h.along(d) > 0 {
			p.work += int64(i) + workPerNode
			n.current += int32(i)
			return n.current
		}
	}
	p.work += int64(len(halves)) + workPerNode
	n.current += int32(len(halves))
	return none
}

// hang makes v the root of its tree, and then a child of the node to which a half leads.
func (p *pseudoflow[A]) hang(v, up int32) {
	for parent := p.halves[up].head; ; {
		n, above := &p.node[v], &p.node[parent]
		oldParent, oldUp := n.parent, n.up
		if oldParent != none {
			p.detach(n)
		}
		n.parent, n.up, n.next, n.previous = parent, up, above.child, none
		if above.child != none {
			p.node[above.child].previous = v
		}
		above.child = v
		if oldParent == none {
			return
		}
		v, parent, up = oldParent, v, p.halves[oldUp].twin
	}
}

func (p *pseudoflow[A]) detach(n *treeNode) {
	if n.next != none {
		p.node[n.next].previous = n.previous
	}
	if n.previous != none {
		p.node[n.previous].next = n.next
	} else {
		p.node[n.parent].child = n.next
	}
	n.parent = none
}

// push moves a former root's surplus to its new root. What an arc cannot take stays behind, at a root of its own.
func (p *pseudoflow[A]) push(v int32) {
	d, sign := p.direction, int64(p.direction)
	flow := sign * p.surplus[v]
	p.surplus[v] = 0
	p.paths++
	for n := &p.node[v]; n.parent != none && flow > 0; n = &p.node[v] {
		parent, h := n.parent, &p.halves[n.up]
		if room := int64(h.along(d)); room < flow {
			p.surplus[v], flow = sign*(flow-room), room
			p.detach(n)
			p.enqueue(v)
		}
		p.send(h, A(sign*flow))
		p.work += workPerNode
		v = parent
	}
	had := sign * p.surplus[v]
	p.surplus[v] += sign * flow
	if had <= 0 && had+flow > 0 {
		p.enqueue(v)
	}
}
