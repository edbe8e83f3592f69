package maxflow

import (
	"math"
	"slices"
)

// trees is incremental breadth-first search (Goldberg, Hed, Kaplan, Tarjan and Werneck, 2011).
// One forest grows from the surpluses and one from the deficits, a layer at a time. Where they
// meet, flow is sent from root to root, and the nodes that this cuts loose find new parents.
//
// Invariant: a node's label is its depth from 1, times its forest's direction, or 0 if it is in
// neither. A forest can be left only from a node that is waiting to be scanned.
//
// The method takes O(nodes²·arcs) steps, but only a few passes where paths are short. It departs
// from the paper twice. It gives up once its paths grow costly, and leaves the rest to [pseudoflow].
// And the forests of two regions can be joined, after which a path need not be a shortest one.
type trees[A amount] struct {
	*region[A]
	link               []link
	sending, receiving *forest
	// last is the forest that last began a layer.
	last *forest
	// layer has the nodes that are to be scanned now, from next on.
	layer []int32
	next  int
	// border has the nodes whose scan passed over a half to another region.
	border  []int32
	orphans []int32
	// credit is what the paths have earned, less the work on them and on their orphans. It may fall to −overdraft.
	credit int64
	// overdraft grows with each path, up to mostOverdraft. A flow of a few long paths then gets time to end.
	overdraft, mostOverdraft int64
	// mostWork is when to give up, however cheap the paths are.
	mostWork int64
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
	t := &trees[A]{region: r, link: links, sending: &forest{direction: forward, depth: 1}}
	t.receiving = &forest{direction: backward, depth: 1}
	t.sending.unscanned, t.receiving.unscanned = make([]int32, 0, r.to-r.from), make([]int32, 0, r.to-r.from)
	t.allow(mostTreePasses * r.size())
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

// allow sets the limits for a region that is new, or has grown.
func (t *trees[A]) allow(work int64) {
	whole := int64(len(t.halves)) + workPerNode*int64(t.nodes())
	t.overdraft = max(t.overdraft, min(regionOverdraft*t.size(), whole/wholePerOverdraft))
	t.mostOverdraft = mostOverdraftPasses * t.size()
	t.mostWork = t.work + work
}

// overdrawn reports whether the paths have cost too much. The flow is still sound, but the forests may not be.
func (t *trees[A]) overdrawn() bool { return t.credit < -t.overdraft }

// join takes in the forests of the next region. Both searches must have ended.
func (t *trees[A]) join(u *trees[A]) {
	t.to = u.to
	t.credit += u.credit
	t.overdraft = max(t.overdraft, u.overdraft)
	t.allow(t.mostWork - t.work + u.mostWork - u.work)
	t.layer, t.next = append(append(t.layer[:0], t.border...), u.border...), 0
	t.border = t.border[:0]
	for _, pair := range [][2]*forest{{t.sending, u.sending}, {t.receiving, u.receiving}} {
		f, g := pair[0], pair[1]
		if f.depth < g.depth {
			*f, *g = *g, *f
		}
		if g.depth < f.depth {
			t.layer = append(t.layer, g.unscanned...)
		} else {
			f.unscanned = append(f.unscanned, g.unscanned...)
		}
	}
}

// gaveUp reports whether the method has stopped short.
func (t *trees[A]) gaveUp() bool { return t.overdrawn() || t.work > t.mostWork }

func (t *trees[A]) run(until int64) (ended bool) {
	for t.work < until && !t.gaveUp() {
		if t.next == len(t.layer) {
			if len(t.sending.unscanned) == 0 || len(t.receiving.unscanned) == 0 {
				return true // A forest that cannot grow is one side of a minimum cut.
			}
			t.beginLayer()
		}
		t.growBatch()
	}
	return t.gaveUp()
}

func (t *trees[A]) growBatch() {
	batch := t.layer[t.next:min(len(t.layer), t.next+fetchBatch)]
	t.next += len(batch)
	t.fetch(batch)
	for _, v := range batch {
		t.grow(v)
	}
}

// beginLayer gives the forests their turns alternately.
func (t *trees[A]) beginLayer() {
	f := t.sending
	if t.last == f {
		f = t.receiving
	}
	t.last, t.next = f, 0
	t.layer, f.unscanned = f.unscanned, t.layer[:0]
	f.depth++
}

// grow adds a node's free neighbours to its forest, and sends flow through those in the other.
func (t *trees[A]) grow(v int32) {
	f, label := t.sending, t.label
	if label[v] < 0 {
		f = t.receiving
	}
	d, sign := f.direction, int32(f.direction)
	if !f.inner(label[v]) || t.overdrawn() {
		return
	}
	halves, onBorder := t.halvesOf(v), false
	t.work += int64(len(halves)) + workPerNode
	for i := range halves {
		h := &halves[i]
		if !t.holds(h.head) {
			onBorder = true
			continue
		}
		for label[h.head]*sign <= 0 && h.along(d) > 0 {
			if label[h.head] == 0 {
				t.attach(f, v, h)
				break
			}
			t.augment(v, h, d)
			if !f.inner(label[v]) || t.overdrawn() {
				return
			}
		}
	}
	if onBorder {
		t.border = append(t.border, v)
	}
}

// inner reports whether a label is one of the forest's, short of its deepest layer.
func (f *forest) inner(label int32) bool {
	return uint32(label*int32(f.direction)-1) < uint32(f.depth-1)
}

// attach makes a free node a child of v.
func (t *trees[A]) attach(f *forest, v int32, h *half[A]) {
	t.label[h.head], t.link[h.head] = t.label[v]+int32(f.direction), link{v, h.twin}
	if f.inner(t.label[h.head]) {
		t.layer = append(t.layer, h.head)
	} else {
		f.unscanned = append(f.unscanned, h.head)
	}
}

// augment fills the path through a half that leads from v, in the forest of some direction, to the other.
func (t *trees[A]) augment(v int32, bridge *half[A], d direction) {
	if d == backward {
		v, bridge = bridge.head, &t.halves[bridge.twin]
	}
	flow := t.narrowest(v, forward, bridge.room)
	flow = t.narrowest(bridge.head, backward, flow)
	t.send(bridge, flow)
	t.paths++
	t.credit += creditPerPath
	t.overdraft = min(t.overdraft+overdraftPerPath, t.mostOverdraft)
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
	for i := 0; i < len(t.orphans) && !t.overdrawn(); i++ {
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
			if h := &halves[i]; t.holds(h.head) && label[h.head] == own-sign && h.along(-d) > 0 {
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
		if !t.holds(h.head) {
			continue
		}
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

// markReceiving ends a search of the whole graph. It grows the receiving forest to its end,
// so that the nodes with negative labels are those that can reach a deficit.
func (t *trees[A]) markReceiving() {
	t.layer, t.receiving.depth = t.receiving.unscanned, math.MaxInt32
	for t.next = 0; t.next < len(t.layer); {
		t.growBatch()
	}
}
