package simplex

import "slices"

// newSolver builds the first basis from a guess, which it uses up. A penalty of
// zero asks for one that suits the guess.
func newSolver(p *instance, g *guess, penalty int64, m *meter) *solver {
	s := &solver{instance: p, basis: newBasis(len(p.supply) + 1), listed: make([]bool, len(p.tail)), meter: m, penalty: penalty}
	if g == nil {
		if g, s.penalty, s.reach = p.coldGuess(), p.lastPenalty(), unlimited; len(g.used) > 0 {
			s.penalty = p.maxCost/3 + 1 // most of the surpluses that it makes cancel nearby
		}
	} else if s.reach = p.nearReach(g.price); penalty == 0 {
		s.penalty = min(s.reach/20+1, p.lastPenalty())
	}
	surplus := slices.Clone(p.supply)
	for _, u := range g.used {
		surplus[p.tail[u.arc]] -= u.flow
		surplus[p.head[u.arc]] += u.flow
	}
	f := p.forest(g.used)
	p.balance(&f, g.used, surplus)
	place := s.arrange(&f)
	s.listUsed(&f, g.used, place)
	s.hang(surplus, g.price)
	return s
}

// coldGuess has zero prices, and fills the arcs of negative cost where it can.
func (p *instance) coldGuess() *guess {
	g := &guess{price: make([]int64, len(p.supply))}
	for a, cost := range p.cost {
		if cost < 0 && p.room[a] > 0 && p.room[a] < unlimited {
			g.used = append(g.used, usedArc{arc: int32(a), flow: p.room[a]})
		}
	}
	return g
}

// hang joins the forest's roots to the root, and sets the prices.
func (s *solver) hang(surplus, price []int64) {
	for v := int32(root + 1); int(v) < len(s.nodes); v++ {
		parent, slot, node := s.nodes[v].parent, s.slot[v], s.node[v]
		switch left := surplus[node]; {
		case parent != root && s.list.from[slot] == v:
			s.price[v] = s.price[parent] + s.list.cost[slot]
		case parent != root:
			s.price[v] = s.price[parent] - s.list.cost[slot]
		case left >= 0:
			s.slot[v], s.edges[v], s.price[v] = artificial, edge{up: unlimited - left, down: left}, price[node]+s.penalty
		default:
			s.slot[v], s.edges[v], s.price[v] = artificial, edge{up: -left, down: unlimited + left}, price[node]-s.penalty
		}
	}
}

// listUsed lists the used arcs, and gives the tree those of the forest.
func (s *solver) listUsed(f *forest, used []usedArc, place []int32) {
	s.list.reserve(2 * len(used))
	for i, u := range used {
		tail, head, cost, room := s.tail[u.arc], s.head[u.arc], s.cost[u.arc], s.room[u.arc]
		child := tail
		if f.parent[tail] == none || f.via[tail] != int32(i) {
			child = head
		}
		s.listed[u.arc] = true
		if f.parent[child] != none && f.via[child] == int32(i) {
			s.slot[place[child]] = s.list.add(u.arc, place[tail], place[head], cost, room)
			s.edges[place[child]] = s.edge(child, u)
			continue
		}
		if u.flow < room {
			s.list.add(u.arc, place[tail], place[head], cost, room-u.flow)
		}
		if u.flow > 0 {
			s.list.add(^u.arc, place[head], place[tail], -cost, u.flow)
		}
	}
}

// arrange gives the tree the shape of a forest, and returns each node's position.
func (s *solver) arrange(f *forest) (place []int32) {
	place, size := make([]int32, len(f.order)), make([]int32, len(f.order))
	for _, node := range slices.Backward(f.order) {
		if size[node]++; f.parent[node] != none {
			size[f.parent[node]] += size[node]
		}
	}
	s.nodes[root] = branch{none, 1}
	for _, node := range f.order {
		parent := int32(root)
		if f.parent[node] != none {
			parent = place[f.parent[node]]
		}
		v := parent + s.nodes[parent].size
		s.nodes[parent].size += size[node]
		place[node], s.nodes[v], s.node[v] = v, branch{parent, 1}, node
	}
	s.straighten()
	return place
}
