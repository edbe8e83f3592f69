package presolve

import (
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
)

// kept is the part of a step that every reduction has: the nodes and arcs that stay, under new numbers.
type kept struct {
	whole, instance *intflow.Instance
	// nodes and arcs have the old number of each. The instance may have more arcs, after these.
	nodes, arcs []int32
	// place has the new number of each node that stays.
	place []int32
	// full lists the arcs that are left out at their capacity.
	// The others that are left out carry nothing, unless the step says so.
	full []int32
}

// keep starts an instance with the nodes that are not gone, and room for so many arcs.
func keep(whole *intflow.Instance, gone []bool, supply []int64, arcs int) kept {
	k := kept{whole: whole, place: make([]int32, whole.Nodes()), arcs: memory.Make[int32](arcs)[:0]}
	for v := range k.place {
		if !gone[v] {
			k.place[v], k.nodes = int32(len(k.nodes)), memory.Append(k.nodes, int32(v))
		}
	}
	k.instance = &intflow.Instance{
		Supply: memory.Pick(supply, k.nodes), Tail: memory.Make[int32](arcs)[:0], Head: memory.Make[int32](arcs)[:0],
		Cost: memory.Make[int64](arcs)[:0], Capacity: memory.Make[int64](arcs)[:0],
	}
	return k
}

// keepArc adds an old arc, between two nodes that stay, unless no price can bear on it.
func (k *kept) keepArc(a int, tail, head int32, cost int64) {
	switch capacity := k.whole.Capacity[a]; {
	case capacity == 0 || tail == head && cost >= 0:
	case tail == head && capacity < intflow.Unlimited:
		k.full = append(k.full, int32(a))
	default:
		k.arcs = append(k.arcs, int32(a))
		k.addArc(tail, head, cost, capacity)
	}
}

func (k *kept) addArc(tail, head int32, cost, capacity int64) {
	p := k.instance
	p.Tail, p.Head = append(p.Tail, k.place[tail]), append(p.Head, k.place[head])
	p.Cost, p.Capacity = append(p.Cost, cost), append(p.Capacity, capacity)
	p.MaxCost = max(p.MaxCost, cost, -cost)
}

func (k *kept) left() *intflow.Instance { return k.instance }

func (k *kept) forward(flow, price []int64) (_, _ []int64) {
	return memory.Pick(flow, k.arcs), memory.Pick(price, k.nodes)
}

func (k *kept) back(flow, price []int64) (_, _ []int64) {
	flow = scatter(flow, k.arcs, k.whole.Arcs())
	for _, a := range k.full {
		flow[a] = k.whole.Capacity[a]
	}
	return flow, scatter(price, k.nodes, k.whole.Nodes())
}

func (k *kept) backCut(inside []bool) []bool { return scatter(inside, k.nodes, k.whole.Nodes()) }

func (k *kept) backArc(a int32) []int32 { return []int32{k.arcs[a]} }

// scatter is the inverse of [memory.Pick].
func scatter[T any](values []T, indices []int32, length int) []T {
	all := memory.Make[T](length)
	for i, index := range indices {
		all[index] = values[i]
	}
	return all
}
