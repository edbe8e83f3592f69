package matrix

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// costCells is a matrix as a file gives it.
type costCells struct {
	rows, columns int
	cost          network.Vector // row by row
	forbidden     []bool         // nil while no cell is

	corner                string
	rowNames, columnNames []string // nil in a bare matrix
	// byRow and byColumn are the supplies and the demands, or the reverse if columnsSend. An assignment has neither.
	byRow, byColumn []network.Decimal
	columnsSend     bool
}

const minusInfinity = "-inf is read as forbidding its pair, as it does among gains"

func (c *costCells) add(cost network.Decimal) {
	c.cost.Append(cost)
	if c.forbidden != nil {
		c.forbidden = append(c.forbidden, false)
	}
}

func (c *costCells) forbid() {
	if c.forbidden == nil {
		c.forbidden = make([]bool, c.cost.Len())
	}
	c.cost.Append(network.Decimal{})
	c.forbidden = append(c.forbidden, true)
}

func (c *costCells) allows(cell int) bool { return c.forbidden == nil || !c.forbidden[cell] }

// problem is the one place where cells become a problem.
func (c *costCells) problem(s *format.Source) network.Problem {
	if c.byRow == nil && c.rowNames != nil && (s.Nodes != nil || s.NodeSheets) {
		return s.Keep(c.lanes())
	}
	layout := &format.MatrixLayout{Corner: c.corner, RowNames: c.rowNames, ColumnNames: c.columnNames, Transposed: c.columnsSend}
	if c.columnsSend {
		c = c.transposed()
	}
	if s.Layout != nil {
		s.Layout.Matrix, layout.Senders = layout, c.rows
	}
	m := &network.Matrix{Rows: c.rows, Columns: c.columns, Cost: c.cost, Forbidden: c.forbidden, Names: c.names()}
	supplies, demands := c.byRow, c.byColumn
	if supplies == nil {
		supplies, demands = slices.Repeat([]network.Decimal{format.One}, c.rows),
			slices.Repeat([]network.Decimal{format.One}, c.columns)
		m.Kind, m.Capacity, m.Balance = network.Assignment, new(format.One), smallerSideMatched(c.rows, c.columns)
	}
	for _, supply := range supplies {
		m.Supply.Append(supply)
	}
	for _, demand := range demands {
		m.Supply.Append(network.Decimal{}.Sub(demand))
	}
	if !s.Matrices {
		return m.Network()
	}
	return m
}

func smallerSideMatched(rows, columns int) network.Balance {
	switch {
	case rows > columns:
		return network.BalanceSupplyLimit
	case rows < columns:
		return network.BalanceDemandLimit
	}
	return ""
}

// names lists the rows and then the columns. A column that shares a row's name is another node, so it gets a suffix.
func (c *costCells) names() []string {
	names := slices.Concat(c.rowNames, c.columnNames)
	uses := map[string]int{}
	for _, name := range names {
		uses[name]++
	}
	for v := len(c.rowNames); v < len(names); v++ {
		for uses[names[v]] > 1 {
			names[v] += " (to)"
			uses[names[v]]++
		}
	}
	return names
}

// lanes returns the cells as arcs between sites, whose supplies a table of nodes will give.
// A row and a column of one name are then one site.
func (c *costCells) lanes() *format.Named {
	n := new(format.Named)
	for cell := range c.cost.Len() {
		from, to := c.rowNames[cell/c.columns], c.columnNames[cell%c.columns]
		if c.allows(cell) && from != to {
			arc := network.Arc{Cost: c.cost.At(cell), Uncapacitated: true}
			arc.Tail, _ = n.Node(from)
			arc.Head, _ = n.Node(to)
			n.AddArc(arc)
		}
	}
	return n
}

func (c *costCells) transposed() *costCells {
	t := &costCells{
		rows: c.columns, columns: c.rows, rowNames: c.columnNames, columnNames: c.rowNames, byRow: c.byColumn, byColumn: c.byRow,
	}
	for column := range c.columns {
		for cell := column; cell < c.cost.Len(); cell += c.columns {
			if c.allows(cell) {
				t.add(c.cost.At(cell))
			} else {
				t.forbid()
			}
		}
	}
	return t
}
