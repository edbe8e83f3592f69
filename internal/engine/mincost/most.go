package mincost

import (
	"context"
	"slices"

	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/maxflow"
	"github.com/flowd-engine/flowd/network"
)

// solveMost routes as much as can be routed, at least cost, in a network with no lower bounds.
// A maximum flow first finds the bottleneck. The penalty on what is not routed, which dwarfs the
// costs and slows every method, is then not needed.
func solveMost(ctx context.Context, j *job.Job, b balanced) (*network.Result, error) {
	widest := maxflow.Solve(b.asMaximumFlow(), maxflow.Start{}, func(intflow.Progress, func() (_, _ network.Vector)) bool {
		return ctx.Err() == nil
	})
	j.Ran.Augmentations += widest.Augmentations
	if widest.Status == network.StatusLimit {
		return nil, ctx.Err()
	}
	if j.Auto() {
		j.Ran.Choice = "A maximum flow found how much can be routed."
	}
	return SolveForm(ctx, j, newBottleneck(b, &widest.Prices))
}

// asMaximumFlow turns the extra node's arcs round: they feed the supplies from it, and drain the demands to one more node.
func (b balanced) asMaximumFlow() *network.Network {
	n, source := b.network, int32(b.problem.Nodes())
	widest := &network.Network{
		Kind: network.MaxFlow, Source: int(source), Sink: int(source + 1), Supply: network.Zeros(n.Nodes() + 1),
		Tail: slices.Clone(n.Tail), Head: slices.Clone(n.Head),
		Lower: n.Lower, Upper: n.Upper, Cost: network.Zeros(n.Arcs()), Uncapacitated: n.Uncapacitated,
	}
	for a := b.problem.Arcs(); a < n.Arcs(); a++ {
		if n.Head[a] == source {
			widest.Tail[a], widest.Head[a] = source, n.Tail[a]
		} else {
			widest.Tail[a], widest.Head[a] = n.Head[a], source+1
		}
	}
	return widest
}

// bottleneck is the [Form] of a network under the balance "most", given a minimum cut. A flow is a
// largest one just if it fills each arc that crosses the cut and leaves empty each that crosses back.
// So this is the balanced network with those flows fixed, and no penalty.
type bottleneck struct {
	balanced
	fixed *network.Network
	// side is 1 for a node behind the cut, which has supply to spare, and 0 for a node beyond it.
	side *network.Vector
}

func newBottleneck(b balanced, side *network.Vector) bottleneck {
	fixed, extra := &network.Network{Supply: b.network.Supply, Names: b.network.Names}, b.problem.Nodes()
	behind := func(v int) bool { return side.At(v).Sign() > 0 }
	for a := range b.network.Arcs() {
		arc := b.network.Arc(a)
		empty := false
		switch {
		case arc.Head == extra:
			arc.Cost, empty = network.Decimal{}, !behind(arc.Tail)
		case arc.Tail == extra:
			arc.Cost, empty = network.Decimal{}, behind(arc.Head)
		case behind(arc.Tail) && !behind(arc.Head):
			arc.Lower = arc.Upper
		default:
			empty = behind(arc.Head) && !behind(arc.Tail)
		}
		if empty {
			arc.Upper, arc.Uncapacitated = network.Decimal{}, false
		}
		fixed.AddArc(arc)
	}
	return bottleneck{balanced: b, fixed: fixed, side: side}
}

func (b bottleneck) Network() *network.Network { return b.fixed }

func (b bottleneck) Restore(r *network.Result) {
	if r.Status == network.StatusOptimal {
		b.putBackPenalty(r)
	}
	b.balanced.Restore(r)
}

// putBackPenalty makes an optimum's prices those of the balanced network. It moves the two sides
// apart by a penalty that is large enough to give each fixed arc the reduced cost that its flow needs.
func (b bottleneck) putBackPenalty(r *network.Result) {
	var penalty, zero network.Decimal
	for a, tail := range b.fixed.Tail {
		reduced := b.fixed.Cost.At(a).Sub(r.Prices.At(int(tail))).Add(r.Prices.At(int(b.fixed.Head[a])))
		penalty = slices.MaxFunc([]network.Decimal{penalty, reduced, zero.Sub(reduced)}, network.Decimal.Cmp)
	}
	for a := b.problem.Arcs(); a < b.network.Arcs(); a++ {
		b.network.Cost.Set(a, penalty)
	}
	for v := range b.problem.Nodes() {
		if b.side.At(v).Sign() > 0 {
			r.Prices.Set(v, r.Prices.At(v).Add(penalty))
		} else {
			r.Prices.Set(v, r.Prices.At(v).Sub(penalty))
		}
	}
}
