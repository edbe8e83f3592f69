package dimacs

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// arcMatrix collects the arcs of a DIMACS file for as long as they are a matrix's cells, row by row and with one capacity.
// The reader gathers arcs in its network as usual, and the matrix takes them from there in batches.
type arcMatrix struct {
	network.Matrix
	arcs int
}

// moveToMatrix takes the arcs read so far, if there are enough for a batch. The first that does not fit ends the attempt.
func (r *reader) moveToMatrix(batch int) {
	if !r.tryMatrix || r.n == nil || r.n.Arcs() < max(batch, 1) {
		return
	}
	if r.matrix == nil {
		r.matrix = r.newMatrix()
	}
	if r.matrix == nil || !r.matrix.fits(r.n) {
		r.leaveMatrix()
		return
	}
	r.matrix.take(r.n)
}

// arcsRead counts the arcs in the network and in the matrix.
func (r *reader) arcsRead() int {
	if r.matrix == nil {
		return r.passed + r.n.Arcs()
	}
	return r.matrix.arcs + r.n.Arcs()
}

// newMatrix guesses the shape from the nodes and the first arc. It returns nil unless the declared arcs would nearly fill it.
func (r *reader) newMatrix() *arcMatrix {
	n := r.n
	rows := 0
	for rows < int(n.Head[0]) && !r.isColumn(rows) {
		rows++
	}
	columns := n.Nodes() - rows
	cells := rows * columns
	if n.Kind == network.MaxFlow || r.arcs < leastMatrixArcs || r.arcs > cells || cells > cellsPerMatrixArc*r.arcs {
		return nil
	}
	m := &arcMatrix{Matrix: network.Matrix{Rows: rows, Columns: columns, Cost: network.Ints(memory.Make[int64](cells)[:0], 0)}}
	if r.arcs < cells {
		m.Forbidden = slices.Repeat([]bool{true}, cells)
	}
	if n.Capacitated(0) {
		m.Capacity = new(n.Upper.At(0))
	}
	return m
}

func (r *reader) isColumn(v int) bool {
	if r.n.Kind == network.Assignment {
		return r.listed[v] == 0
	}
	return r.n.Supply.At(v).Sign() < 0
}

// fits reports whether a batch of arcs continues the matrix.
func (m *arcMatrix) fits(n *network.Network) bool {
	scale := max(m.Cost.Scale(), n.Cost.Scale())
	_, earlierFit := m.Cost.Units(scale)
	_, laterFit := n.Cost.Units(scale)
	if !earlierFit || !laterFit || !n.Lower.AllZero() || !m.hasCapacityOf(n) {
		return false
	}
	next := m.Cost.Len()
	for a, tail := range n.Tail {
		column := int(n.Head[a]) - m.Rows
		cell := int(tail)*m.Columns + column
		if int(tail) >= m.Rows || column < 0 || cell < next || cell > next && m.Forbidden == nil {
			return false
		}
		next = cell + 1
	}
	return true
}

func (m *arcMatrix) hasCapacityOf(n *network.Network) bool {
	if m.Capacity == nil {
		return n.Uncapacitated != nil && !slices.Contains(n.Uncapacitated, false)
	}
	uppers, fit := n.Upper.Units(n.Upper.Scale())
	if !fit || n.Uncapacitated != nil || n.Upper.At(0).Cmp(*m.Capacity) != 0 {
		return false
	}
	var differences int64
	for _, upper := range uppers {
		differences |= upper ^ uppers[0]
	}
	return differences == 0
}

// take moves a batch that fits out of the network, which keeps its storage for the next.
func (m *arcMatrix) take(n *network.Network) {
	scale := max(m.Cost.Scale(), n.Cost.Scale())
	cells, _ := m.Cost.Units(scale)
	costs, _ := n.Cost.Units(scale)
	if m.Forbidden == nil {
		cells = append(cells, costs...)
	}
	for a := 0; m.Forbidden != nil && a < len(costs); a++ {
		cell := int(n.Tail[a])*m.Columns + int(n.Head[a]) - m.Rows
		cells = cells[:cell+1]
		cells[cell], m.Forbidden[cell] = costs[a], false
	}
	m.Cost, m.arcs = network.Ints(cells, scale), m.arcs+n.Arcs()
	uppers, _ := n.Upper.Units(n.Upper.Scale())
	n.Tail, n.Head, n.Uncapacitated = n.Tail[:0], n.Head[:0], nil
	n.Lower, n.Upper, n.Cost = network.Vector{}, network.Ints(uppers[:0], 0), network.Ints(costs[:0], 0)
}

// leaveMatrix puts the matrix's arcs back in the network, before those that it has not taken.
func (r *reader) leaveMatrix() {
	m := r.matrix
	r.matrix, r.tryMatrix = nil, false
	if m == nil || m.arcs == 0 {
		return
	}
	pending := *r.n
	n := r.n
	n.Tail, n.Head, n.Uncapacitated = memory.Make[int32](r.arcs)[:0], memory.Make[int32](r.arcs)[:0], nil
	n.Lower, n.Forbidden = network.Vector{}, nil
	n.Upper, n.Cost = network.Ints(memory.Make[int64](r.arcs)[:0], 0), network.Ints(memory.Make[int64](r.arcs)[:0], 0)
	for cell := range m.Cost.Len() {
		if m.Forbidden != nil && m.Forbidden[cell] {
			continue
		}
		arc := network.Arc{Tail: cell / m.Columns, Head: m.Rows + cell%m.Columns, Cost: m.Cost.At(cell), Uncapacitated: true}
		if m.Capacity != nil {
			arc.Upper, arc.Uncapacitated = *m.Capacity, false
		}
		n.AddArc(arc)
	}
	for a := range pending.Arcs() {
		arc, forbidden := pending.Forbidden[a]
		if !forbidden {
			arc = pending.Arc(a)
		}
		n.AddArc(arc)
	}
}

// finishMatrix returns the matrix if the whole file was one, and otherwise the network.
func (r *reader) finishMatrix() (network.Problem, error) {
	r.moveToMatrix(0)
	for v := 0; r.matrix != nil && v < r.n.Nodes(); v++ {
		if wrongSide := r.isColumn(v) != (v >= r.matrix.Rows); wrongSide && r.n.Kind == network.Assignment {
			r.leaveMatrix() // The network will name the arc that is at fault.
		}
	}
	problem, err := r.finish()
	if err != nil || r.matrix == nil {
		return problem, err
	}
	m := &r.matrix.Matrix
	cells, _ := m.Cost.Units(m.Cost.Scale())
	m.Cost = network.Ints(cells[:m.Rows*m.Columns], m.Cost.Scale())
	m.Kind, m.Supply, m.Names = r.n.Kind, r.n.Supply, r.n.Names
	return m, nil
}
