package epsilon

import "github.com/flowd-engine/flowd/internal/memory"

// widen moves the horizon, and queues the nodes that it passes.
func (s *shard) widen(horizon int64) {
	u := &s.survey
	passed := u.horizon
	u.horizon, u.beyond, u.stirred = horizon, closed, true
	u.buckets.span(passed+1, horizon)
	for v, rank := range u.rank[:s.own] {
		if rank > passed {
			u.lower(int32(v), rank)
		}
	}
	if horizon > u.shortlist.reach {
		s.relist(horizon, passed)
	}
	u.beyond = min(u.beyond, u.shortlist.shortestLeft)
}

// relist makes the shortlist reach a horizon. It scans again the ghosts, and the nodes up to some rank.
func (s *shard) relist(horizon, scanned int64) {
	s.list(horizon)
	for v, rank := range s.survey.rank {
		if rank <= scanned || v >= int(s.own) && rank != closed {
			s.rankNeighbours(ranked{rank, int32(v)})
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

// takeRanks scans the ghosts at once, since their owner sends only ranks within the horizon.
func (s *shard) takeRanks(l *link, m *ranks) {
	u := &s.survey
	u.stirred = true
	batch := u.batch[:0]
	for i, slot := range m.slots {
		if v := l.firstGhost + slot; m.values[i] < u.rank[v] {
			u.rank[v] = m.values[i]
			batch = append(batch, ranked{m.values[i], v})
		}
	}
	s.rankAll(batch)
}

// scanRanks goes on with the survey for one turn.
func (s *shard) scanRanks() {
	u := &s.survey
	for s.work < workPerTurn && s.isSurveying() {
		batch := u.batch[:0]
		for _, next := range u.buckets.pop(nodesPerBatch) {
			if next.rank == u.rank[next.node] && !u.gaveUp {
				batch = append(batch, next)
			}
		}
		for _, r := range batch {
			memory.Prefetch(s.copiesOf(r.node))
		}
		s.rankAll(batch)
		for _, r := range batch {
			s.announce(r)
		}
	}
}

// rankAll scans some nodes. Taking many together lets their data be fetched at once.
func (s *shard) rankAll(batch []ranked) {
	u := &s.survey
	u.batch = batch
	lowest := int64(0)
	for _, r := range batch {
		memory.Prefetch(u.shortlist.halves[u.shortlist.first[r.node]:][:1])
		lowest = min(lowest, r.rank)
	}
	// In refinement, ranks fall from zero, and may make a long half matter.
	if -lowest > u.shortlist.reach {
		s.relist(-lowest, 0)
	}
	for _, r := range batch {
		s.rankNeighbours(r)
	}
	u.gaveUp = u.budget < 0
}

// announce tells a node's ghosts of its rank.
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
		l := &s.links[c.link]
		l.ranks.add(c.slot, r.rank)
		if c.isNear || !u.open {
			l.channels[surveyStream].urgent = true
		}
	}
}

// rankNeighbours lowers the rank of each own node that has a listed half to this one.
func (s *shard) rankNeighbours(r ranked) {
	u := &s.survey
	scans := 0
	for at := u.shortlist.first[r.node]; at > 0; scans++ {
		h := &u.shortlist.halves[at]
		if reached := r.rank + h.length; reached < u.rank[h.from] {
			u.lower(h.from, reached)
		}
		at = h.next
	}
	s.work += workPerVisit + scans
	u.budget -= int64(1 + scans)
}
