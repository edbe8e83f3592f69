package epsilon

import (
	"math/bits"
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// survey is what a shard does of a search for shortest paths, backwards along the halves with room. Ranks only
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
	shortlist  shortlist
	buckets    buckets
	batch      []ranked // is only scratch
	budget     int64    // in nodes and halves scanned

	sought []bool  // the nodes with a surplus that are still beyond the horizon
	opened []int32 // the nodes with a half that has gained room since the survey began
	findings
}

// findings is what a shard has to tell of a survey.
type findings struct {
	waiting int64 // counts the sought nodes
	level   int64 // is at least the rank of each that was found
	beyond  int64 // is at most the least rank past the horizon
	gaveUp  bool
	unsent  bool // says that some ranks were not urgent, and are still here
	// cutSupply and cutCapacity are the net supply of the nodes that were not reached, and what can leave them.
	cutSupply, cutCapacity int64
}

func (s *shard) isSurveying() bool { return s.survey.buckets.filled != 0 }

func (s *shard) resetSurvey(slack int64, shift int) *survey {
	u := &s.survey
	if u.rank == nil {
		seen := len(s.price)
		u.base, u.rank, u.shortlist.first = memory.Make[int64](seen), memory.Make[int64](seen), memory.Make[int32](seen)
		u.sought = make([]bool, s.own)
	}
	clear(u.sought)
	u.began, u.slack, u.shift, u.budget = s.order.serial, slack, shift, closed
	u.horizon, u.shortlist.reach, u.findings = -1, -1, findings{}
	return u
}

func (s *shard) beginSurvey(horizon int64) {
	u := s.resetSurvey(s.epsilon, bits.TrailingZeros64(uint64(s.epsilon)))
	u.open = true
	copy(u.base, s.price)
	for v := range u.rank {
		u.rank[v] = closed
	}
	for v := range s.own {
		if s.nodes[v].surplus < 0 {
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

// beginRefining rounds the prices down to whole units of cost. The search gives up after so many scans of its list.
func (s *shard) beginRefining(scans int64) {
	u := s.resetSurvey(0, s.scale)
	for v, price := range s.price {
		u.base[v], u.rank[v] = price>>s.scale<<s.scale, 0
	}
	s.widen(0)
	if scans > 0 {
		u.budget = scans * int64(len(u.shortlist.halves)+len(u.rank))
	}
}

// lift ends a global update. Each price rises by its rank, or by the level if that is less. The neighbours
// do the same, so the ghosts rise too. A half that opened during the survey may have been missed, and is mended.
func (s *shard) lift(level int64) {
	u := &s.survey
	u.open, u.still = false, false
	for v := range int32(len(s.price)) {
		switch price := u.base[v] + min(u.rank[v], level)<<u.shift; {
		case price <= s.price[v]:
		case v < s.own:
			s.price[v], s.nodes[v].current = price, s.nodes[v].first
			s.overflowed = s.overflowed || price > 2*highestPrice
		default:
			s.price[v] = price
		}
	}
	slices.Sort(u.opened)
	for _, v := range slices.Compact(u.opened) {
		s.fillBelow(-s.epsilon, v, s.halvesAt(v))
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
	for v, n := range s.nodes {
		if u.rank[v] != closed {
			continue
		}
		u.cutSupply += s.supply[v]
		for at := n.first; at < n.end; at++ {
			if h := &s.halves[at]; !s.isBackward(at) && u.rank[h.to] != closed {
				u.cutCapacity = min(u.cutCapacity+s.capacity(h), lot)
			}
		}
	}
}
