package simplex

import "github.com/flowd-engine/flowd/internal/exact/intflow"

// cycle is an entering arc with the tree paths that close it. Flow goes down
// the path to its tail, along it, and up the path from its head.
type cycle struct {
	slot       int32
	tail, head []int32 // each from the arc's end upwards
}

// blocker is the arc that stops the flow round a cycle.
type blocker struct {
	room  int64
	side  side
	index int // in the path on that side
}

type side int

const (
	enteringArc side = iota
	tailSide
	headSide
)

// pivot brings the arc in a slot into the tree. It reports false, and changes
// nothing, if no arc limits the flow round the cycle.
func (s *solver) pivot(slot int32, reduced int64) bool {
	c, from, to := &s.cycle, s.list.from[slot], s.list.to[slot]
	c.slot = slot
	c.tail, c.head = s.paths(from, to, c.tail[:0], c.head[:0])
	out, room := s.leaving(c), s.list.room[slot]
	if out.room > intflow.Unlimited/2 {
		return false
	}
	if out.room > 0 {
		s.push(c, out.room)
	}
	switch out.side {
	case enteringArc:
		s.list.reverse(slot)
	case tailSide:
		s.exchange(c.tail[:out.index+1], slot, edge{up: room - out.room, down: out.room})
		s.move(c.tail, out.index, to, c.head)
		s.shift(from, reduced)
	case headSide:
		s.exchange(c.head[:out.index+1], slot, edge{up: out.room, down: room - out.room})
		s.move(c.head, out.index, from, c.tail)
		s.shift(to, -reduced)
	}
	return true
}

// leaving is the ratio test. Of the arcs with least room it takes the last in the
// direction of flow, which keeps the tree strongly feasible and so rules out cycling.
func (s *solver) leaving(c *cycle) blocker {
	out, edges := blocker{room: s.list.room[c.slot]}, s.edges
	for i, v := range c.tail {
		if down := edges[v].down; down < out.room {
			out = blocker{down, tailSide, i}
			if down == 0 {
				return out // every arc on the other side has room
			}
		}
	}
	for i, v := range c.head {
		if up := edges[v].up; up <= out.room {
			out = blocker{up, headSide, i}
		}
	}
	return out
}

func (s *solver) push(c *cycle, flow int64) {
	edges := s.edges
	for _, v := range c.tail {
		edges[v] = edge{edges[v].up + flow, edges[v].down - flow}
	}
	for _, v := range c.head {
		edges[v] = edge{edges[v].up - flow, edges[v].down + flow}
	}
}

// exchange gives the first node of a stem the entering arc, and each other the arc
// of its child. The top node's arc leaves, pointing the way that has room.
func (s *solver) exchange(stem []int32, slot int32, e edge) {
	for _, v := range stem {
		s.slot[v], slot = slot, s.slot[v]
		s.edges[v], e = e, edge{up: s.edges[v].down, down: s.edges[v].up}
	}
	if top := stem[len(stem)-1]; slot != artificial && (s.list.from[slot] == top) == (e.down == 0) {
		s.list.reverse(slot)
	}
}
