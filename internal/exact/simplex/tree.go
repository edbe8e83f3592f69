package simplex

import (
	"math/bits"

	"github.com/flowd-engine/flowd/internal/memory"
)

// root is the position of the artificial node, and none that of its parent.
const root, none = 0, -1

// tree is a spanning tree with its nodes threaded in preorder, so that each
// subtree is a stretch of the thread. It knows nodes by position only.
type tree struct {
	nodes      []branch
	last       []int32  // the end of each subtree's stretch
	next, prev []int32  // the thread, a ring
	jumps      []uint64 // bit v is set where next[v] is not v+1
	// climbed counts the ancestors whose last node has changed. In a deep tree that is most of a pivot's work.
	climbed int
}

// branch is all that a walk towards the root reads.
type branch struct{ parent, size int32 }

func newTree(size int) tree {
	return tree{
		nodes: memory.Make[branch](size), last: memory.Make[int32](size),
		next: memory.Make[int32](size), prev: memory.Make[int32](size), jumps: make([]uint64, (size+63)/64),
	}
}

// straighten threads a tree whose positions are already in preorder.
func (t *tree) straighten() {
	for v, b := range t.nodes {
		t.last[v], t.next[v], t.prev[v] = int32(v)+b.size-1, int32(v)+1, int32(v)-1
	}
	clear(t.jumps)
	t.thread(t.last[root], root)
}

func (t *tree) thread(v, next int32) {
	t.next[v], t.prev[next] = next, v
	if bit := uint64(1) << (v & 63); next == v+1 {
		t.jumps[v>>6] &^= bit
	} else {
		t.jumps[v>>6] |= bit
	}
}

// run returns how many of the next count nodes on the thread, from v on, have
// consecutive positions.
func (t *tree) run(v, count int32) int32 {
	if word := t.jumps[v>>6] >> (v & 63); word != 0 {
		return min(int32(bits.TrailingZeros64(word))+1, count)
	}
	for length := 64 - v&63; length < count; length += 64 {
		if word := t.jumps[(v+length)>>6]; word != 0 {
			return min(length+int32(bits.TrailingZeros64(word))+1, count)
		}
	}
	return count
}

// paths appends the nodes from u, and from v, up to but not including their
// nearest common ancestor.
func (t *tree) paths(u, v int32, fromU, fromV []int32) (_, _ []int32) {
	nodes := t.nodes
	for a, b := nodes[u], nodes[v]; u != v; {
		if a.size < b.size {
			fromU, u = append(fromU, u), a.parent
			a = nodes[u]
		} else {
			fromV, v = append(fromV, v), b.parent
			b = nodes[v]
		}
	}
	return fromU, fromV
}

// move cuts off the subtree of own[top], turns it so that own[0] is its root, and
// hangs it from parent. own and other are the paths from own[0] and from parent.
func (t *tree) move(own []int32, top int, parent int32, other []int32) {
	stem := own[:top+1]
	old, oldLast := t.nodes[stem[top]], t.last[stem[top]]
	before, after := t.prev[stem[top]], t.next[oldLast]
	last := t.rethread(stem)

	t.thread(before, after)
	t.replaceLast(old.parent, oldLast, before)
	t.thread(last, t.next[parent])
	t.thread(parent, stem[0])
	t.replaceLast(parent, parent, last)

	turned := branch{parent, old.size}
	for _, v := range stem {
		t.nodes[v], turned = turned, branch{v, old.size - t.nodes[v].size}
		t.last[v] = last
	}
	for _, v := range own[top+1:] {
		t.nodes[v].size -= old.size
	}
	for _, v := range other {
		t.nodes[v].size += old.size
	}
}

// rethread puts a subtree in the order that it has once its stem is turned over:
// each stem node follows its former child, with what is left of its own stretch.
// It returns the last node.
func (t *tree) rethread(stem []int32) (last int32) {
	last = t.last[stem[0]]
	childLast, beforeChild, afterChild := last, t.prev[stem[0]], t.next[last]
	for _, v := range stem[1:] {
		before := t.prev[v]
		t.thread(last, v)
		last = beforeChild
		if end := t.last[v]; end != childLast {
			t.thread(last, afterChild)
			last, childLast, afterChild = end, end, t.next[end]
		}
		beforeChild = before
	}
	return last
}

// replaceLast mends the subtrees of v and its ancestors that ended at old.
func (t *tree) replaceLast(v, old, last int32) {
	for ; v != none && t.last[v] == old; v = t.nodes[v].parent {
		t.last[v] = last
		t.climbed++
	}
}

// preorder fills order with the nodes as they are threaded.
func (t *tree) preorder(order []int32) {
	for v := int32(root); len(order) > 0; {
		length := t.run(v, int32(len(order)))
		for i := range length {
			order[i] = v + i
		}
		v, order = t.next[v+length-1], order[length:]
	}
}
