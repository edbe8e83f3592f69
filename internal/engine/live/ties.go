package live

import (
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// undoTies takes back every cycle of moves that gains nothing, since each change may move a task or a lorry.
// So if the flows that stand are still optimal, no move is left. It returns the indices of the moves that it altered.
//
// Such a cycle has only arcs whose reduced cost is zero. A depth-first search finds and cancels them all,
// as in the decomposition of a flow.
func (t *table) undoTies(moves []move, prices *network.Vector) (altered []int) {
	s := tieSearch{waiting: map[int32][]*retreat{}, depth: map[int32]int{}}
	var retreats []*retreat
	for i, mv := range moves {
		if mv.from.Cmp(mv.to) == 0 || t.reducedCost(mv.arc, prices).Sign() != 0 {
			continue
		}
		if r := t.retreatOf(mv); r.room.Sign() > 0 {
			r.move, r.whole = i, r.room
			retreats, s.waiting[r.from] = append(retreats, r), append(s.waiting[r.from], r)
		}
	}
	for _, r := range retreats {
		s.cancelFrom(r.from)
	}
	for _, r := range retreats {
		back := r.whole.Sub(r.room)
		if back.Sign() == 0 {
			continue
		}
		mv := &moves[r.move]
		if mv.to.Cmp(mv.from) > 0 {
			back = back.Neg()
		}
		mv.to, altered = mv.to.Add(back), append(altered, r.move)
	}
	return altered
}

// retreat is the way in which flow must be sent to take back a move.
type retreat struct {
	move        int
	from, to    int32
	whole, room network.Decimal // how much can be taken back: at first, and still
}

func (t *table) retreatOf(mv move) *retreat {
	a, target := int(mv.arc), mv.from
	switch {
	case target.Cmp(t.net.Lower.At(a)) < 0:
		target = t.net.Lower.At(a)
	case t.net.Capacitated(a) && target.Cmp(t.net.Upper.At(a)) > 0:
		target = t.net.Upper.At(a)
	}
	if target.Cmp(mv.to) > 0 {
		return &retreat{from: t.net.Tail[a], to: t.net.Head[a], room: target.Sub(mv.to)}
	}
	return &retreat{from: t.net.Head[a], to: t.net.Tail[a], room: mv.to.Sub(target)}
}

type tieSearch struct {
	waiting map[int32][]*retreat // by node: the retreats from it that may still be on a cycle
	path    []*retreat
	depth   map[int32]int // for each node that the path leaves, the index of that retreat
}

// cancelFrom cancels every cycle that can be reached from a node.
func (s *tieSearch) cancelFrom(at int32) {
	for {
		waiting := s.waiting[at]
		switch {
		case len(waiting) == 0 && len(s.path) == 0:
			return
		case len(waiting) == 0: // No cycle goes through here, and so none takes the last step.
			at = s.cutPath(len(s.path) - 1)
			s.waiting[at] = s.waiting[at][1:]
		case waiting[0].room.Sign() == 0:
			s.waiting[at] = waiting[1:]
		default:
			at = s.follow(waiting[0])
		}
	}
}

// follow extends the path, cancels the cycle that this may close, and returns the node from which to go on.
func (s *tieSearch) follow(r *retreat) int32 {
	s.depth[r.from], s.path = len(s.path), append(s.path, r)
	start, closes := s.depth[r.to]
	if !closes {
		return r.to
	}
	cycle := s.path[start:]
	narrowest := slices.MinFunc(cycle, func(a, b *retreat) int { return a.room.Cmp(b.room) })
	amount := narrowest.room
	for _, r := range cycle {
		r.room = r.room.Sub(amount)
	}
	return s.cutPath(s.depth[narrowest.from])
}

// cutPath shortens the path, and returns its new end.
func (s *tieSearch) cutPath(length int) int32 {
	end := s.path[length].from
	for _, r := range s.path[length:] {
		delete(s.depth, r.from)
	}
	s.path = s.path[:length]
	return end
}
