package dimacs

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// arcGrid collects the arcs of a DIMACS file for as long as they are a matrix's cells, row by row and with one capacity.
// The reader gathers arcs in its network as usual, and the grid takes them from there in batches.
type arcGrid struct {
	network.Matrix
	arcs int
}

// moveToGrid takes the arcs read so far, if there are enough for a batch. The first that does not fit ends the attempt.
func (r *dimacsReader) moveToGrid(batch int) {
	if !r.tryGrid || r.n == nil || r.n.Arcs() < max(batch, 1) {
		return
	}
	if r.grid == nil {
		r.grid = r.newGrid()
	}
	if r.grid == nil || !r.grid.fits(r.n) {
		r.leaveGrid()
		return
	}
	r.grid.take(r.n)
}

// arcsRead counts the arcs in the network and in the grid.
func (r *dimacsReader) arcsRead() int {
	if r.grid == nil {
		return r.passed + r.n.Arcs()
	}
	return r.grid.arcs + r.n.Arcs()
}

// newGrid guesses the shape from the nodes and the first arc. It returns nil unless the declared arcs would nearly fill it.
func (r *dimacsReader) newGrid() *arcGrid {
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
	g := &arcGrid{Matrix: network.Matrix{Rows: rows, Columns: columns, Cost: network.Ints(memory.Make[int64](cells)[:0], 0)}}
	if r.arcs < cells {
		g.Forbidden = slices.Repeat([]bool{true}, cells)
	}
	if n.Capacitated(0) {
		g.Capacity = new(n.Upper.At(0))
	}
	return g
}

func (r *dimacsReader) isColumn(v int) bool {
	if r.n.Kind == network.Assignment {
		return r.listed[v] == 0
	}
	return r.n.Supply.At(v).Sign() < 0
}

// fits reports whether a batch of arcs continues the matrix.
func (g *arcGrid) fits(n *network.Network) bool {
	scale := max(g.Cost.Scale(), n.Cost.Scale())
	_, earlierFit := g.Cost.Units(scale)
	_, laterFit := n.Cost.Units(scale)
	if !earlierFit || !laterFit || !n.Lower.AllZero() || !g.hasCapacityOf(n) {
		return false
	}
	next := g.Cost.Len()
	for a, tail := range n.Tail {
		column := int(n.Head[a]) - g.Rows
		cell := int(tail)*g.Columns + column
		if int(tail) >= g.Rows || column < 0 || cell < next || cell > next && g.Forbidden == nil {
			return false
		}
		next = cell + 1
	}
	return true
}

func (g *arcGrid) hasCapacityOf(n *network.Network) bool {
	if g.Capacity == nil {
		return n.Uncapacitated != nil && !slices.Contains(n.Uncapacitated, false)
	}
	uppers, fit := n.Upper.Units(n.Upper.Scale())
	if !fit || n.Uncapacitated != nil || n.Upper.At(0).Cmp(*g.Capacity) != 0 {
		return false
	}
	var differences int64
	for _, upper := range uppers {
		differences |= upper ^ uppers[0]
	}
	return differences == 0
}

// take moves a batch that fits out of the network, which keeps its storage for the next.
func (g *arcGrid) take(n *network.Network) {
	scale := max(g.Cost.Scale(), n.Cost.Scale())
	cells, _ := g.Cost.Units(scale)
	costs, _ := n.Cost.Units(scale)
	if g.Forbidden == nil {
		cells = append(cells, costs...)
	}
	for a := 0; g.Forbidden != nil && a < len(costs); a++ {
		cell := int(n.Tail[a])*g.Columns + int(n.Head[a]) - g.Rows
		cells = cells[:cell+1]
		cells[cell], g.Forbidden[cell] = costs[a], false
	}
	g.Cost, g.arcs = network.Ints(cells, scale), g.arcs+n.Arcs()
	uppers, _ := n.Upper.Units(n.Upper.Scale())
	n.Tail, n.Head, n.Uncapacitated = n.Tail[:0], n.Head[:0], nil
	n.Lower, n.Upper, n.Cost = network.Vector{}, network.Ints(uppers[:0], 0), network.Ints(costs[:0], 0)
}

// leaveGrid puts the grid's arcs back in the network, before those that it has not taken.
func (r *dimacsReader) leaveGrid() {
	g := r.grid
	r.grid, r.tryGrid = nil, false
	if g == nil || g.arcs == 0 {
		return
	}
	pending := *r.n
	n := r.n
	n.Tail, n.Head, n.Uncapacitated = memory.Make[int32](r.arcs)[:0], memory.Make[int32](r.arcs)[:0], nil
	n.Lower, n.Forbidden = network.Vector{}, nil
	n.Upper, n.Cost = network.Ints(memory.Make[int64](r.arcs)[:0], 0), network.Ints(memory.Make[int64](r.arcs)[:0], 0)
	for cell := range g.Cost.Len() {
		if g.Forbidden != nil && g.Forbidden[cell] {
			continue
		}
		arc := network.Arc{Tail: cell / g.Columns, Head: g.Rows + cell%g.Columns, Cost: g.Cost.At(cell), Uncapacitated: true}
		if g.Capacity != nil {
			arc.Upper, arc.Uncapacitated = *g.Capacity, false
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
func (r *dimacsReader) finishMatrix() (network.Problem, error) {
	r.moveToGrid(0)
	for v := 0; r.grid != nil && v < r.n.Nodes(); v++ {
		if wrongSide := r.isColumn(v) != (v >= r.grid.Rows); wrongSide && r.n.Kind == network.Assignment {
			r.leaveGrid() // The network will name the arc that is at fault.
		}
	}
	problem, err := r.finish()
	if err != nil || r.grid == nil {
		return problem, err
	}
	m := &r.grid.Matrix
	cells, _ := m.Cost.Units(m.Cost.Scale())
	m.Cost = network.Ints(cells[:m.Rows*m.Columns], m.Cost.Scale())
	m.Kind, m.Supply, m.Names = r.n.Kind, r.n.Supply, r.n.Names
	return m, nil
}
