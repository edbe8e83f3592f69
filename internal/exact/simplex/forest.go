package simplex

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// forest is a rooted forest on an instance's nodes.
type forest struct {
	order  []int32 // parents before children
	parent []int32 // or none
	via    []int32 // the used arc that leads there
}

// spanningForest spans the arcs that are furthest from their bounds, by Kruskal's method.
func spanningForest(p *intflow.Instance, used []intflow.UsedArc) forest {
	n := p.Nodes()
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
	f := forest{order: make([]int32, n), parent: make([]int32, n), via: make([]int32, n)}
	degree := make([]int32, n)
	toggle := func(v, other, via, count int32) {
		f.parent[v] ^= other
		f.via[v] ^= via
		degree[v] += count
	}
	for _, i := range bySlack(used) {
		tail, head := p.Tail[used[i].Arc], p.Head[used[i].Arc]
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

// bySlack orders the used arcs that are between their bounds, those with most slack roughly first.
func bySlack(used []intflow.UsedArc) []int32 {
	const buckets = 1 << 10 // the exponent and two more bits
	bucket := func(u intflow.UsedArc) uint32 { return buckets - 1 - math.Float32bits(u.Slack)>>21 }
	var at [buckets + 1]int
	for _, u := range used {
		if u.Slack > 0 {
			at[bucket(u)+1]++
		}
	}
	for b := range buckets {
		at[b+1] += at[b]
	}
	order := make([]int32, at[buckets])
	for i, u := range used {
		if u.Slack > 0 {
			order[at[bucket(u)]] = int32(i)
			at[bucket(u)]++
		}
	}
	return order
}

// balance passes each node's surplus to its parent. Where the arc cannot take it
// all and have room left upwards, the node keeps the rest and becomes a root.
func (f *forest) balance(p *intflow.Instance, used []intflow.UsedArc, surplus []int64) {
	for _, v := range slices.Backward(f.order) {
		if f.parent[v] == none {
			continue
		}
		u := &used[f.via[v]]
		e, upwards := edgeFrom(p, v, *u), int64(1)
		if p.Tail[u.Arc] != v {
			upwards = -1
		}
		passed := min(max(surplus[v], -e.down), e.up)
		u.Flow += upwards * passed
		surplus[v] -= passed
		surplus[f.parent[v]] += passed
		if passed == e.up || surplus[v] != 0 {
			f.parent[v] = none
		}
	}
}

// edgeFrom returns a used arc as its end v sees it.
func edgeFrom(p *intflow.Instance, v int32, u intflow.UsedArc) edge {
	if p.Tail[u.Arc] == v {
		return edge{up: p.Capacity[u.Arc] - u.Flow, down: u.Flow}
	}
	return edge{up: u.Flow, down: p.Capacity[u.Arc] - u.Flow}
}
