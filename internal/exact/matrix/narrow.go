package matrix

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/network"
)

// narrowFinish does the work of [finish] for the auction's guess, where costs and amounts are short whole numbers.
// The general simplex is then the quicker. Each round solves the listed cells afresh, at their reduced costs.
type narrowFinish struct {
	*solve
	cells  []int            // in ascending order
	listed *network.Network // the cells, as the last round had them
	prices network.Vector
	flows  []cellFlow // where the next round starts, in the order of their cells
}

func (s *solve) newNarrowFinish(g guess) *narrowFinish {
	f := &narrowFinish{solve: s, cells: g.cells, flows: g.used}
	for _, used := range g.used {
		f.cells = append(f.cells, used.cell)
	}
	slices.Sort(f.cells)
	f.cells = slices.Compact(f.cells)
	slices.SortFunc(f.flows, func(x, y cellFlow) int { return x.cell - y.cell })
	for _, price := range g.price {
		f.prices.Append(network.NewDecimal(intflow.Round(price, -intflow.Unlimited, intflow.Unlimited), s.costs.scale))
	}
	return f
}

// run returns nil if the list has not settled within the rounds allowed.
func (f *narrowFinish) run() *Solution {
	for range mostRounds {
		r := f.solveListed()
		var more []int
		switch r.Status {
		case network.StatusOptimal:
			f.takeIn(r)
			more = f.underpriced(&f.prices, f.costs.rounded(&f.prices), cellsAdded)
			if len(more) == 0 {
				return f.optimum(r)
			}
		case network.StatusInfeasible:
			more = f.cellsAcross(strandedBy(f.matrix, r.Certificate.Cut), f.costs.rounded(&f.prices))
			if len(more) == 0 {
				return &Solution{Status: r.Status, Cut: r.Certificate.Cut}
			}
		default:
			return &Solution{Status: network.StatusLimit}
		}
		if goOn := f.watch(f.progress); !goOn {
			return &Solution{Status: network.StatusLimit}
		}
		f.cells = append(f.cells, more...)
		slices.Sort(f.cells)
		f.cells = slices.Compact(f.cells)
	}
	return nil
}

func (f *narrowFinish) solveListed() *network.Result {
	m, arcs := f.matrix, len(f.cells)
	n := &network.Network{
		Supply: m.Supply, Tail: make([]int32, arcs), Head: make([]int32, arcs),
		Lower: network.Zeros(arcs), Upper: network.Zeros(arcs), Cost: network.Zeros(arcs),
		Uncapacitated: slices.Repeat([]bool{true}, arcs),
	}
	start := &intflow.Iterate{Prices: make([]float64, n.Nodes())}
	start.Arcs, start.Flows = make([]int32, 0, len(f.flows)), make([]float64, 0, len(f.flows))
	for a, cell := range f.cells {
		tail, head := cell/m.Columns, m.Rows+cell%m.Columns
		n.Tail[a], n.Head[a] = int32(tail), int32(head)
		n.Cost.Set(a, f.costs.whole(tail, head-m.Rows).Sub(f.prices.At(tail)).Add(f.prices.At(head)))
		if k := len(start.Arcs); k < len(f.flows) && f.flows[k].cell == cell {
			start.Arcs, start.Flows = append(start.Arcs, int32(a)), append(start.Flows, f.flows[k].flow)
		}
	}
	f.listed = n
	before := f.progress
	r := exact.Solve(n, simplex.New, start, func(done intflow.Progress, _ func() (_, _ network.Vector)) bool {
		f.progress.Pivots, f.progress.Work = before.Pivots+done.Pivots, before.Work+done.Work
		return f.watch(f.progress)
	})
	f.progress.Pivots = before.Pivots + r.Pivots
	return r
}

// takeIn adds a round's prices to those that it started from, and keeps its flows. A tight cell with no flow
// gets a trace of it, so that the next round starts from much the same tree.
func (f *narrowFinish) takeIn(r *network.Result) {
	const trace = math.SmallestNonzeroFloat32
	for v := range f.prices.Len() {
		f.prices.Set(v, f.prices.At(v).Add(r.Prices.At(v)))
	}
	f.flows = f.flows[:0]
	n := f.listed
	for a, cell := range f.cells {
		if n.Cost.At(a).Add(r.Prices.At(int(n.Head[a]))).Cmp(r.Prices.At(int(n.Tail[a]))) == 0 {
			f.flows = append(f.flows, cellFlow{cell, r.Flows.Float(a) + trace})
		}
	}
}

func (f *narrowFinish) optimum(r *network.Result) *Solution {
	s := &Solution{Status: network.StatusOptimal, Prices: f.prices}
	for a, cell := range f.cells {
		if flow := r.Flows.At(a); flow.Sign() > 0 {
			s.Used = append(s.Used, Shipment{Row: cell / f.matrix.Columns, Column: cell % f.matrix.Columns, Flow: flow})
		}
	}
	return s
}
