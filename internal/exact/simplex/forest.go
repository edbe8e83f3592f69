package simplex

import (
	"math"
	"slices"
)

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
