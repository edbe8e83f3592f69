package matrix

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/network"
)

// finish is column generation in exact arithmetic. Each round solves the listed cells at their
// reduced costs, which are small numbers even where the costs have many digits.
type finish struct {
	*solve
	cells    []int            // in ascending order
	cheapest []float64        // each row's least cost
	listed   *network.Network // the cells, as the last round had them
	prices   network.Vector
	flows    []cellFlow // where the next round starts, in the order of their cells
}

// run returns nil if the list has not settled within the rounds allowed.
func (f *finish) run() *Solution {
	for range mostRounds {
		r := f.solveListed()
		var more []int
		switch r.Status {
		case network.StatusOptimal:
			f.takeIn(r)
			more = f.underpriced()
			if len(more) == 0 {
				return f.optimum(r)
			}
		case network.StatusInfeasible:
			more = f.cellsAcross(r.Certificate.Cut)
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

// underpriced spares the pass over the cells if no row's least cost would be underpriced even in the lowest-priced column.
func (f *finish) underpriced() []int {
	m := f.matrix
	lowest := f.prices.At(m.Rows)
	for j := range m.Columns {
		if price := f.prices.At(m.Rows + j); price.Cmp(lowest) < 0 {
			lowest = price
		}
	}
	for i, least := range f.cheapest {
		known := f.costs.all.Whole && finite(least)
		if !known || f.costs.decimal(least, 1).Add(lowest).Cmp(f.prices.At(i)) < 0 {
			return m.Underpriced(&f.prices, cellsAdded)
		}
	}
	return nil
}

func (f *finish) solveListed() *network.Result {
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
		n.Cost.Set(a, m.Cost.At(cell).Sub(f.prices.At(tail)).Add(f.prices.At(head)))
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
func (f *finish) takeIn(r *network.Result) {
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

func (f *finish) optimum(r *network.Result) *Solution {
	s := &Solution{Status: network.StatusOptimal, Prices: f.prices}
	for a, cell := range f.cells {
		if flow := r.Flows.At(a); flow.Sign() > 0 {
			s.Used = append(s.Used, Shipment{Row: cell / f.matrix.Columns, Column: cell % f.matrix.Columns, Flow: flow})
		}
	}
	return s
}

// cellsAcross returns the cheapest cell of each row, and of each column, by which supply could leave
// the side of a cut where the listed cells strand it. If there is none, the cut holds for the whole matrix.
func (f *finish) cellsAcross(cut []int) (cells []int) {
	m := f.matrix
	inside := make([]bool, m.Rows+m.Columns)
	var supply network.Decimal
	for _, node := range cut {
		inside[node-1], supply = true, supply.Add(m.Supply.At(node-1))
	}
	stranded, price, perUnit := supply.Sign() > 0, f.prices.Floats(), math.Pow10(-f.costs.scale)
	none := offer{cell: -1}
	best := slices.Repeat([]offer{none}, len(inside))
	for i := range m.Rows {
		for j := 0; j < m.Columns && inside[i] == stranded; j++ {
			cell, head := i*m.Columns+j, m.Rows+j
			if inside[head] == stranded || m.Forbidden != nil && m.Forbidden[cell] {
				continue
			}
			o := offer{cell, f.costs.at(i, j)*perUnit - price[i] + price[head]}
			for _, v := range [...]int{i, head} {
				if best[v] == none || o.value < best[v].value {
					best[v] = o
				}
			}
		}
	}
	for _, o := range best {
		if o != none {
			cells = append(cells, o.cell)
		}
	}
	return cells
}
