package ranges

import (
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
	if m.Worth = s.labels[s.group[tail]].value.Neg(); m.Worth.Sign() > 0 {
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
type tightFlow struct {
	*search
	// farthest is the label of the paths' end. No node counts as farther.
	farthest network.Decimal
	sent     map[int]network.Decimal // by arc
}

// shortestFlow returns the most that can go from one node to another by shortest paths, or nil if there is no limit.
func (s *search) shortestFlow(from, to int32) *network.Decimal {
	f := tightFlow{search: s, farthest: s.labels[s.group[to]].value, sent: map[int]network.Decimal{}}
	var total network.Decimal
	for {
		path, found := f.findPath(from, to)
		if !found {
			return &total
		}
		var least *network.Decimal
		for _, step := range path {
			if room := f.room(step); room != nil && (least == nil || room.Cmp(*least) < 0) {
				least = room
			}
		}
		if least == nil {
			return nil
		}
		for _, step := range path {
			amount := *least
			if step.Against() {
				amount = amount.Neg()
			}
			f.sent[step.Arc()] = f.sent[step.Arc()].Add(amount)
		}
		total = total.Add(*least)
	}
}

// room is nil where there is no limit.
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

func (f *tightFlow) distance(g int32) network.Decimal {
	if value := f.labels[g].value; value.Cmp(f.farthest) < 0 {
		return value
	}
	return f.farthest
}

// admits reports whether a step is on a shortest path, and has room.
func (f *tightFlow) admits(step analysis.Step) bool {
	length := f.Length(step)
	if from, to := f.group[f.From(step)], f.group[f.To(step)]; from != to {
		length = length.Add(f.distance(from)).Sub(f.distance(to))
	}
	if length.Sign() != 0 {
		return false
	}
	if _, isUsed := f.sent[step.Arc()]; !isUsed {
		return f.IsOpen(step)
	}
	room := f.room(step)
	return room == nil || room.Sign() > 0
}

// findPath searches from both ends, and gives each turn to the side that will then have done less work.
// So two searches that reach a hub meet there, and neither scans it.
func (f *tightFlow) findPath(from, to int32) (path []analysis.Step, found bool) {
	const root = -1
	for which, end := range [2]int32{from, to} {
		s := &f.sides[which]
		if s.via == nil {
			s.via = make([]int32, len(f.group))
		}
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
		after := func(s *side) int { return s.work + len(f.Leaving(s.reached[s.next])) }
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
	steps := f.Leaving(s.reached[s.next])
	s.next, s.work = s.next+1, s.work+len(steps)
	for _, step := range steps {
		v := f.To(step)
		if s.via[v] != 0 || !f.admits(step^analysis.Step(which)) {
			continue
		}
		s.via[v], s.reached = int32(step)+1, append(s.reached, v)
		if f.sides[1-which].via[v] != 0 {
			return v
		}
	}
	return none
}
