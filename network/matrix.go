package network

import (
	"context"
	"slices"
)

// Matrix is a network in which every row may send to every column, or nearly so. It
// keeps a cost for each cell, and no list of arcs.
//
// It means just what [Matrix.Network] returns, and the two share their results. The nodes
// are the rows and then the columns. The arcs are the cells that are not forbidden, row by row.
type Matrix struct {
	// Kind is MinCost or Assignment.
	Kind          Kind
	Rows, Columns int

	// Supply has an entry for each row, and then one for each column. A demand is negative.
	Supply Vector
	// Cost has an entry for each cell, row by row.
	Cost Vector
	// Forbidden marks the cells that are no arcs, whose entry in Cost is ignored. It may be nil if there are none.
	Forbidden []bool
	// Capacity, if set, is the upper bound of every arc.
	Capacity *Decimal

	// Names, if set, has a different one for each row and each column.
	Names []string
	// Balance, if set, applies where the options give none. An assignment with unequal sides needs one.
	Balance Balance
}

// Size returns the numbers of nodes and arcs.
func (m *Matrix) Size() (nodes, arcs int) { return m.Rows + m.Columns, m.arcsAmong(0, m.Cost.Len()) }

// arcsAmong counts the cells in a range that are not forbidden.
func (m *Matrix) arcsAmong(from, to int) int {
	arcs := to - from
	if m.Forbidden == nil {
		return arcs
	}
	for _, forbidden := range m.Forbidden[from:to] {
		var one int // In this form the loop has no branch to mispredict.
		if forbidden {
			one = 1
		}
		arcs -= one
	}
	return arcs
}

func (m *Matrix) allows(cell int) bool { return m.Forbidden == nil || !m.Forbidden[cell] }

// Network returns the matrix as a list of arcs. The two may share storage.
func (m *Matrix) Network() *Network {
	_, arcs := m.Size()
	n := m.withoutArcs(arcs)
	n.Cost = m.Cost
	if m.Forbidden != nil {
		n.Cost = m.Cost.without(m.Forbidden)
	}
	for row := range m.Rows {
		for column := range m.Columns {
			if m.allows(row*m.Columns + column) {
				n.Tail, n.Head = append(n.Tail, int32(row)), append(n.Head, int32(m.Rows+column))
			}
		}
	}
	return n
}

// withoutArcs returns a network that has bounds for so many arcs, but not yet their ends or costs.
func (m *Matrix) withoutArcs(arcs int) *Network {
	n := &Network{
		Kind: m.Kind, Supply: m.Supply, Names: m.Names, Balance: m.Balance,
		Tail: make([]int32, 0, arcs), Head: make([]int32, 0, arcs), Lower: Zeros(arcs), Upper: Zeros(arcs),
	}
	switch c := m.Capacity; {
	case c == nil:
		n.Uncapacitated = slices.Repeat([]bool{true}, arcs)
	case c.large == nil:
		n.Upper = Ints(slices.Repeat([]int64{c.small}, arcs), c.scale)
	default:
		n.Upper = Vector{length: arcs, scale: c.scale, decimals: slices.Repeat([]Decimal{*c}, arcs)}
	}
	return n
}

// Validate returns an [*Error] that names the first thing wrong with the matrix.
func (m *Matrix) Validate() error {
	if m.Rows < 0 || m.Columns < 0 {
		return Errorf(CodeBadInput, "a matrix cannot have %d rows and %d columns", m.Rows, m.Columns)
	}
	nodes, cells := m.Rows+m.Columns, m.Rows*m.Columns
	switch {
	case max(m.Rows, m.Columns) > maxElements || nodes+cells > maxElements:
		return Errorf(CodeTooLarge, "%d rows by %d columns are more than the limit of %d cells", m.Rows, m.Columns, maxElements)
	case m.Supply.Len() != nodes:
		return Errorf(CodeBadInput, "Supply must have one entry for each of the %d rows and %d columns", m.Rows, m.Columns)
	case m.Cost.Len() != cells || m.Forbidden != nil && len(m.Forbidden) != cells:
		return Errorf(CodeBadInput, "Cost and Forbidden must each have one entry for each of the %d cells", cells)
	case m.Kind != MinCost && m.Kind != Assignment:
		return Errorf(CodeBadInput, "%d is not a kind of matrix", m.Kind)
	case m.Capacity != nil && (m.Capacity.Sign() < 0 || !m.Capacity.isFinite()):
		return Errorf(CodeBadInput, "the capacity %v is negative, or not finite", m.Capacity)
	}
	if cell := m.Cost.firstNonFinite(m.allows); cell >= 0 {
		return Errorf(CodeBadInput, "row %d, column %d has the cost %v", cell/m.Columns+1, cell%m.Columns+1, m.Cost.At(cell))
	}
	return m.withoutArcs(0).Validate()
}

// check accepts the usual proof of an optimum without making a list of all arcs. The
// network judges any other result, and words every refusal.
func (m *Matrix) check(ctx context.Context, r *Result) error {
	if m.provesOptimum(ctx, r) {
		return nil
	}
	return m.Network().check(ctx, r)
}

// provesOptimum reports whether a result is optimal on the arcs that it uses, and no cell has a negative reduced cost.
func (m *Matrix) provesOptimum(ctx context.Context, r *Result) bool {
	nodes, arcs := m.Size()
	// The penalty of BalanceMost depends on the costs of all arcs.
	if r.Status != StatusOptimal || !r.Exact || r.Balance == BalanceMost || r.Flows.Len() != arcs || r.Prices.Len() != nodes {
		return false
	}
	used, flows := r.Flows.Nonzero()
	part := *r
	part.Flows = flows
	return m.part(used).check(ctx, &part) == nil && len(m.Underpriced(&r.Prices, 1)) == 0
}

// part returns the network of some arcs, which are in ascending order.
func (m *Matrix) part(arcs []int) *Network {
	n := m.withoutArcs(len(arcs))
	cell, at := 0, 0 // There are at arcs before the cell.
	for _, arc := range arcs {
		for at < arc || !m.allows(cell) {
			step := max(arc-at, 1)
			at += m.arcsAmong(cell, cell+step)
			cell += step
		}
		n.Tail, n.Head = append(n.Tail, int32(cell/m.Columns)), append(n.Head, int32(m.Rows+cell%m.Columns))
		n.Cost.Append(m.Cost.At(cell))
	}
	return n
}
