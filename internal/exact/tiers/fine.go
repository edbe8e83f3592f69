package tiers

import (
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// Fine is the choice among the optima of a coarse network.
type Fine struct {
	Network *network.Network
	// Offset is what a flow costs in the whole network, less what it costs in this one.
	Offset float64

	split  *Split
	coarse *network.Result
	arcs   []int32 // their numbers in the whole network
}

// Fine takes the coarse network's result. It returns nil if that is no optimum, or the fine one would still have huge costs.
func (s *Split) Fine(coarse *network.Result) *Fine {
	price, fits := coarse.Prices.Units(0)
	if coarse.Status != network.StatusOptimal || !fits {
		return nil
	}
	n := s.network
	f := &Fine{split: s, coarse: coarse, Offset: coarse.Objective.Mul(s.Unit).Float64()}
	f.Network = &network.Network{}
	for v := range n.Nodes() {
		f.Network.Supply.Append(n.Supply.At(v))
	}
	for a, tail := range n.Tail {
		switch isFree := s.whole[a] == price[tail]-price[n.Head[a]]; {
		case !isFree:
			f.hold(a)
		case s.isUneven(a):
			return nil
		default:
			f.arcs = append(f.arcs, int32(a))
		}
	}
	f.takeArcs()
	return f
}

// hold moves the coarse flow of an arc into the supplies.
func (f *Fine) hold(a int) {
	flow := f.coarse.Flows.At(a)
	if flow.Sign() == 0 {
		return
	}
	n, supply := f.split.network, &f.Network.Supply
	tail, head := int(n.Tail[a]), int(n.Head[a])
	supply.Set(tail, supply.At(tail).Sub(flow))
	supply.Set(head, supply.At(head).Add(flow))
	f.Offset += network.NewDecimal(f.split.remainder(a), n.Cost.Scale()).Mul(flow).Float64()
}

func (f *Fine) takeArcs() {
	n, fine := f.split.network, f.Network
	cost := make([]int64, len(f.arcs))
	for i, a := range f.arcs {
		cost[i] = f.split.remainder(int(a))
	}
	fine.Cost = network.Ints(cost, n.Cost.Scale())
	fine.Tail, fine.Head = memory.Pick(n.Tail, f.arcs), memory.Pick(n.Head, f.arcs)
	fine.Lower, fine.Upper = pickNumbers(&n.Lower, f.arcs), pickNumbers(&n.Upper, f.arcs)
	if n.Uncapacitated != nil {
		fine.Uncapacitated = memory.Pick(n.Uncapacitated, f.arcs)
	}
}

func pickNumbers(v *network.Vector, indices []int32) (picked network.Vector) {
	if v.AllZero() {
		return network.Zeros(len(indices))
	}
	scale := v.Scale()
	if units, fit := v.Units(scale); fit {
		return network.Ints(memory.Pick(units, indices), scale)
	}
	for _, i := range indices {
		picked.Append(v.At(int(i)))
	}
	return picked
}

// Lift turns an optimum of the fine network into a feasible flow of the whole, with the prices that may prove it optimal.
// It uses up the coarse optimum.
func (f *Fine) Lift(fine *network.Result) *network.Result {
	r := &network.Result{Status: network.StatusOptimal, Exact: true, Flows: f.coarse.Flows}
	for i, a := range f.arcs {
		r.Flows.Set(int(a), fine.Flows.At(i))
	}
	for v := range fine.Prices.Len() {
		r.Prices.Append(f.coarse.Prices.At(v).Mul(f.split.Unit).Add(fine.Prices.At(v)))
	}
	r.Objective = new(f.split.network.Cost.Dot(&r.Flows))
	return r
}
