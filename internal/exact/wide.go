package exact

import (
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/maxflow"
	"github.com/flowd-engine/flowd/network"
)

// wide is a network whose numbers do not fit an instance. It is solved in rounds.
// Each round is an instance that holds the leading digits of what is still wrong.
// An outer loop refines the flows, and an inner loop the prices.
//
// Supplies become arcs from an extra node, so that rounding a bound outwards can
// only relax the problem. A cut found in any round then holds for the network too.
// Costs are rounded up, so that the same is true of a negative cycle.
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

// WideFootprint estimates the bytes that a network needs, beyond the usual, because its numbers do not fit an instance.
// One long number lengthens them all, since all flows share a scale, and so do all costs.
func WideFootprint(n *network.Network) int64 {
	if newNarrow(n) != nil {
		return 0
	}
	// An arc has four big integers and a second instance. Each digit is in a few of those, and in the result.
	const bytesPerArc, bytesPerDigit = 400, 2
	s := scalesOf(n)
	digits := s.flow + wholeDigits(&n.Supply, &n.Lower, &n.Upper) + s.cost + wholeDigits(&n.Cost)
	return int64(n.Nodes()+n.Arcs()) * int64(bytesPerArc+bytesPerDigit*digits)
}

// wholeDigits returns about the most digits that an entry has before its point.
func wholeDigits(vectors ...*network.Vector) int {
	var most network.Decimal
	for _, v := range vectors {
		for i := range v.Len() {
			d := v.At(i)
			if d.Sign() < 0 {
				d = d.Neg()
			}
			if d.Cmp(most) > 0 {
				most = d
			}
		}
	}
	whole, _, _ := strings.Cut(most.String(), ".")
	return len(whole)
}

func newWide(n *network.Network) *wide {
	w := &wide{scales: scalesOf(n), arcs: n.Arcs(), nodes: n.Nodes(), tail: slices.Clone(n.Tail), head: slices.Clone(n.Head)}
	w.lower = n.Lower.BigUnits(w.scales.flow)
	w.upper = n.Upper.BigUnits(w.scales.flow)
	for v, supply := range n.Supply.BigUnits(w.scales.flow) {
		if supply.Sign() != 0 {
			w.tail, w.head = append(w.tail, int32(w.nodes)), append(w.head, int32(v))
			w.lower, w.upper = append(w.lower, supply), append(w.upper, *new(big.Int).Set(&supply))
		}
	}
	w.reduced = append(n.Cost.BigUnits(w.scales.cost), make([]big.Int, len(w.tail)-w.arcs)...)
	w.flow = make([]big.Int, len(w.tail))
	w.price = make([]big.Int, w.nodes+1)
	w.uncapacitated = make([]bool, len(w.tail))
	copy(w.uncapacitated, n.Uncapacitated)
	return w
}

// point returns the flows and prices of the rounds that have ended.
func (w *wide) point() (flows, prices network.Vector) {
	return network.BigInts(w.flow[:w.arcs], w.scales.flow), network.BigInts(w.price[:w.nodes], w.scales.cost)
}

func (w *wide) pointOf(intflow.Point) (flows, prices network.Vector) { return w.point() }

func (*wide) estimateOf(*intflow.Estimate) *intflow.Estimate { return nil }

func (w *wide) solve(s *solve, start *intflow.Iterate) *network.Result {
	outcome := w.refineFlows(s, start)
	if outcome.Status == network.StatusUnbounded {
		// Whether there is any flow remains to be seen, and costs play no part in that.
		w.reduced, s.method = make([]big.Int, len(w.tail)), maxflow.Feasible
		if feasible := w.refineFlows(s, nil); feasible.Status != network.StatusOptimal {
			outcome = feasible
		}
	}
	r := verdict(outcome)
	switch outcome.Status {
	case network.StatusOptimal:
		r.Flows, r.Prices = w.point()
	case network.StatusUnbounded:
		r.Flows, _ = w.point()
	}
	return r
}

// refineFlows is the outer loop. It ends with the round that needs to drop no digit of a bound.
func (w *wide) refineFlows(s *solve, start *intflow.Iterate) intflow.Outcome {
	bound := raiseToLargest(raiseToLargest(new(big.Int), w.lower), w.upper)
	for {
		p, lower, shift := w.roundBounds(bound)
		a := w.refinePrices(s, p, start, shift)
		if a.Status == network.StatusInfeasible {
			return intflow.Infeasible(w.withoutExtraNode(a.Cut))
		}
		if a.Status != network.StatusOptimal {
			return a.Outcome
		}
		// Mending a broken bound moves no flow by more than it is broken, so the
		// bounds beyond their sum play no part in the next round.
		bound = w.addFlows(a.flow, lower, shift)
		if shift == 0 {
			return a.Outcome
		}
		start = nil
	}
}

// roundBounds returns an instance without costs, and the lower bounds that its
// flows count from. Both are in units of 2^shift.
func (w *wide) roundBounds(bound *big.Int) (p *intflow.Instance, lower []int64, shift uint) {
	arcs := len(w.tail)
	p = &intflow.Instance{Supply: make([]int64, w.nodes+1), Tail: w.tail, Head: w.head, Capacity: make([]int64, arcs)}
	lower = make([]int64, arcs)
	d := leadingDigits(bound, intflow.FlowLimit/(4*arcs+1))
	for a := range arcs {
		lower[a] = d.roundDown(&w.lower[a])
		p.Capacity[a] = intflow.Unlimited
		if !w.uncapacitated[a] {
			p.Capacity[a] = d.roundUp(&w.upper[a]) - lower[a]
		}
		p.Supply[w.tail[a]] -= lower[a]
		p.Supply[w.head[a]] += lower[a]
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
		w.lower[a].Sub(&w.lower[a], change)
		if w.lower[a].Sign() > 0 {
			broken.Add(broken, &w.lower[a])
		}
		if w.uncapacitated[a] {
			continue
		}
		w.upper[a].Sub(&w.upper[a], change)
		if w.upper[a].Sign() < 0 {
			broken.Sub(broken, &w.upper[a])
		}
	}
	return broken
}

// refinePrices is the inner loop. It solves for an instance's bounds with every digit of the costs.
func (w *wide) refinePrices(s *solve, p *intflow.Instance, start *intflow.Iterate, flowShift uint) answer {
	p.Cost = make([]int64, len(w.tail))
	shift := w.roundCosts(p, raiseToLargest(new(big.Int), w.reduced))
	perFlow := math.Ldexp(math.Pow10(w.scales.flow), -int(flowShift))
	perCost := math.Ldexp(math.Pow10(w.scales.cost), -int(shift))
	from := start.Round(p, perFlow, perCost)
	for {
		a := s.instance(p, from, w)
		if a.Status != network.StatusOptimal {
			return a
		}
		// A round may be too short for the watch to be asked within it.
		if proceed := s.watch(s.done, w.point); !proceed {
			return answer{Outcome: intflow.Stopped()}
		}
		worst := w.addPrices(p, &a, shift)
		if worst.Sign() == 0 {
			return a
		}
		// A cycle through an arc whose reduced cost is beyond this bound cannot be negative.
		shift = w.roundCosts(p, worst.Mul(worst, big.NewInt(2*int64(w.nodes+2))))
		from = p.StartAt(a.flow, nil)
	}
}

// roundCosts gives an instance the reduced costs, clamped to ±bound and in units of 2^shift.
func (w *wide) roundCosts(p *intflow.Instance, bound *big.Int) (shift uint) {
	d := leadingDigits(bound, intflow.PriceLimit/(w.nodes+2))
	for a := range p.Cost {
		p.Cost[a] = d.roundUp(&w.reduced[a])
	}
	p.MaxCost = d.roundUp(bound)
	return d.shift
}

// addPrices takes in a round's prices, and returns the worst violation of
// complementary slackness that is left.
func (w *wide) addPrices(p *intflow.Instance, a *answer, shift uint) *big.Int {
	change, worst := new(big.Int), new(big.Int)
	for v, price := range a.price {
		w.price[v].Add(&w.price[v], change.Lsh(change.SetInt64(price), shift))
	}
	for arc, flow := range a.flow {
		r := &w.reduced[arc]
		r.Add(r, change.Lsh(change.SetInt64(a.price[w.head[arc]]-a.price[w.tail[arc]]), shift))
		if r.Sign() < 0 && flow < p.Capacity[arc] || r.Sign() > 0 && flow > 0 {
			raiseToLargest(worst, w.reduced[arc:arc+1])
		}
	}
	return worst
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
