package matrix

import (
	"fmt"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// reading is what a matrix is taken for. Its numbers alone do not say, so a warning always does.
type reading string

const (
	assignment     reading = "an assignment: each cell is the cost of matching its row with its column"
	transportation reading = "a transportation problem: each cell is the cost of a unit between its row and its column"
	arcCosts       reading = "arcs between nodes: each cell is the cost of a unit from its row to its column"
	capacities     reading = "arcs between nodes: each cell is the capacity from its row to its column"
)

func (as reading) announce(s *format.Source, rows, columns int) {
	s.Notef("the matrix of %d rows and %d columns is read as %s", rows, columns, as)
}

func notSquare(rows, columns int) error {
	return format.BadInput("a matrix of capacities with no names must be square, but this has %d rows and %d columns", rows,
		columns)
}

// addArc adds the arc that a cell stands for, if it stands for one. A nil value is infinite.
func (as reading) addArc(n *network.Network, tail, head int, value *network.Decimal) error {
	arc := network.Arc{Tail: tail, Head: head, Uncapacitated: true}
	switch {
	case tail == head || value == nil && as != capacities:
		return nil
	case value == nil:
	case as == assignment:
		arc.Cost, arc.Upper, arc.Uncapacitated = *value, format.One, false
	case as == arcCosts:
		arc.Cost = *value
	case value.Sign() < 0:
		return fmt.Errorf("the capacity %v is negative", *value)
	case value.Sign() == 0:
		return nil
	default:
		arc.Upper, arc.Uncapacitated = *value, false
	}
	n.AddArc(arc)
	return nil
}

// arcs returns the cells as arcs between nodes. A row and a column of one name, or of one number, are then one node.
func (c *costCells) arcs(s *format.Source, as reading) (network.Problem, error) {
	as.announce(s, c.rows, c.columns)
	n := new(format.Named)
	if c.rowNames == nil {
		n = format.Numbered(c.rows)
		c.rowNames, c.columnNames = slices.Clip(n.Names), slices.Clip(n.Names)
	}
	if as == capacities { // A source or a sink may have no arc.
		for _, name := range slices.Concat(c.rowNames, c.columnNames) {
			n.Node(name)
		}
	}
	var free int
	for cell := range c.cost.Len() {
		from, to := c.rowNames[cell/c.columns], c.columnNames[cell%c.columns]
		_, infinite := slices.BinarySearch(c.infinite, cell)
		var value *network.Decimal
		if c.allows(cell) {
			value = new(c.cost.At(cell))
		}
		if from == to || value == nil && (!infinite || as != capacities) {
			continue
		}
		if as == arcCosts && value.Sign() == 0 {
			free++
		}
		tail, _ := n.Node(from)
		head, _ := n.Node(to)
		if err := as.addArc(&n.Network, tail, head, value); err != nil {
			return nil, format.BadInput("from %.40q to %.40q: %v", from, to, err)
		}
	}
	if free > 0 { // An adjacency matrix has 0 for no arc.
		s.Notef("a cell of 0 is read as an arc that costs nothing, and the matrix has %d; if it means no arc, write inf", free)
	}
	return s.Keep(n), nil
}
