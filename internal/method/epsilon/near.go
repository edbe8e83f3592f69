package epsilon

// Late phases use few of the arcs, so each node keeps the halves that matter at the front of its list.
//
// A half is near if its reduced cost was within the band when its node was last sorted. Of the far ones, the node
// remembers only the least price that any with room would need. Prices only rise, so that stays a lower bound.
// Whoever would pass it sorts the node again. So no arc is ever left out, and the neighbours need not agree.

// setBand makes the band wide enough for a survey's reach, in steps of 2^shift.
func (s *shard) setBand(reach int64, shift int) {
	const widest = 2 * highestPrice
	s.band = min(max(reach, leastReach), widest>>shift) * bandPerReach << shift
}

// sortHalves brings a node's near halves to the front, and notes which neighbours they lead to.
func (s *shard) sortHalves(v int32) {
	n, price := &s.nodes[v], s.price
	near, far := n.first, int64(closed)
	for at := n.first; at < n.end; at++ {
		h := &s.halves[at]
		// A half with no room matters if its twin does.
		reduced := h.cost - price[v] + price[h.to]
		if h.room == 0 {
			reduced = -reduced
		}
		if reduced > s.band {
			far = min(far, h.neededPrice(price))
			continue
		}
		if h.to >= s.own {
			s.linkOf(h.to).isNear = true
		}
		if at != near {
			s.swap(at, near)
		}
		near++
	}
	n.current, n.near, n.far = n.first, near, far
	copies := s.copiesOf(v)
	for i := range copies {
		l := &s.links[copies[i].link]
		copies[i].isNear, l.isNear = l.isNear, false
	}
	s.work += int(n.end - n.first)
}

// swap exchanges two halves of one node.
func (g *graph) swap(i, j int32) {
	g.halves[i], g.halves[j] = g.halves[j], g.halves[i]
	g.arcOf[i], g.arcOf[j] = g.arcOf[j], g.arcOf[i]
	for _, at := range [2]int32{i, j} {
		if h := &g.halves[at]; h.to < g.own {
			g.halves[h.twin].twin = at
		} else {
			g.cut[h.twin].half = at
		}
	}
}

func (g *graph) nearHalves(v int32) []half { return g.halves[g.nodes[v].first:g.nodes[v].near] }
