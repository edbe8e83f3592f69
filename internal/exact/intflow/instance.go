// Package intflow is what the exact flow solvers share: a minimum-cost flow problem
// in int64, the one shape that a solver has, and a way to run one in turns.
//
// An arc's reduced cost is cost − price[tail] + price[head]. A node's surplus is its
// supply plus its inflow less its outflow.
package intflow

import (
	"iter"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
)

// These limits leave a solver enough bits that it need not test for overflow.
const (
	// Unlimited is the capacity of an arc with no upper bound. Flows stay below
	// FlowLimit, so more than half of it is always left.
	Unlimited = 1 << 62
	// FlowLimit bounds the sum of an instance's supplies, demands and finite capacities.
	FlowLimit = 1 << 59
	// PriceLimit bounds the cost of a path. Prices and reduced costs may be a few times that.
	PriceLimit = 1 << 58
)

// Instance is a minimum-cost network within the limits above. It has no lower bounds,
// and its supplies sum to zero. Solvers only read it, so several may share one.
type Instance struct {
	Supply         []int64
	Tail, Head     []int32
	Cost, Capacity []int64
	// MaxCost is at least the magnitude of each cost.
	MaxCost int64
}

// Nodes returns the number of nodes.
func (p *Instance) Nodes() int { return len(p.Supply) }

// Arcs returns the number of arcs.
func (p *Instance) Arcs() int { return len(p.Tail) }

// LongestPath returns more than the cost of any path.
func (p *Instance) LongestPath() int64 { return int64(p.Nodes()+1) * max(p.MaxCost, 1) }

// FlowBound returns more than any arc need carry at an optimum. It is also small enough that
// the flows cannot overflow if each arc with a larger capacity carries a few times as much.
// Where that second limit binds, an optimum may need more.
func (p *Instance) FlowBound() int64 { return min(p.MostFlow(), FlowLimit/int64(4*p.Arcs()+1)) + 1 }

// MostFlow returns the most that any arc need carry at an optimum.
func (p *Instance) MostFlow() int64 {
	var t Totals
	for _, supply := range p.Supply {
		t.AddNode(supply)
	}
	for a, capacity := range p.Capacity {
		t.AddArc(p.Cost[a], capacity)
	}
	return t.MostFlow()
}

// Totals finds [Instance.MostFlow] a node and an arc at a time. Its sums stop growing once they are past [FlowLimit].
type Totals struct {
	supplies, gainful, finite int64
	gainsWithoutLimit         bool
}

// AddNode takes a supply of at most [Unlimited].
func (t *Totals) AddNode(supply int64) { t.supplies = min(t.supplies+max(supply, 0), 2*FlowLimit) }

// AddArc takes a capacity of at most [Unlimited]. Only the sign of the cost matters.
func (t *Totals) AddArc(cost, capacity int64) {
	if capacity == Unlimited {
		t.gainsWithoutLimit = t.gainsWithoutLimit || cost < 0
		return
	}
	t.finite = min(t.finite+capacity, 2*FlowLimit)
	t.gainful = min(t.gainful+capacity&(cost>>63), 2*FlowLimit)
}

// MostFlow counts the supplies and the cycles. A cycle is worth its flow only if
// an arc of it has a negative cost, and another or the same one limits it.
func (t *Totals) MostFlow() int64 {
	if t.gainsWithoutLimit {
		return t.supplies + t.finite
	}
	return t.supplies + t.gainful
}

// ReducedCost returns the reduced cost of arc a.
func (p *Instance) ReducedCost(a int, price []int64) int64 {
	return p.Cost[a] - price[p.Tail[a]] + price[p.Head[a]]
}

// Slack reports whether an arc has complementary slackness: no change in its flow would lower the cost.
func Slack(reducedCost, flow, capacity int64) bool {
	return (reducedCost >= 0 || flow == capacity) && (reducedCost <= 0 || flow == 0)
}

// Proves reports whether every arc has complementary slackness, which makes a feasible flow optimal.
func (p *Instance) Proves(flow, price []int64) bool {
	for a, x := range flow {
		if !Slack(p.ReducedCost(a, price), x, p.Capacity[a]) {
			return false
		}
	}
	return true
}

// Surpluses returns each node's surplus under some flows.
func (p *Instance) Surpluses(flow []int64) []int64 {
	surplus := slices.Clone(p.Supply)
	for a, x := range flow {
		if x != 0 {
			surplus[p.Tail[a]] -= x
			surplus[p.Head[a]] += x
		}
	}
	return surplus
}

// WithoutCosts returns the instance of finding any feasible flow.
func (p *Instance) WithoutCosts() *Instance {
	return &Instance{Supply: p.Supply, Tail: p.Tail, Head: p.Head, Capacity: p.Capacity, Cost: memory.Make[int64](p.Arcs())}
}

// Turned returns the instance with every arc turned round. It has the same optimal flows, at opposite prices.
func (p *Instance) Turned() *Instance {
	turned := *p
	turned.Supply, turned.Tail, turned.Head = Negated(p.Supply), p.Head, p.Tail
	return &turned
}

// Negated returns a copy with each sign changed.
func Negated(values []int64) []int64 {
	negated := make([]int64, len(values))
	for i, x := range values {
		negated[i] = -x
	}
	return negated
}

// FromZero returns some prices shifted so that the least is zero.
func FromZero(price []int64) []int64 {
	if len(price) == 0 {
		return price
	}
	least := slices.Min(price)
	shifted := make([]int64, len(price))
	for v := range price {
		shifted[v] = price[v] - least
	}
	return shifted
}

// SampleArcs yields up to 2,048 arcs spread over the instance, the same on every run.
func (p *Instance) SampleArcs(yield func(a int) bool) { Sample(p.Arcs(), 2048)(yield) }

// Sample yields so many of the indices below n, or all if they are fewer. It takes one from each equal stretch,
// at a place that varies, so that neither the order of a file nor a period in it misleads.
func Sample(n, count int) iter.Seq[int] {
	const golden = 0x9e3779b9
	return func(yield func(int) bool) {
		count := min(count, n)
		for i := range count {
			from, to := i*n/count, (i+1)*n/count
			jitter := uint64(uint32(i)*golden) * uint64(to-from) >> 32
			if !yield(from + int(jitter)) {
				return
			}
		}
	}
}

// Round returns the integer from low to high that is nearest to x, or zero if x is NaN.
func Round(x float64, low, high int64) int64 {
	if math.IsNaN(x) {
		return 0
	}
	x = math.Round(min(max(x, float64(low)), float64(high)))
	return min(max(int64(x), low), high) // the bounds themselves may have been rounded outwards
}
