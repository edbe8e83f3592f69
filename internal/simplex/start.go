package simplex

import (
	"math"
	"slices"
)

// start builds the first basis. It returns the first box, and the reduced cost
// below which arcs are listed.
func (s *solver) start(g *guess) (centre []int64, width, reach int64) {
	if g == nil {
		g, width, reach = &guess{price: make([]int64, len(s.supply))}, s.longestPath(), unlimited
		if ColdWidth > 0 {
			width = min(width, max(1, int64(ColdWidth*float64(s.maxCost))))
		}
	} else {
		reach = s.reach(g.price)
		width = min(max(int64(float64(reach)*Width), 1), s.longestPath())
	}
	if width == s.longestPath() {
		g.price = make([]int64, len(s.supply))
	}
	surplus := slices.Clone(s.supply)
	for _, u := range g.used {
		surplus[s.tail[u.arc]] -= u.flow
		surplus[s.head[u.arc]] += u.flow
	}
	f := s.forest(g.used)
	s.balance(&f, g.used, surplus)
	s.plant(&f, g.used, surplus)
	return g.price, width, reach
}

// reach estimates, from a sample, the reduced cost below which lie a few arcs a node.
func (p *instance) reach(price []int64) int64 {
	const samples = 4096
	var reduced []int64
	for i := range min(samples, len(p.tail)) {
		a := uint64(i) * 2654435761 % uint64(len(p.tail))
		if r := p.cost[a] - price[p.tail[a]] + price[p.head[a]]; r > 0 {
			reduced = append(reduced, r)
		}
	}
	if len(reduced) == 0 {
		return max(p.maxCost, 1)
	}
	slices.Sort(reduced)
	share := min(Near*float64(len(p.supply))/float64(len(p.tail)), 0.5)
	return reduced[int(share*float64(len(reduced)))] + 1
}

// forest is a rooted forest on an instance's nodes.
type forest struct {
	order  []int32 // parents before children
	parent []int32 // or none
	via    []int32 // the used arc that leads there
}

// forest spans the arcs that are furthest from their bounds, by Kruskal's method.
func (p *instance) forest(used []usedArc) forest {
	n := len(p.supply)
	set := make([]int32, n)
	for v := range set {
		set[v] = int32(v)
	}
	find := func(v int32) int32 {
		for ; set[v] != v; v = set[v] {
			set[v] = set[set[v]]
		}
		return v
	}
	// A node's neighbours and arcs are kept as exclusive ors, which leave the last
	// of each once the others are peeled off.
	f, degree := forest{order: make([]int32, n), parent: make([]int32, n), via: make([]int32, n)}, make([]int32, n)
	toggle := func(v, other, via, count int32) {
		f.parent[v], f.via[v], degree[v] = f.parent[v]^other, f.via[v]^via, degree[v]+count
	}
	for _, i := range freestFirst(used) {
		tail, head := p.tail[used[i].arc], p.head[used[i].arc]
		if a, b := find(tail), find(head); a != b {
			set[max(a, b)] = min(a, b)
			toggle(tail, head, i, 1)
			toggle(head, tail, i, 1)
		}
	}
	unplaced := n
	for first := range int32(n) {
		for v := first; v <= first && degree[v] <= 1 && degree[v] >= 0; {
			unplaced--
			f.order[unplaced] = v
			if degree[v] == 0 {
				f.parent[v], degree[v] = none, -1
				break
			}
			degree[v] = -1
			toggle(f.parent[v], v, f.via[v], -1)
			v = f.parent[v]
		}
	}
	return f
}

// freestFirst orders the used arcs that are between their bounds, roughly.
func freestFirst(used []usedArc) []int32 {
	const buckets = 1 << 10 // the exponent and two more bits
	bucket := func(u usedArc) uint32 { return buckets - 1 - math.Float32bits(u.free)>>21 }
	var at [buckets + 1]int
	for _, u := range used {
		if u.free > 0 {
			at[bucket(u)+1]++
		}
	}
	for b := range buckets {
		at[b+1] += at[b]
	}
	order := make([]int32, at[buckets])
	for i, u := range used {
		if u.free > 0 {
			order[at[bucket(u)]] = int32(i)
			at[bucket(u)]++
		}
	}
	return order
}

// balance passes each node's surplus to its parent. Where the arc cannot take it
// all and have room left upwards, the node keeps the rest and becomes a root.
func (p *instance) balance(f *forest, used []usedArc, surplus []int64) {
	for _, v := range slices.Backward(f.order) {
		if f.parent[v] == none {
			continue
		}
		u := &used[f.via[v]]
		e, upwards := p.edge(v, *u), int64(1)
		if p.tail[u.arc] != v {
			upwards = -1
		}
		passed := min(max(surplus[v], -e.down), e.up)
		u.flow += upwards * passed
		surplus[v] -= passed
		surplus[f.parent[v]] += passed
		if passed == e.up || surplus[v] != 0 {
			f.parent[v] = none
		}
	}
}

// edge returns a used arc as its end v sees it.
func (p *instance) edge(v int32, u usedArc) edge {
	if p.tail[u.arc] == v {
		return edge{up: p.room[u.arc] - u.flow, down: u.flow}
	}
	return edge{up: u.flow, down: p.room[u.arc] - u.flow}
}

// plant hangs a balanced forest from the root, and lists the used arcs.
func (s *solver) plant(f *forest, used []usedArc, surplus []int64) {
	place := s.arrange(f)
	for node, v := range place {
		s.list.add(int32(len(s.tail)), v, root, 0, unlimited)
		s.list.add(int32(len(s.tail)), root, v, 0, unlimited)
		if left := surplus[node]; left >= 0 {
			s.slot[v], s.edges[v] = toRoot(int32(node)), edge{up: unlimited - left, down: left}
		} else {
			s.slot[v], s.edges[v] = fromRoot(int32(node)), edge{up: -left, down: unlimited + left}
		}
	}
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
