package ranges

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/analysis"
	"github.com/flowd-engine/flowd/network"
)

// margin finds what a unit more of a limit saves: the gain of the best cycle through its arc.
// It holds for as many units as can go back from the arc's head to its tail by shortest paths.
func (s *search) margin(l limit) (best network.Margin) {
	for _, a := range l.arcs {
		if m := s.marginOf(a); m.Worth.Cmp(best.Worth) > 0 {
			best = m
		}
	}
	best.Cell = l.cell
	return best
}

func (s *search) marginOf(a int) (m network.Margin) {
	forward := stepsOf(a)[0]
	if s.IsOpen(forward) || s.Length(forward).Sign() >= 0 {
		return m
	}
	defer s.forget()
	tail, head := s.From(forward), s.To(forward)
	s.offer(s.group[head], label{value: s.Length(forward)})
	for g := s.next(); g != none && g != s.group[tail]; g = s.next() {
		from := s.labels[g].value
		isShort := func(length network.Decimal) bool { return from.Add(length).Cmp(s.labels[s.group[tail]].value) < 0 }
		for step := range s.bundled(g, isShort) {
			s.offer(s.group[s.To(step)], label{value: from.Add(s.Length(step))})
		}
	}
	m.Worth = s.labels[s.group[tail]].value.Neg()
	if m.Worth.Sign() > 0 {
		m.Units = s.shortestFlow(head, tail)
	}
	return m
}

// side is a breadth-first search from one end of a path.
type side struct {
	// via has, by node, the step by which the search came, from 1. It is 0 for a node that was not reached.
	via     []int32
	reached []int32
	next    int
	work    int
}

// tightFlow is a flow on the steps of shortest paths, which the labels of a search mark.
// Those are level steps between groups at one distance, and a few others that lead farther.
type tightFlow struct {
	*search
	// farthest is the label of the paths' end. No node counts as farther.
	farthest network.Decimal
	// added has, by node, the steps that are not in the level's core: those others, and the branches that lead to them.
	added map[int32][]hop
	sent  map[int]network.Decimal // by arc
}

// flowSpace is what one [tightFlow] leaves for the next.
type flowSpace struct {
	sides [2]side
	// hasAdded and isUsed spare most look-ups in the maps.
	hasAdded, isJoined []bool // by node
	isUsed             []bool // by arc
	isNear             []bool // by group, whether it is nearer than the paths' end
}

func newFlowSpace(f *forest) flowSpace {
	nodes, arcs := f.Size()
	return flowSpace{
		sides:    [2]side{{via: make([]int32, nodes)}, {via: make([]int32, nodes)}},
		hasAdded: make([]bool, nodes), isJoined: make([]bool, nodes),
		isUsed: make([]bool, arcs), isNear: make([]bool, f.trees),
	}
}

// shortestFlow returns the most that can go from one node to another by shortest paths, or nil if there is no limit.
func (s *search) shortestFlow(from, to int32) *network.Decimal {
	f := tightFlow{search: s, farthest: s.labels[s.group[to]].value, added: map[int32][]hop{}}
	f.sent = map[int]network.Decimal{}
	f.findRising()
	f.join(from)
	f.join(to)
	defer f.clear()
	var total network.Decimal
	for {
		path, found := f.findPath(from, to)
		if !found {
			return &total
		}
		least := f.leastRoom(path)
		if least == nil {
			return nil
		}
		for _, step := range path {
			amount := *least
			if step.Against() {
				amount = amount.Neg()
			}
			f.sent[step.Arc()], f.isUsed[step.Arc()] = f.sent[step.Arc()].Add(amount), true
		}
		total = total.Add(*least)
	}
}

// findRising lists the steps that are as long as the distance that they add.
func (f *tightFlow) findRising() {
	for _, g := range f.reached {
		f.isNear[g] = f.labels[g].value.Cmp(f.farthest) < 0
	}
	for _, g := range f.reached {
		left := f.farthest.Sub(f.labels[g].value)
		for _, b := range f.bundles[g] {
			shortest := f.Length(b.steps[0])
			if left.Sign() <= 0 || shortest.Cmp(left) > 0 {
				break
			}
			if shortest.Sign() > 0 && f.labels[g].value.Add(shortest).Cmp(f.distance(b.to)) == 0 {
				f.addRising(b.steps[:b.ties])
			}
		}
	}
}

func (f *tightFlow) addRising(steps []analysis.Step) {
	for _, step := range steps {
		f.add(step.Arc())
		f.join(f.From(step))
		f.join(f.To(step))
	}
}

func (f *tightFlow) add(a int) {
	for _, step := range stepsOf(a) {
		v := f.From(step)
		f.added[v], f.hasAdded[v] = append(f.added[v], hop{step, f.To(step)}), true
	}
}

// join adds the way from a node to the level's core, as far as it stays at one distance.
func (f *tightFlow) join(v int32) {
	for !f.isJoined[v] && f.level.inward[v] != none {
		step := f.level.inward[v]
		if !f.areAtOneDistance(v, f.To(step)) {
			return
		}
		f.add(step.Arc())
		f.isJoined[v], v = true, f.To(step)
	}
}

func (f *tightFlow) clear() {
	for v := range f.added {
		f.hasAdded[v], f.isJoined[v] = false, false
	}
	for a := range f.sent {
		f.isUsed[a] = false
	}
	for _, g := range f.reached {
		f.isNear[g] = false
	}
}

// leastRoom is nil where there is no limit.
func (f *tightFlow) leastRoom(path []analysis.Step) (least *network.Decimal) {
	for _, step := range path {
		if room := f.room(step); room != nil && (least == nil || room.Cmp(*least) < 0) {
			least = room
		}
	}
	return least
}

func (f *tightFlow) room(step analysis.Step) *network.Decimal {
	a, n := step.Arc(), f.view.n
	switch flow := f.view.flows.At(a).Add(f.sent[a]); {
	case step.Against():
		return new(flow.Sub(n.Lower.At(a)))
	case n.Capacitated(a):
		return new(n.Upper.At(a).Sub(flow))
	}
	return nil
}

func (f *tightFlow) hasRoom(step analysis.Step) bool {
	if !f.isUsed[step.Arc()] {
		return f.IsOpen(step)
	}
	room := f.room(step)
	return room == nil || room.Sign() > 0
}

func (f *tightFlow) distance(g int32) network.Decimal {
	if f.isNear[g] {
		return f.labels[g].value
	}
	return f.farthest
}

func (f *tightFlow) areAtOneDistance(v, w int32) bool {
	g, h := f.group[v], f.group[w]
	return g == h || !f.isNear[g] && !f.isNear[h] || f.distance(g).Cmp(f.distance(h)) == 0
}

// findPath searches from both ends, and gives each turn to the side that will then have done less work.
// So two searches that reach a hub meet there, and neither scans it.
func (f *tightFlow) findPath(from, to int32) (path []analysis.Step, found bool) {
	const root = -1
	for which, end := range [2]int32{from, to} {
		s := &f.sides[which]
		for _, v := range s.reached {
			s.via[v] = 0
		}
		s.via[end], s.reached, s.next, s.work = root, append(s.reached[:0], end), 0, 0
	}
	meeting := int32(none)
	if from == to {
		meeting = from
	}
	for meeting == none {
		ahead, behind := &f.sides[0], &f.sides[1]
		if ahead.next == len(ahead.reached) || behind.next == len(behind.reached) {
			return nil, false
		}
		after := func(s *side) int { return s.work + len(f.level.core.from(s.reached[s.next])) }
		which := 0
		if after(behind) < after(ahead) {
			which = 1
		}
		meeting = f.scan(which)
	}
	for which := range f.sides {
		for v := meeting; f.sides[which].via[v] != root; {
			step := analysis.Step(f.sides[which].via[v] - 1)
			path, v = append(path, step^analysis.Step(which)), f.From(step)
		}
	}
	return path, true
}

// scan takes a side's next node, and returns one that both sides have reached, or none. Side 1 goes against the flow.
func (f *tightFlow) scan(which int) (meeting int32) {
	s := &f.sides[which]
	v := s.reached[s.next]
	ways := f.level.core.from(v)
	inCore := len(ways)
	if f.hasAdded[v] {
		ways = slices.Concat(ways, f.added[v])
	}
	s.next, s.work = s.next+1, s.work+len(ways)
	for i, h := range ways {
		if s.via[h.to] != 0 || !f.hasRoom(h.step^analysis.Step(which)) || i < inCore && !f.areAtOneDistance(v, h.to) {
			continue
		}
		s.via[h.to], s.reached = int32(h.step)+1, append(s.reached, h.to)
		if f.sides[1-which].via[h.to] != 0 {
			return h.to
		}
	}
	return none
}
