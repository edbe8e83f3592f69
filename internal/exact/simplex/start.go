package simplex

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// newSolver builds the first basis from a start, which it uses up. A penalty of
// zero asks for one that suits the start.
func newSolver(p *intflow.Instance, start *intflow.Start, penalty int64, m *intflow.Meter) *solver {
	s := &solver{Instance: p, basis: newBasis(p.Nodes() + 1), listed: make([]bool, p.Arcs()), meter: m, penalty: penalty}
	cold := start == nil
	if cold {
		start = coldStart(p)
	}
	surplus := slices.Clone(p.Supply)
	for _, u := range start.Used {
		surplus[p.Tail[u.Arc]] -= u.Flow
		surplus[p.Head[u.Arc]] += u.Flow
	}
	s.near = nearCost(p, start.Price)
	if penalty == 0 {
		s.penalty = min(s.near/firstPenaltyShare+1, lastPenalty(p))
	}
	s.growth = warmGrowth
	if cold {
		s.suitCold(surplus)
	}
	f := spanningForest(p, start.Used)
	f.balance(p, start.Used, surplus)
	place := s.arrange(&f)
	s.listUsed(&f, start.Used, place)
	s.hang(surplus, start.Price)
	return s
}

// suitCold sets the penalties and the candidates for a start that knows no prices.
//
// A dense network begins with each node's cheapest arcs. Its penalty grows gently, so that the prices stay good
// enough to select by. Where those arcs all tie, the prices have nothing to learn, and it begins at the last penalty.
//
// A sparse one lists every arc. If many of its nodes have a surplus, most flow has a short way to go,
// and a small penalty finds that first.
func (s *solver) suitCold(surplus []int64) {
	if dense := s.Arcs() > 2*candidatesPerNode*s.Nodes(); dense {
		s.penalty, s.growth = min(s.near, lastPenalty(s.Instance)), gentleGrowth
		if s.near <= tiedNear {
			s.penalty = lastPenalty(s.Instance)
		}
		return
	}
	s.near, s.growth = intflow.Unlimited, coldGrowth
	terminals := 0
	for _, left := range surplus {
		if left != 0 {
			terminals++
		}
	}
	if terminals*nodesPerTerminal < s.Nodes() {
		s.penalty = lastPenalty(s.Instance)
	}
}

// coldStart has zero prices, and fills the arcs of negative cost where it can.
func coldStart(p *intflow.Instance) *intflow.Start {
	start := &intflow.Start{Price: make([]int64, p.Nodes())}
	for a, cost := range p.Cost {
		if cost < 0 && p.Capacity[a] > 0 && p.Capacity[a] < intflow.Unlimited {
			start.Used = append(start.Used, intflow.UsedArc{Arc: int32(a), Flow: p.Capacity[a]})
		}
	}
	return start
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
			s.slot[v] = artificial
			s.edges[v] = edge{up: intflow.Unlimited - left, down: left}
			s.price[v] = price[node] + s.penalty
		default:
			s.slot[v] = artificial
			s.edges[v] = edge{up: -left, down: intflow.Unlimited + left}
			s.price[v] = price[node] - s.penalty
		}
	}
}

// listUsed lists the used arcs, and gives the tree those of the forest.
func (s *solver) listUsed(f *forest, used []intflow.UsedArc, place []int32) {
	s.list.reserve(2 * len(used))
	for i, u := range used {
		tail, head, cost, room := s.Tail[u.Arc], s.Head[u.Arc], s.Cost[u.Arc], s.Capacity[u.Arc]
		child := tail
		if f.parent[tail] == none || f.via[tail] != int32(i) {
			child = head
		}
		s.listed[u.Arc] = true
		if f.parent[child] != none && f.via[child] == int32(i) {
			s.slot[place[child]] = s.list.add(u.Arc, place[tail], place[head], cost, room)
			s.edges[place[child]] = edgeFrom(s.Instance, child, u)
			continue
		}
		if u.Flow < room {
			s.list.add(u.Arc, place[tail], place[head], cost, room-u.Flow)
		}
		if u.Flow > 0 {
			s.list.add(^u.Arc, place[head], place[tail], -cost, u.Flow)
		}
	}
}

// arrange gives the tree the shape of a forest, and returns each node's position.
func (s *solver) arrange(f *forest) (place []int32) {
	place, size := make([]int32, len(f.order)), make([]int32, len(f.order))
	for _, node := range slices.Backward(f.order) {
		size[node]++
		if f.parent[node] != none {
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
		place[node], s.node[v] = v, node
		s.nodes[v] = branch{parent, 1}
	}
	s.straighten()
	return place
}
