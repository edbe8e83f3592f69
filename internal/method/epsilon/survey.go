package epsilon

import (
	"math/bits"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// survey is a shard's share of a search for shortest paths, backwards along the halves with room. Ranks only
// fall, and a shard tells its neighbours of each, so their order does not matter. The coordinator moves a
// horizon outwards, which keeps the search close to Dijkstra's order.
//
// In a phase, a survey is the global price update. A node's rank is how many times ε its price may rise, from
// what it was as the survey began, before it has an admissible path to a deficit. Pushes may go on meanwhile.
//
// After a phase, a survey is price refinement. A rank is then what a rounded price must lose to have exact slackness.
type survey struct {
	open  bool  // a global update is under way
	began int64 // with this order
	// still says that the surpluses wait for the survey, and stirred that it has moved on since the last alarm.
	still, stirred bool
	// A half's length is its reduced cost at the base prices, plus slack, in units of 2^shift.
	base, rank []int64
	slack      int64
	shift      int
	horizon    int64
	buckets    buckets
	budget     int64 // in halves scanned

	sought []bool  // the nodes with a surplus that are still beyond the horizon
	opened []int32 // the halves that have gained room since the survey began
	findings
}

// findings is what a shard has to tell of a survey.
type findings struct {
	waiting int64 // counts the sought nodes
	level   int64 // is at least the rank of each that was found
	beyond  int64 // is at most the least rank past the horizon
	gaveUp  bool
	// cutSupply and cutCapacity are the net supply of the nodes that were not reached, and what can leave them.
	cutSupply, cutCapacity int64
}

func (s *shard) isSurveying() bool { return s.survey.buckets.filled != 0 }

func (s *shard) resetSurvey(slack int64, shift int, budget int64) *survey {
	u := &s.survey
	if u.rank == nil {
		u.base, u.rank, u.sought = memory.Make[int64](len(s.nodes)), memory.Make[int64](len(s.nodes)), make([]bool, len(s.nodes))
	}
	clear(u.sought)
	u.began, u.slack, u.shift, u.budget = s.order.serial, slack, shift, budget
	u.horizon, u.findings = -1, findings{}
	return u
}

func (s *shard) beginSurvey(horizon int64) {
	u := s.resetSurvey(s.epsilon, bits.TrailingZeros64(uint64(s.epsilon)), closed)
	u.open = true
	copy(u.base, s.price)
	for v := range int32(len(s.nodes)) {
		u.rank[v] = closed
		if v < s.own && s.nodes[v].surplus < 0 {
			u.rank[v] = 0
		}
		s.seek(v)
	}
	s.widen(horizon)
}

// waitForSurvey has the surpluses wait, since their relabellings would spoil the paths that the survey is finding for them.
// The wait ends if the survey falls silent, so a slow shard holds up no other for long.
func (s *shard) waitForSurvey(out mesh.Outbox) {
	if timer, hasClock := out.(mesh.Timer); hasClock {
		s.survey.still, s.survey.stirred = true, false
		timer.Remind(alarm{s.survey.began}, longestSilence)
	}
}

// seek has the survey go on until it reaches a node, if that has a surplus.
func (s *shard) seek(v int32) {
	switch u := &s.survey; {
	case s.nodes[v].surplus <= 0 || u.sought[v]:
	case u.rank[v] <= u.horizon:
		u.level = max(u.level, u.rank[v])
	default:
		u.sought[v] = true
		u.waiting++
	}
}

// beginRefining rounds the prices down to whole units of cost. The search gives up after so many scans of each half.
func (s *shard) beginRefining(scans int64) {
	budget := int64(closed)
	if scans > 0 {
		budget = scans * int64(len(s.halves))
	}
	u := s.resetSurvey(0, s.scale, budget)
	for v, price := range s.price {
		u.base[v], u.rank[v] = price>>s.scale<<s.scale, 0
	}
	s.widen(0)
}

// widen moves the horizon, and queues the nodes that it passes.
func (s *shard) widen(horizon int64) {
	u := &s.survey
	passed := u.horizon
	u.horizon, u.beyond, u.stirred = horizon, closed, true
	u.buckets.span(passed+1, horizon)
	for v, rank := range u.rank {
		if rank > passed {
			u.lower(int32(v), rank)
		}
	}
}

func (u *survey) lower(v int32, rank int64) {
	u.rank[v] = rank
	if rank > u.horizon {
		u.beyond = min(u.beyond, rank)
	} else if !u.gaveUp {
		u.buckets.push(ranked{rank, v})
	}
}

func (s *shard) takeRanks(l *link, m *ranks) {
	s.survey.stirred = true
	for i, slot := range m.slots {
		if v := l.firstGhost + slot; m.values[i] < s.survey.rank[v] {
			s.survey.lower(v, m.values[i])
		}
	}
}

// scanRanks goes on with the survey for one turn.
func (s *shard) scanRanks() {
	u := &s.survey
	for s.work < workPerTurn && s.isSurveying() {
		next := u.buckets.pop()
		if next.rank > u.rank[next.node] || u.gaveUp {
			continue
		}
		if next.node < s.own {
			s.announce(next)
		}
		s.rankNeighbours(next)
		u.gaveUp = u.budget < 0
	}
}

func (s *shard) announce(r ranked) {
	u := &s.survey
	if u.sought[r.node] {
		u.sought[r.node], u.level = false, max(u.level, r.rank)
		u.waiting--
	}
	if known := !u.open && r.rank == 0; known {
		return
	}
	for _, c := range s.copiesOf(r.node) {
		s.links[c.link].ranks.add(c.slot, r.rank)
	}
}

// rankNeighbours lowers the rank of each own node that has a half with room to this one.
func (s *shard) rankNeighbours(r ranked) {
	u := &s.survey
	rank, base, halves := u.rank, u.base, s.halves
	own, shift := base[r.node]+u.slack, uint(u.shift)&63
	// In a global update, a half of negative length was closed as the survey began. Refinement is there to mend such halves.
	shortest := int64(0)
	if !u.open {
		shortest = -closed
	}
	at := s.halvesAt(r.node)
	for i := range at {
		h := &at[i]
		if h.to >= s.own {
			continue
		}
		// The twin is read last, since it is seldom in the cache.
		length := own - h.cost - base[h.to]
		reached := r.rank + length>>shift
		if length >= shortest && reached < rank[h.to] && halves[h.twin].room > 0 {
			u.lower(h.to, reached)
		}
	}
	s.work += workPerVisit + len(at)
	u.budget -= int64(len(at))
}

// lift ends a global update. Each price rises by its rank, or by the level if that is less. The neighbours
// do the same, so the ghosts rise too. A half that opened during the survey may have been missed, and is mended.
func (s *shard) lift(level int64) {
	u := &s.survey
	u.open, u.still = false, false
	for v := range int32(len(s.nodes)) {
		switch price := u.base[v] + min(u.rank[v], level)<<u.shift; {
		case price <= s.price[v]:
		case v < s.own:
			s.raise(v, price)
			s.overflowed = s.overflowed || price > 2*highestPrice
		default:
			s.price[v] = price
		}
	}
	for _, at := range u.opened {
		h := &s.halves[at]
		s.saturateBelow(-s.epsilon, s.halves[h.twin].to, h)
	}
	for _, v := range s.stuck {
		s.active.push(v)
	}
	u.opened, s.stuck = u.opened[:0], s.stuck[:0]
	s.measureDeficits()
}

// weighCut measures the nodes that the survey did not reach by the network's data alone, so flow in flight does not matter.
func (s *shard) weighCut() {
	u := &s.survey
	for v, supply := range s.supply {
		if u.rank[v] == closed {
			u.cutSupply += supply
		}
	}
	for forward, backward := range s.ownArcs {
		if u.rank[backward.to] == closed && u.rank[forward.to] != closed {
			u.cutCapacity = min(u.cutCapacity+forward.room+backward.room, lot)
		}
	}
}

type ranked struct {
	rank int64
	node int32
}

// buckets is a queue that is roughly in order of rank. Unlike a radix heap, it takes a rank below the last that it gave.
type buckets struct {
	lists  [][]ranked
	taken  []int
	filled uint64
	low    int64
	shift  int
}

// span spreads the buckets, which must be empty, over some ranks. Lower ones share the first.
func (b *buckets) span(low, high int64) {
	const logMost = 6
	b.low, b.shift = low, max(bits.Len64(uint64(high-low))-logMost, 0)
	for int64(len(b.lists)) <= (high-low)>>b.shift {
		b.lists, b.taken = append(b.lists, nil), append(b.taken, 0)
	}
}

func (b *buckets) push(r ranked) {
	i := max(r.rank-b.low, 0) >> b.shift
	b.lists[i] = append(b.lists[i], r)
	b.filled |= 1 << i
}

func (b *buckets) pop() ranked {
	i := bits.TrailingZeros64(b.filled)
	r := b.lists[i][b.taken[i]]
	b.taken[i]++
	if b.taken[i] == len(b.lists[i]) {
		b.lists[i], b.taken[i] = b.lists[i][:0], 0
		b.filled &^= 1 << i
	}
	return r
}
