package matrix

import (
	"errors"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// Form is a problem as a matrix that [Solve] takes, with the way back.
type Form struct {
	Matrix *network.Matrix

	nodes, arcs int // the problem's
	// node has the problem's node for each row and then each column, or [slack].
	node []int
	// arcsOf returns the problem's arc for each of some shipments. They are in the order of
	// their cells, and none is the slack node's.
	arcsOf  func([]Shipment) []int
	balance network.Balance
	turned  []turnedArc // in the order of their arcs
}

// slack stands for the row or the column that takes up what a balance leaves unrouted.
const slack = -1

var errCapacity = errors.New("its capacities can limit the flow")

// FormOf returns the form of a valid minimum-cost problem, or says why it has none.
func FormOf(problem network.Problem) (*Form, error) {
	f := new(Form)
	f.nodes, f.arcs = problem.Size()
	if n, ok := problem.(*network.Network); ok {
		return f, f.recognise(n)
	}
	m := problem.(*network.Matrix)
	f.inOrder(m)
	most := largestFlow(m)
	switch {
	case f.arcs == 0:
		return nil, errors.New("it has no arcs")
	case most == nil:
		return nil, errors.New("a row has a demand, or a column has a supply")
	case m.Capacity != nil && m.Capacity.Cmp(*most) < 0:
		return nil, errCapacity
	}
	return f, nil
}

// Large reports whether a problem has so many arcs that the auction is likely to be the quickest method.
func Large(problem network.Problem) bool {
	_, arcs := problem.Size()
	return arcs >= leastArcs
}

// inOrder takes a matrix whose nodes and arcs are numbered as the problem's are.
func (f *Form) inOrder(m *network.Matrix) {
	f.Matrix, f.node = m, make([]int, f.nodes)
	for v := range f.node {
		f.node[v] = v
	}
	f.arcsOf = func(used []Shipment) []int {
		arcs := make([]int, len(used))
		counted, forbidden := 0, 0
		for k, u := range used {
			cell := u.Row*m.Columns + u.Column
			for ; m.Forbidden != nil && counted < cell; counted++ {
				forbidden += count(m.Forbidden[counted])
			}
			arcs[k] = cell - forbidden
		}
		return arcs
	}
}

// count compiles to no branch.
func count(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

// largestFlow returns the most that any cell could carry, or nil if a supply is on the wrong side.
func largestFlow(m *network.Matrix) *network.Decimal {
	var supply, demand network.Decimal
	for v := range m.Rows + m.Columns {
		amount, most := m.Supply.At(v), &supply
		if v >= m.Rows {
			amount, most = amount.Neg(), &demand
		}
		if amount.Sign() < 0 {
			return nil
		}
		*most = slices.MaxFunc([]network.Decimal{*most, amount}, network.Decimal.Cmp)
	}
	return new(slices.MinFunc([]network.Decimal{supply, demand}, network.Decimal.Cmp))
}

// Balance makes the supplies add up to zero, as far as a balance allows. It reports whether they then do.
func (f *Form) Balance(b network.Balance) bool {
	m := f.Matrix
	excess := m.Supply.Sum()
	rows, columns, at := multiples(m.Columns, m.Rows), multiples(1, m.Columns), m.Rows
	switch {
	case b == "" || b == network.BalanceExact:
		return excess.Sign() == 0
	case f.turned != nil: // The supplies are no longer those that the balance speaks of.
		return false
	case b == network.BalanceSupplyLimit && excess.Sign() >= 0:
		columns, at = append(columns, nowhere), f.nodes
	case b == network.BalanceDemandLimit && excess.Sign() <= 0:
		rows = append(rows, nowhere)
	default:
		return false
	}
	f.balance = b
	f.Matrix = byOffsets(rows, columns).matrix(&m.Cost, m.Forbidden)
	for v := range f.nodes + 1 {
		if v == at {
			f.Matrix.Supply.Append(excess.Neg())
		}
		if v < f.nodes {
			f.Matrix.Supply.Append(m.Supply.At(v))
		}
	}
	f.node = slices.Insert(f.node, at, slack)
	return true
}
