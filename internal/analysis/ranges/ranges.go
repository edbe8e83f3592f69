// Package ranges finds how far each arc's cost may move while a flow stays optimal, and what more of each limit is worth.
//
// A flow is optimal while its residual graph has no cycle of negative cost. So a cost may move until the best cycle through
// its arc breaks even. The prices of one basis give a narrower range, since other prices may prove the same flow.
// An arc of a plan has a copy in each period, and those move together. The range then ends at the cycle of least
// ratio: its length over the copies that it uses. Newton's method finds that, as in Dinkelbach (1967).
//
// Nodes that are joined by arcs between their bounds are at no distance from each other. The searches treat each
// such tree as one node, less the small pieces that the arc at hand cuts off. So none reads the whole network.
package ranges

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/flowd-engine/flowd/internal/analysis"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/network"
)

// NotOffered is the error for a result that has no ranges. It says why.
type NotOffered string

func (n NotOffered) Error() string { return string(n) }

// Find adds the ranges and the margins to a checked optimum. If nodes is not nil, it takes only those and their arcs.
// It tells done of each one, from several goroutines. The error is ctx's, or a [NotOffered].
func Find(ctx context.Context, problem network.Problem, r *network.Result, nodes []int, done func(count, total int)) error {
	v, err := viewOf(problem, r, nodes)
	if err != nil {
		return err
	}
	g := analysis.NewResidual(v.n, &v.flows, &v.prices)
	g.Complete()
	f := newForest(g)
	low, high := make([]*network.Decimal, len(v.arcs)), make([]*network.Decimal, len(v.arcs))
	margins, total := make([]network.Margin, len(v.limits)), len(v.arcs)+len(v.limits)
	var next, finished atomic.Int64
	parallel.Each(min(runtime.GOMAXPROCS(0), max(total, 1)), func(int) {
		s := newSearch(f, v)
		for i := int(next.Add(1)) - 1; i < total && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
			if i < len(v.arcs) {
				low[i], high[i] = s.interval(v.arcs[i])
			} else {
				margins[i-len(v.arcs)] = s.margin(v.limits[i-len(v.arcs)])
			}
			done(int(finished.Add(1)), total)
		}
	})
	if err := ctx.Err(); err != nil {
		return err
	}
	r.CostLow, r.CostHigh, r.Margins, r.CostNow = low, high, margins, make([]*network.Decimal, len(v.arcs))
	if nodes != nil {
		r.RangedArcs = make([]int, len(v.arcs))
	}
	for i, arc := range v.arcs {
		r.CostNow[i] = arc.cost
		if nodes != nil {
			r.RangedArcs[i] = arc.index + 1
		}
	}
	return nil
}

// view is an optimum as a plain network, with what is asked of it.
type view struct {
	n             *network.Network
	flows, prices network.Vector
	// gains says that the network's costs are the user's, negated.
	gains  bool
	arcs   []ranged
	limits []limit
}

// ranged is one of the user's arcs, with those of the view that take their cost from it. A closed one has no cost.
type ranged struct {
	index  int
	cost   *network.Decimal
	copies []int
	twoWay bool
}

// limit is an arc of the view whose capacity is one of the user's numbers. A shut undirected arc has one for each way.
type limit struct {
	arcs []int
	cell network.Cell
}

const onlyPrices = NotOffered("ranges are not offered with commodities or yields; the plan has the prices and the tolls")

func viewOf(problem network.Problem, r *network.Result, nodes []int) (*view, error) {
	o := analysis.OutlineOf(problem, r.Undirected)
	wanted := slices.Repeat([]bool{nodes == nil}, o.Nodes)
	for _, v := range nodes {
		wanted[v] = true
	}
	switch p := problem.(type) {
	case *network.Matrix:
		return viewOfNetwork(p.Network(), r, o, wanted)
	case *network.Network:
		return viewOfNetwork(p, r, o, wanted)
	case *network.Plan:
		return viewOfPlan(p, r, wanted)
	}
	return nil, onlyPrices
}

const inexact = NotOffered("ranges are offered only for an exact optimum with linear costs")

func viewOfNetwork(own *network.Network, r *network.Result, o *analysis.Outline, wanted []bool) (*view, error) {
	if !r.Exact || own.Convex() {
		return nil, inexact
	}
	v, plain := &view{n: own, gains: r.Maximize}, r
	if restated, _ := network.Restate(own, r.Question); restated != nil { // The check has shown that the question applies.
		v.n = restated.Plain.(*network.Network)
		plain, _ = restated.PlainResult(r)
	}
	if v.n.Kind == network.MaxFlow {
		return nil, NotOffered("ranges are not offered for a maximum flow with no costs")
	}
	v.flows, v.prices = plain.Flows, plain.Prices
	reverse := v.n.Arcs()
	for a := range own.Arcs() {
		if o.TwoWay(a) {
			reverse--
		}
	}
	for a := range own.Arcs() {
		arc := ranged{index: a, copies: []int{a}, twoWay: o.TwoWay(a)}
		if o.TwoWay(a) {
			arc.copies, reverse = append(arc.copies, reverse), reverse+1
		}
		if !wanted[own.Tail[a]] && !wanted[own.Head[a]] {
			continue
		}
		if _, isForbidden := own.Forbidden[a]; !isForbidden {
			arc.cost = new(own.Cost.At(a))
		}
		v.arcs = append(v.arcs, arc)
		if arc.cost != nil && slices.ContainsFunc(arc.copies, v.isFull) {
			from, to := o.Ends(a)
			cell := network.Cell{Column: network.ColumnCapacity, Arc: a + 1, From: from, To: to, Value: own.Upper.At(a)}
			v.limits = append(v.limits, limit{arc.copies, cell})
		}
	}
	for k, t := range own.Throughputs {
		if wanted[t.Node] && v.isFull(own.Arcs()+k) {
			v.addLimit(own.Arcs()+k, network.Cell{Column: network.ColumnCapacity, Node: o.Name(t.Node)})
		}
	}
	for j := v.addEnds(&plain.Unrouted, 1); j < v.n.Arcs(); j++ {
		if node := int(v.n.Head[j]); wanted[node] {
			v.addLimit(j, network.Cell{Column: network.ColumnSupply, Node: o.Name(node)})
		}
	}
	v.addUnmet(r.Balance, &plain.Unrouted)
	return v, nil
}

func (v *view) asCost(given network.Decimal) network.Decimal {
	if v.gains {
		return given.Neg()
	}
	return given
}

func (v *view) isFull(a int) bool {
	return v.n.Capacitated(a) && v.flows.At(a).Cmp(v.n.Upper.At(a)) == 0
}

func (v *view) addLimit(a int, cell network.Cell) {
	cell.Value = v.n.Upper.At(a)
	v.limits = append(v.limits, limit{[]int{a}, cell})
}

// addUnmet lets what is unmet move among the demands, if the balance does.
func (v *view) addUnmet(b network.Balance, unrouted *network.Vector) {
	if b == network.BalanceDemandLimit || b == network.BalanceMost {
		v.addEnds(unrouted, -1)
	}
}

// addEnds adds a node that feeds the supplies, or with a side of −1 drains the demands, and returns the first of its arcs.
// Each carries what its end has routed. Where all must be routed every arc is full, and so is on no cycle.
func (v *view) addEnds(unrouted *network.Vector, side int) (first int) {
	v.n, v.flows, v.prices = v.n.Clone(), v.flows.Slice(0, v.flows.Len()), v.prices.Slice(0, v.prices.Len())
	first, hub := v.n.Arcs(), v.n.Nodes()
	var dearestUsed, cheapest *network.Decimal
	for node := range hub {
		amount, price := v.n.Supply.At(node), v.prices.At(node)
		if amount.Sign() != side {
			continue
		}
		arc, routed := network.Arc{Tail: hub, Head: node, Upper: amount}, amount
		if node < unrouted.Len() {
			routed = amount.Sub(unrouted.At(node))
		}
		if side < 0 {
			arc, routed = network.Arc{Tail: node, Head: hub, Upper: amount.Neg()}, routed.Neg()
		}
		v.n.AddArc(arc)
		v.flows.Append(routed)
		if routed.Sign() > 0 && (dearestUsed == nil || price.Cmp(*dearestUsed) == side) {
			dearestUsed = &price
		}
		if cheapest == nil || price.Cmp(*cheapest) == -side {
			cheapest = &price
		}
	}
	v.n.Supply.Append(network.Decimal{})
	v.prices.Append(*cmp.Or(dearestUsed, cheapest, new(network.Decimal)))
	return first
}

func viewOfPlan(p *network.Plan, r *network.Result, wanted []bool) (*view, error) {
	x, _ := p.ExpandFor(r) // The check has expanded it too.
	n, isPlain := x.Problem.(*network.Network)
	switch {
	case !isPlain:
		return nil, onlyPrices
	case !r.Exact:
		return nil, inexact
	}
	v := &view{n: n, flows: r.Expanded.Flows, prices: r.Expanded.Prices, gains: x.Plan().Maximize}
	// An arc's cost is that of its row for every period, or else of its first row. Other rows keep theirs.
	rows := make([]*network.Lane, len(p.Arcs))
	for i, lane := range p.Lanes {
		if lane.Cost != nil && (rows[lane.Arc] == nil || lane.Period == "") {
			rows[lane.Arc] = &p.Lanes[i]
		}
	}
	own := map[network.Lane]bool{}
	for _, lane := range p.Lanes {
		if lane.Cost != nil && lane.Period != "" {
			own[network.Lane{Arc: lane.Arc, Scope: lane.Scope}] = true
		}
	}
	places := slices.Repeat([]int{-1}, len(p.Arcs))
	for a, arc := range p.Arcs {
		if wanted[arc.Tail] || wanted[arc.Head] {
			places[a], v.arcs = len(v.arcs), append(v.arcs, ranged{index: a, twoWay: x.Plan().Arcs[a].Undirected})
		}
		if places[a] >= 0 && rows[a] != nil && !rows[a].Cost.IsInf() {
			v.arcs[places[a]].cost = rows[a].Cost
		}
	}
	for j, part := range x.Parts {
		switch a, t := int(part.Index), int(part.Period); {
		case part.Kind == network.PartLane && places[a] >= 0:
			scope := p.Scope(t, network.AllCommodities)
			if rows[a].Scope == scope || rows[a].Period == "" && !own[network.Lane{Arc: a, Scope: scope}] {
				v.arcs[places[a]].copies = append(v.arcs[places[a]].copies, j)
			}
			if v.isFull(j) && !x.Lane(a, t, network.AllCommodities).Cost.IsInf() {
				v.addLimit(j, x.Cell(part, network.AllCommodities))
			}
		case part.Kind.IsOfArc() || !wanted[a] || part.Kind == network.PartShortfall || part.Kind == network.PartOpeningStock:
		case v.isFull(j) || part.Kind == network.PartProduction:
			v.addLimit(j, x.Cell(part, network.AllCommodities))
		}
	}
	if r.Balance == network.BalanceMost { // The outside is the one supply, so the amount that is routed stays as it is.
		v.addUnmet(r.Balance, &r.Expanded.Unrouted)
	}
	return v, nil
}
