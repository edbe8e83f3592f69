package ranges

import (
	"cmp"
	"iter"
	"math/big"
	"slices"

	"github.com/flowd-engine/flowd/internal/analysis"
	"github.com/flowd-engine/flowd/internal/num/bigint"
	"github.com/flowd-engine/flowd/network"
)

// search is one goroutine's way through a forest. Its nodes are groups: the trees, and the pieces that are cut off them.
type search struct {
	*forest
	view *view

	group []int32 // by node
	own   []bool  // by arc, whether its cost moves
	moved []int32 // the nodes that are in pieces
	// extra has, by group, the steps that no bundle may stand for. listed has the groups that have some.
	extra  [][]analysis.Step
	listed []int32

	labels  []label // by group
	reached []int32
	queue   analysis.Frontier

	flowSpace
}

// label is the best walk to a group so far. The zero label is none, since only a walk of negative value is of use.
type label struct {
	value network.Decimal
	walk
}

// walk is a way on from one of the steps that get cheaper.
type walk struct {
	origin int
	length network.Decimal
	// weight is the steps on it that get cheaper, less those that get dearer.
	weight int64
}

func newSearch(f *forest, v *view) *search {
	_, arcs := f.Size()
	return &search{
		forest: f, view: v, group: slices.Clone(f.tree), own: make([]bool, arcs),
		extra: make([][]analysis.Step, f.trees), labels: make([]label, f.trees), flowSpace: newFlowSpace(f),
	}
}

// interval returns the ends of an arc's range, in the user's sign.
func (s *search) interval(arc ranged) (low, high *network.Decimal) {
	if arc.cost == nil {
		return nil, nil
	}
	s.cut(arc.copies)
	defer s.mend(arc.copies)
	fall, rise := s.leeway(arc.copies, false), s.leeway(arc.copies, true)
	if arc.twoWay { // Its cost may not fall below zero, where flow would go to and fro.
		room := s.view.asCost(*arc.cost)
		if fall == nil || fall.Cmp(room) > 0 {
			fall = &room
		}
	}
	if s.view.gains {
		fall, rise = rise, fall
	}
	if fall != nil {
		low = new(arc.cost.Sub(*fall))
	}
	if rise != nil {
		high = new(arc.cost.Add(*rise))
	}
	return low, high
}

// cut takes some arcs out of the forest, and makes a group of each piece below one.
func (s *search) cut(arcs []int) {
	var roots []int32
	for _, a := range arcs {
		s.own[a] = true
		for _, step := range stepsOf(a) {
			if s.up[s.To(step)] == step {
				roots = append(roots, s.To(step))
			}
		}
	}
	slices.SortFunc(roots, func(v, w int32) int { return cmp.Compare(s.place[v], s.place[w]) })
	for i, root := range roots {
		piece := s.trees + int32(i)
		if int(piece) == len(s.extra) {
			s.extra, s.labels = append(s.extra, nil), append(s.labels, label{})
		}
		subtree := s.order[s.place[root]:][:s.size[root]]
		if !s.isMoved(root) {
			s.moved = append(s.moved, subtree...)
		}
		for _, v := range subtree {
			s.group[v] = piece
		}
	}
	for _, a := range arcs { // They come first, since a search often ends at one.
		for _, step := range stepsOf(a) {
			s.addExtra(step)
		}
	}
	for _, v := range s.moved {
		for _, step := range s.Leaving(v) {
			w := s.To(step)
			if s.own[step.Arc()] || s.group[w] == s.group[v] {
				continue
			}
			s.addExtra(step)
			if !s.isMoved(w) {
				s.addExtra(step.Reverse())
			}
		}
	}
}

func stepsOf(a int) [2]analysis.Step {
	return [2]analysis.Step{analysis.Step(2 * a), analysis.Step(2*a + 1)}
}

func (s *search) isMoved(v int32) bool { return s.group[v] >= s.trees }

func (s *search) addExtra(step analysis.Step) {
	if !s.IsOpen(step) {
		return
	}
	g := s.group[s.From(step)]
	if len(s.extra[g]) == 0 {
		s.listed = append(s.listed, g)
	}
	s.extra[g] = append(s.extra[g], step)
}

// mend undoes cut.
func (s *search) mend(arcs []int) {
	for _, a := range arcs {
		s.own[a] = false
	}
	for _, v := range s.moved {
		s.group[v] = s.tree[v]
	}
	for _, g := range s.listed {
		s.extra[g] = s.extra[g][:0]
	}
	s.moved, s.listed = s.moved[:0], s.listed[:0]
}

// bundled yields the shortest step of each bundle that leaves a group, while isShort holds for the bundle.
func (s *search) bundled(g int32, isShort func(length network.Decimal) bool) iter.Seq[analysis.Step] {
	isPlain := func(step analysis.Step) bool {
		return !s.own[step.Arc()] && !s.isMoved(s.From(step)) && !s.isMoved(s.To(step))
	}
	return func(yield func(analysis.Step) bool) {
		if g >= s.trees {
			return
		}
		for _, b := range s.bundles[g] {
			best := b.steps[0]
			if !isShort(s.Length(best)) {
				return
			}
			if !isPlain(best) {
				best = none
				for _, step := range b.steps {
					if isPlain(step) && (best == none || s.Length(step).Cmp(s.Length(best)) < 0) {
						best = step
					}
				}
			}
			if best != none && !yield(best) {
				return
			}
		}
	}
}

func (s *search) forget() {
	for _, g := range s.reached {
		s.labels[g] = label{}
	}
	s.reached, s.queue = s.reached[:0], s.queue[:0]
}

// offer gives a group a label, if that is better than its own.
func (s *search) offer(g int32, l label) {
	old := s.labels[g].value
	if l.value.Cmp(old) >= 0 {
		return
	}
	if old.Sign() == 0 {
		s.reached = append(s.reached, g)
	}
	s.labels[g] = l
	s.queue.Add(analysis.Label{Node: int(g), Distance: l.value})
}

// next returns the best group that has yet to be scanned, or none.
func (s *search) next() int32 {
	for len(s.queue) > 0 {
		if l := s.queue.Take(); l.Distance.Cmp(s.labels[l.Node].value) == 0 {
			return int32(l.Node)
		}
	}
	return none
}

// leeway returns how far the cost of some arcs may rise, or fall. It is nil if there is no limit.
func (s *search) leeway(arcs []int, rising bool) *network.Decimal {
	t := trial{search: s, rising: rising, numbers: map[analysis.Step]int{}, move: walk{length: s.longest, weight: 1}}
	for _, a := range arcs {
		for _, step := range stepsOf(a) {
			if s.IsOpen(step) && step.Against() == rising {
				t.numbers[step], t.cheaper = len(t.cheaper), append(t.cheaper, step)
			}
		}
	}
	limited := false
	for t.move.length.Sign() > 0 {
		cycle, found := t.gainingCycle()
		if !found {
			break
		}
		t.move, limited = cycle, true
	}
	if !limited {
		return nil
	}
	return new(quotient(t.move.length, t.move.weight))
}

// quotient divides a length. If that does not come out even it rounds down, so that the range is still true.
func quotient(length network.Decimal, weight int64) network.Decimal {
	const furtherPlaces = 9
	if weight == 1 {
		return length
	}
	var alone network.Vector
	alone.Append(length)
	units := alone.BigUnits(alone.Scale())
	units[0].Quo(units[0].Mul(&units[0], bigint.Pow10(furtherPlaces)), big.NewInt(weight))
	divided := network.BigInts(units, alone.Scale()+furtherPlaces)
	return divided.At(0)
}

// trial asks whether a cost may move by a ratio. Values are multiplied by its weight, so that they stay exact.
type trial struct {
	*search
	rising bool
	move   walk
	// cheaper has the open steps that the move makes cheaper, and numbers the place of each.
	cheaper []analysis.Step
	numbers map[analysis.Step]int
	// best has, for each of those, the best walk that ends with it. pending lists those that have improved.
	best    []label
	pending []int
}

// extend returns a label with one more step, whose weight is 1 if it gets cheaper and −1 if it gets dearer.
func (t *trial) extend(l label, step analysis.Step, weight int64) label {
	length := t.Length(step)
	l.length, l.weight = l.length.Add(length), l.weight+weight
	l.value = l.value.Add(length.Mul(network.NewDecimal(t.move.weight, 0)))
	if weight != 0 {
		l.value = l.value.Sub(t.move.length.Mul(network.NewDecimal(weight, 0)))
	}
	return l
}

// gainingCycle looks for a cycle that the move would make negative. It is the method of Bellman and Ford
// on the steps that get cheaper, with a search by Dijkstra's method from one round of them to the next.
func (t *trial) gainingCycle() (cycle walk, found bool) {
	defer t.forget()
	t.best, t.pending = t.best[:0], t.pending[:0]
	for i, step := range t.cheaper {
		t.best, t.pending = append(t.best, t.extend(label{walk: walk{origin: none}}, step, 1)), append(t.pending, i)
	}
	for len(t.pending) > 0 {
		for _, i := range t.pending {
			t.offer(t.group[t.To(t.cheaper[i])], label{value: t.best[i].value, walk: walk{origin: i}})
		}
		t.pending = t.pending[:0]
		for g := t.next(); g != none; g = t.next() {
			if cycle, found := t.scan(g); found {
				return cycle, true
			}
		}
	}
	return walk{}, false
}

func (t *trial) scan(g int32) (cycle walk, found bool) {
	from := t.labels[g]
	for _, step := range t.extra[g] {
		switch {
		case !t.own[step.Arc()]:
			t.offer(t.group[t.To(step)], t.extend(from, step, 0))
		case step.Against() != t.rising:
			t.offer(t.group[t.To(step)], t.extend(from, step, -1))
		default:
			i, longer := t.numbers[step], t.extend(from, step, 1)
			if longer.value.Cmp(t.best[i].value) >= 0 {
				continue
			}
			t.best[i], t.pending = longer, append(t.pending, i)
			if cycle, found := t.cycleAt(i); found {
				return cycle, true
			}
		}
	}
	scale := network.NewDecimal(t.move.weight, 0)
	isShort := func(length network.Decimal) bool { return from.value.Add(length.Mul(scale)).Sign() < 0 }
	for step := range t.bundled(g, isShort) {
		t.offer(t.group[t.To(step)], t.extend(from, step, 0))
	}
	return walk{}, false
}

// cycleAt follows the best walks back from a step. If they return to it, the cycle gains, since each was an improvement.
func (t *trial) cycleAt(start int) (cycle walk, found bool) {
	for i, hops := start, 0; i != none && hops < len(t.best); hops++ {
		cycle.length, cycle.weight = cycle.length.Add(t.best[i].length), cycle.weight+t.best[i].weight
		if i = t.best[i].origin; i == start {
			return cycle, true
		}
	}
	return walk{}, false
}
