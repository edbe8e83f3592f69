package simplex

import (
	"math"
	"math/big"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// wide is a network whose numbers do not fit an instance. It is solved in rounds,
// each an instance that holds the leading digits of what is still wrong: flows
// in an outer loop, and prices in an inner one.
//
// Supplies become arcs from an extra node, so that rounding a bound outwards can
// only relax the problem. Then a round's cut holds for the network too. Costs
// are rounded up, so that its negative cycle does.
type wide struct {
	scales     scales
	arcs       int // the network's own, which come first
	nodes      int // the network's own, and so the index of the extra one
	tail, head []int32
	// lower and upper count from flow, and reduced is the reduced cost at price.
	lower, upper, reduced []big.Int
	uncapacitated         []bool
	flow, price           []big.Int
}

func widened(n *network.Network) *wide {
	w := &wide{scales: scalesOf(n), arcs: n.Arcs(), nodes: n.Nodes(), tail: slices.Clone(n.Tail), head: slices.Clone(n.Head)}
	w.lower, w.upper = n.Lower.BigUnits(w.scales.flow), n.Upper.BigUnits(w.scales.flow)
	for v, supply := range n.Supply.BigUnits(w.scales.flow) {
		if supply.Sign() != 0 {
			w.tail, w.head = append(w.tail, int32(w.nodes)), append(w.head, int32(v))
			w.lower, w.upper = append(w.lower, supply), append(w.upper, *new(big.Int).Set(&supply))
		}
	}
	w.reduced = append(n.Cost.BigUnits(w.scales.cost), make([]big.Int, len(w.tail)-w.arcs)...)
	w.flow, w.price = make([]big.Int, len(w.tail)), make([]big.Int, w.nodes+1)
	w.uncapacitated = make([]bool, len(w.tail))
	copy(w.uncapacitated, n.Uncapacitated)
	return w
}

func (w *wide) vectors() (flows, prices network.Vector) {
	return network.BigInts(w.flow[:w.arcs], w.scales.flow), network.BigInts(w.price[:w.nodes], w.scales.cost)
}

func (w *wide) solve(start *Start, m *meter, watch Watch) *network.Result {
	m.proceed = func(point) bool { return watch(m.pivots, w.vectors) }
	var cycle []int32
	for reach := w.widestBound(); ; {
		p, lower, shift := w.roundBounds(reach)
		a := w.solveCosts(p, start, shift, m)
		switch start = nil; a.status {
		case network.StatusOptimal:
		case network.StatusUnbounded:
			// Whether there is any flow remains to be seen, and costs play no part in that.
			cycle, w.reduced, reach = a.cycle, make([]big.Int, len(w.tail)), w.widestBound()
			continue
		case network.StatusInfeasible:
			a.cut = w.withoutExtraNode(a.cut)
			fallthrough
		default:
			return a.verdict()
		}
		// Mending a broken bound moves no flow by more than it is broken, so the
		// bounds beyond their sum play no part in the next round.
		reach = w.addFlows(a.flow, lower, shift)
		if shift == 0 {
			break
		}
	}
	if cycle != nil {
		return (&answer{status: network.StatusUnbounded, cycle: cycle}).verdict()
	}
	r := &network.Result{Status: network.StatusOptimal}
	r.Flows, r.Prices = w.vectors()
	return r
}

func (w *wide) widestBound() *big.Int { return widest(widest(new(big.Int), w.lower), w.upper) }

// widest raises most to the largest magnitude among values.
func widest(most *big.Int, values []big.Int) *big.Int {
	for i := range values {
		if values[i].CmpAbs(most) > 0 {
			most.Abs(&values[i])
		}
	}
	return most
}

// digits takes the leading digits of numbers, after clamping them to ±reach.
type digits struct {
	reach   *big.Int
	shift   uint
	scratch big.Int
}

// leadingDigits drops as few bits as keep every number below limit.
func leadingDigits(reach *big.Int, limit int) *digits {
	return &digits{reach: reach, shift: uint(max(0, reach.BitLen()+2-big.NewInt(int64(limit)).BitLen()))}
}

// floor returns x·sign rounded down.
func (d *digits) floor(x *big.Int, sign int) int64 {
	negative := x.Sign()*sign < 0
	if x.CmpAbs(d.reach) > 0 {
		x = d.reach
	}
	if d.scratch.Abs(x); negative {
		d.scratch.Neg(&d.scratch)
	}
	return d.scratch.Rsh(&d.scratch, d.shift).Int64()
}

func (d *digits) down(x *big.Int) int64 { return d.floor(x, 1) }
func (d *digits) up(x *big.Int) int64   { return -d.floor(x, -1) }

// roundBounds returns an instance without costs, and the lower bounds that its
// flows count from. Both are in units of 2^shift.
func (w *wide) roundBounds(reach *big.Int) (p *instance, lower []int64, shift uint) {
	arcs := len(w.tail)
	p = &instance{supply: make([]int64, w.nodes+1), tail: w.tail, head: w.head, room: make([]int64, arcs)}
	lower = make([]int64, arcs)
	d := leadingDigits(reach, flowLimit/(4*arcs+1))
	for a := range arcs {
		lower[a], p.room[a] = d.down(&w.lower[a]), unlimited
		if !w.uncapacitated[a] {
			p.room[a] = d.up(&w.upper[a]) - lower[a]
		}
		p.supply[w.tail[a]] -= lower[a]
		p.supply[w.head[a]] += lower[a]
	}
	return p, lower, d.shift
}

// addFlows takes in a round's flows, and returns more than the sum by which they
// break the bounds.
func (w *wide) addFlows(flow, lower []int64, shift uint) *big.Int {
	change, broken := new(big.Int), big.NewInt(1)
	for a := range w.flow {
		change.Lsh(change.SetInt64(flow[a]+lower[a]), shift)
		w.flow[a].Add(&w.flow[a], change)
		if w.lower[a].Sub(&w.lower[a], change).Sign() > 0 {
			broken.Add(broken, &w.lower[a])
		}
		if !w.uncapacitated[a] && w.upper[a].Sub(&w.upper[a], change).Sign() < 0 {
			broken.Sub(broken, &w.upper[a])
		}
	}
	return broken
}

// solveCosts solves an instance's bounds with every digit of the costs.
func (w *wide) solveCosts(p *instance, start *Start, flowShift uint, m *meter) answer {
	p.cost = make([]int64, len(w.tail))
	var g *guess
	for reach := widest(new(big.Int), w.reduced); ; {
		d := leadingDigits(reach, priceLimit/(w.nodes+2))
		for a := range p.cost {
			p.cost[a] = d.up(&w.reduced[a])
		}
		if p.maxCost = d.up(reach); g == nil && start != nil {
			g = p.round(start, math.Ldexp(math.Pow10(w.scales.flow), -int(flowShift)), math.Ldexp(math.Pow10(w.scales.cost), -int(d.shift)))
		}
		a := solve(p, g, m)
		if a.status == network.StatusOptimal && !m.proceed(nil) {
			a.status = network.StatusLimit
		}
		if a.status != network.StatusOptimal {
			return a
		}
		worst := w.addPrices(p, &a, d.shift)
		if worst.Sign() == 0 {
			return a
		}
		// A cycle through an arc whose reduced cost is beyond this cannot be negative.
		reach, g = worst.Mul(worst, big.NewInt(2*int64(w.nodes+2))), p.resume(a.flow)
	}
}

// addPrices takes in a round's prices, and returns the worst violation of
// complementary slackness that is left.
func (w *wide) addPrices(p *instance, a *answer, shift uint) *big.Int {
	change, worst := new(big.Int), new(big.Int)
	for v, price := range a.price {
		w.price[v].Add(&w.price[v], change.Lsh(change.SetInt64(price), shift))
	}
	for arc, flow := range a.flow {
		r := &w.reduced[arc]
		r.Add(r, change.Lsh(change.SetInt64(a.price[w.head[arc]]-a.price[w.tail[arc]]), shift))
		if r.Sign() < 0 && flow < p.room[arc] || r.Sign() > 0 && flow > 0 {
			widest(worst, w.reduced[arc:arc+1])
		}
	}
	return worst
}

// resume returns the guess of some flows and zero prices.
func (p *instance) resume(flow []int64) *guess {
	g := &guess{price: make([]int64, len(p.supply))}
	for a, x := range flow {
		if x > 0 {
			g.used = append(g.used, usedArc{int32(a), x, float32(min(x, p.room[a]-x))})
		}
	}
	return g
}

// withoutExtraNode returns the side of a cut that is all the network's own.
func (w *wide) withoutExtraNode(cut []int32) (nodes []int32) {
	if cut[len(cut)-1] != int32(w.nodes) {
		return cut
	}
	for v := range int32(w.nodes) {
		if _, inside := slices.BinarySearch(cut, v); !inside {
			nodes = append(nodes, v)
		}
	}
	return nodes
}
