package maxflow

import "slices"

// trees is incremental breadth-first search (Goldberg, Hed, Kaplan, Tarjan and Werneck, 2011).
// One forest grows from the surpluses and one from the deficits, a layer at a time. Where they
// meet, flow is sent from root to root, and the nodes that this cuts loose find new parents.
//
// Invariant: each forest is a breadth-first forest, so every path is a shortest one. A node's
// label is its depth from 1, times its forest's direction, or 0 if it is in neither.
//
// The method takes O(nodes²·arcs) steps, but only a few passes where paths are short. Unlike
// the paper's, it gives up once its paths grow costly, and leaves the rest to [pseudoflow].
type trees[A amount] struct {
	*region[A]
	link               []link
	sending, receiving *forest
	growing            *forest
	// layer has the nodes that the growing forest has yet to scan, from next on.
	layer   []int32
	next    int
	orphans []int32
	// credit is how much more work may go into paths and orphans. Each path earns some.
	credit, mostWork int64
}

// link leads from a node to its parent, which is none for a root or an orphan.
type link struct{ parent, half int32 }

type forest struct {
	direction direction
	// depth is that of the deepest layer, and unscanned lists it.
	depth     int32
	unscanned []int32
}

// newTrees plants the roots. Regions may share one slice of links.
func newTrees[A amount](r *region[A], links []link) *trees[A] {
	plant := func(d direction) *forest {
		return &forest{direction: d, depth: 1, unscanned: make([]int32, 0, r.to-r.from)}
	}
	t := &trees[A]{region: r, link: links, sending: plant(forward), receiving: plant(backward), layer: r.queue[:0]}
	t.credit, t.mostWork = r.size()/firstCreditDivisor, r.work+mostTreePasses*r.size()
	for v := r.from; v < r.to; v++ {
		r.label[v], links[v].parent = 0, none
		if r.surplus[v] > 0 {
			r.label[v] = int32(forward)
			t.sending.unscanned = append(t.sending.unscanned, v)
		} else if r.surplus[v] < 0 {
			r.label[v] = int32(backward)
			t.receiving.unscanned = append(t.receiving.unscanned, v)
		}
	}
	return t
}

// gaveUp reports whether the method has stopped short. Its flow is sound, but its forests are not.
func (t *trees[A]) gaveUp() bool { return t.credit < 0 || t.work > t.mostWork }

func (t *trees[A]) run(until int64) (ended bool) {
	for t.work < until && !t.gaveUp() {
		if t.next == len(t.layer) {
			if len(t.sending.unscanned) == 0 || len(t.receiving.unscanned) == 0 {
				return true // A forest that cannot grow is one side of a minimum cut.
			}
			t.beginLayer()
		}
		batch := t.layer[t.next:min(len(t.layer), t.next+fetchBatch)]
		t.next += len(batch)
		t.fetch(batch)
		for _, v := range batch {
			t.grow(v)
		}
	}
	return t.gaveUp()
}

// beginLayer gives the forests their turns alternately.
func (t *trees[A]) beginLayer() {
	f := t.sending
	if t.growing == f {
		f = t.receiving
	}
	t.growing, t.next = f, 0
	t.layer, f.unscanned = f.unscanned, t.layer[:0]
	f.depth++
}

// grow adds a node's free neighbours to its forest, and sends flow through those in the other.
func (t *trees[A]) grow(v int32) {
	f, label := t.growing, t.label
	d, sign := f.direction, int32(f.direction)
	own := sign * (f.depth - 1)
	if label[v] != own || t.credit < 0 {
		return
	}
	halves := t.halvesOf(v)
	t.work += int64(len(halves)) + workPerNode
	for i := 0; i < len(halves); {
		h := &halves[i]
		switch l := label[h.head]; {
		case l*sign > 0 || l == outside || h.along(d) == 0:
			i++
		case l == 0:
			label[h.head], t.link[h.head] = own+sign, link{v, h.twin}
			f.unscanned = append(f.unscanned, h.head)
			i++
		default:
			t.augment(v, h)
			if label[v] != own || t.credit < 0 {
				return
			}
		}
	}
}

// augment fills the path through a half that leads from v, in the growing forest, to the other.
func (t *trees[A]) augment(v int32, bridge *half[A]) {
	if t.growing.direction == backward {
		v, bridge = bridge.head, &t.halves[bridge.twin]
	}
	flow := t.narrowest(v, forward, bridge.room)
	flow = t.narrowest(bridge.head, backward, flow)
	t.send(bridge, flow)
	t.paths++
	t.credit += creditPerPath
	t.carry(bridge.head, t.receiving, flow)
	t.carry(v, t.sending, flow)
}

// spend counts work on paths and orphans.
func (t *trees[A]) spend(work int32) {
	t.work += int64(work)
	t.credit -= int64(work)
}

// narrowest returns how much of a flow can pass between a node and its root.
func (t *trees[A]) narrowest(v int32, d direction, flow A) A {
	t.spend(workPerNode * t.label[v] * int32(d))
	for l := t.link[v]; l.parent != none; l = t.link[v] {
		flow = min(flow, t.halves[l.half].along(-d))
		v = l.parent
	}
	return A(min(int64(flow), int64(d)*t.surplus[v]))
}

// carry sends flow between a node and its root, and mends the forest.
func (t *trees[A]) carry(v int32, f *forest, flow A) {
	d := f.direction
	t.orphans = t.orphans[:0]
	for l := t.link[v]; l.parent != none; l = t.link[v] {
		h := &t.halves[l.half]
		t.send(h, -A(d)*flow)
		if h.along(-d) == 0 {
			t.orphan(v)
		}
		v = l.parent
	}
	t.surplus[v] -= int64(d) * int64(flow)
	if t.surplus[v] == 0 {
		t.orphan(v)
	}
	slices.Reverse(t.orphans) // Those nearest the root go first, so that the others do not choose them in vain.
	for i := 0; i < len(t.orphans) && t.credit >= 0; i++ {
		t.adopt(t.orphans[i], f)
	}
}

func (t *trees[A]) orphan(v int32) {
	t.link[v].parent = none
	t.orphans = append(t.orphans, v)
}

// adopt finds an orphan a parent at its old depth if it can, or else moves it deeper or out of the forest.
func (t *trees[A]) adopt(v int32, f *forest) {
	label, halves, d, sign := t.label, t.halves, f.direction, int32(f.direction)
	own, begin, end := label[v], t.first[v], t.first[v+1]
	if wasRoot := own == sign; !wasRoot {
		// The halves before its old link have been tried at this depth.
		for i := t.link[v].half; i < end; i++ {
			if h := &halves[i]; label[h.head] == own-sign && h.along(-d) > 0 {
				t.spend(workPerNode + i - t.link[v].half)
				t.link[v] = link{h.head, i}
				return
			}
		}
	}
	t.spend(workPerNode + 2*(end-begin))
	nearest, best := f.depth, link{parent: none}
	for i := begin; i < end; i++ {
		h := &halves[i]
		l := label[h.head]
		if depth := l * sign; uint32(depth-1) < uint32(nearest-1) && h.along(-d) > 0 {
			nearest, best = depth, link{h.head, i}
		}
		if l == own+sign && t.link[h.head].parent == v {
			t.orphan(h.head)
		}
	}
	t.link[v] = best
	if best.parent == none {
		label[v] = 0
		return
	}
	label[v] = (nearest + 1) * sign
	if nearest+1 == f.depth {
		f.unscanned = append(f.unscanned, v)
	}
}
