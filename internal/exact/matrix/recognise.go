package matrix

import (
	"errors"
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/network"
)

var (
	errSparse = errors.New("too few pairs of a supply and a demand have an arc")
	errSides  = errors.New("its arcs do not all lead from supplies to demands")
)

// recognise finds the matrix in a network, whatever the order of its nodes and arcs.
// A network of another shape is refused after a look at its nodes and a few arcs.
func (f *Form) recognise(n *network.Network) error {
	side := make([]int8, f.nodes) // 1 for a row, −1 for a column, and 0 until that is known
	var supplies, demands int
	for v := range side {
		side[v] = int8(n.Supply.At(v).Sign())
		supplies, demands = supplies+count(side[v] > 0), demands+count(side[v] < 0)
	}
	if f.arcs == 0 || f.isSparse(supplies, demands) {
		return errSparse
	}
	if !n.Lower.AllZero() {
		return errors.New("it has lower bounds")
	}
	if f.sharesCosts(n, side) {
		return nil
	}
	if supplies+demands < f.nodes {
		if n = f.turnCollectingArcs(n, side, supplies, demands); n == nil {
			return errSides
		}
	}
	for a, tail := range n.Tail {
		head := n.Head[a]
		if side[tail] < 0 || side[head] > 0 || tail == head {
			return errSides
		}
		side[tail], side[head] = 1, -1
	}
	return f.copyCosts(n, side)
}

func (f *Form) isSparse(rows, columns int) bool { return rows*columns > cellsPerArc*f.arcs }

// sharesCosts takes a network that lists every cell of a matrix, row by row, and reports whether this is one.
func (f *Form) sharesCosts(n *network.Network, side []int8) bool {
	rows := int(n.Head[0])
	columns := f.nodes - rows
	if rows*columns != f.arcs || slices.Contains(side[:rows], -1) || slices.Contains(side[rows:], 1) {
		return false
	}
	binds := binding(n)
	differs := make([]bool, min(rows, parallel.Chunks(f.arcs)))
	parallel.Ranges(rows, len(differs), func(chunk, from, to int) {
		for a, i := from*columns, from; i < to; i++ {
			for head := rows; head < f.nodes; a, head = a+1, head+1 {
				if int(n.Tail[a]) != i || int(n.Head[a]) != head || binds(a) {
					differs[chunk] = true
					return
				}
			}
		}
	})
	if slices.Contains(differs, true) {
		return false
	}
	f.inOrder(&network.Matrix{Rows: rows, Columns: columns, Supply: n.Supply, Cost: n.Cost})
	return true
}

// copyCosts lays out a matrix for a network whose nodes have their sides.
func (f *Form) copyCosts(n *network.Network, side []int8) error {
	var rows, columns []int
	place := make([]int, f.nodes)
	for v := range side {
		if side[v] > 0 {
			place[v], rows = len(rows), append(rows, v)
		} else {
			place[v], columns = len(columns), append(columns, v)
		}
	}
	width := len(columns)
	if f.isSparse(len(rows), width) {
		return errSparse
	}
	binds := binding(n)
	number := memory.Make[int32](len(rows) * width) // by cell, its arc from 1, or 0
	for a, tail := range n.Tail {
		switch cell := place[tail]*width + place[n.Head[a]]; {
		case number[cell] != 0:
			return errors.New("it has parallel arcs")
		case !binds(a):
			number[cell] = int32(a + 1)
		case n.Upper.At(a).Sign() != 0: // A closed arc is as good as none.
			return errCapacity
		}
	}
	arcAt := func(i, j int) int { return int(number[i*width+j]) - 1 }
	byArcs := layout{len(rows), width, func(i, j int, arcs []int) {
		for k := range arcs {
			arcs[k] = arcAt(i, j+k)
		}
	}}
	f.Matrix, f.node = byArcs.matrix(&n.Cost, nil), slices.Concat(rows, columns)
	for _, t := range f.turned {
		f.Matrix.Cost.Set(place[n.Tail[t.arc]]*width+place[n.Head[t.arc]], t.cost.Neg())
	}
	if slices.Contains(number, 0) {
		f.Matrix.Forbidden = make([]bool, len(number))
		for cell, arc := range number {
			f.Matrix.Forbidden[cell] = arc == 0
		}
	}
	for _, v := range f.node {
		f.Matrix.Supply.Append(n.Supply.At(v))
	}
	f.arcsOf = func(used []Shipment) (arcs []int) {
		for _, u := range used {
			arcs = append(arcs, arcAt(u.Row, u.Column))
		}
		return arcs
	}
	return nil
}

// binding returns a test of whether an arc's capacity is below both its tail's supply and its head's demand.
func binding(n *network.Network) func(a int) bool {
	scale := n.Upper.Scale()
	if n.Supply.Scale() <= scale && !n.Upper.AllZero() {
		supply, suppliesFit := n.Supply.Units(scale)
		upper, uppersFit := n.Upper.Units(scale)
		if suppliesFit && uppersFit {
			return func(a int) bool {
				return upper[a] < supply[n.Tail[a]] && -upper[a] > supply[n.Head[a]] && n.Capacitated(a)
			}
		}
	}
	return func(a int) bool {
		if !n.Capacitated(a) {
			return false
		}
		upper := n.Upper.At(a)
		return upper.Cmp(n.Supply.At(int(n.Tail[a]))) < 0 && upper.Add(n.Supply.At(int(n.Head[a]))).Sign() < 0
	}
}
