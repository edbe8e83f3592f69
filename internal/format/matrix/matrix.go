package matrix

import (
	"cmp"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// costCells is a matrix as a file gives it.
type costCells struct {
	rows, columns int
	cost          network.Vector // row by row
	forbidden     []bool         // nil while no cell is
	infinite      []int          // the forbidden cells that say inf, in order. As capacities they have no limit.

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

func (c *costCells) forbid(infinite bool) {
	if infinite {
		c.infinite = append(c.infinite, c.cost.Len())
	}
	if c.forbidden == nil {
		c.forbidden = make([]bool, c.cost.Len())
	}
	c.cost.Append(network.Decimal{})
	c.forbidden = append(c.forbidden, true)
}

func (c *costCells) allows(cell int) bool { return c.forbidden == nil || !c.forbidden[cell] }

// problem is the one place where cells become a problem.
func (c *costCells) problem(s *format.Source) (network.Problem, error) {
	if s.MaxFlow && !s.HasNodeTable && !c.sharesNames() {
		c.matchCase()
	}
	isBare := c.rowNames == nil
	isBetweenNodes := isBare && c.rows == c.columns || c.sharesNames()
	switch {
	case c.byRow != nil:
		return c.rowsToColumns(s, transportation), nil
	case s.HasNodeTable && (isBetweenNodes || !isBare):
		return c.arcs(s, arcCosts)
	case s.MaxFlow && isBetweenNodes:
		return c.arcs(s, capacities)
	case s.MaxFlow && isBare:
		return nil, notSquare(c.rows, c.columns)
	}
	if c.sharesNames() {
		s.Notef("a row and a column have one name; to read arcs between such nodes, add --source and --sink, or --nodes")
	}
	return c.rowsToColumns(s, assignment), nil
}

// sharesNames reports whether some node is both a row and a column.
func (c *costCells) sharesNames() bool {
	isRow := map[string]bool{}
	for _, name := range c.rowNames {
		isRow[text.NameKey(name)] = true
	}
	return slices.ContainsFunc(c.columnNames, func(name string) bool { return isRow[text.NameKey(name)] })
}

// matchCase spells each column's name as that of the row from which it differs only in case, as a header in capitals does.
func (c *costCells) matchCase() {
	spelt := map[string]string{}
	for _, name := range c.rowNames {
		spelt[strings.ToLower(name)] = name
	}
	for j, name := range c.columnNames {
		c.columnNames[j] = cmp.Or(spelt[strings.ToLower(name)], name)
	}
}

// rowsToColumns returns the problem in which each row and each column is a node.
func (c *costCells) rowsToColumns(s *format.Source, as reading) network.Problem {
	as.announce(s, c.rows, c.columns)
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

func (c *costCells) transposed() *costCells {
	t := &costCells{
		rows: c.columns, columns: c.rows, rowNames: c.columnNames, columnNames: c.rowNames, byRow: c.byColumn, byColumn: c.byRow,
	}
	for column := range c.columns {
		for cell := column; cell < c.cost.Len(); cell += c.columns {
			if c.allows(cell) {
				t.add(c.cost.At(cell))
			} else {
				_, infinite := slices.BinarySearch(c.infinite, cell)
				t.forbid(infinite)
			}
		}
	}
	return t
}
