package load

import (
	"bufio"
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/matrix"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/internal/format/xlsx"
	"github.com/flowd-engine/flowd/network"
)

// contents is a workbook's sheets, sorted by their headings.
type contents struct {
	processes, arcs, nodes []*table.Table
	matrices               []*matrix.Shape
}

func sortSheets(sheets []*xlsx.Sheet) (c contents) {
	var costless, guessed []*table.Table
	for _, sh := range sheets {
		grids := []grid.Grid{sh}
		known := table.Find(grids, table.IsHeader, table.ProcessColumns, table.ArcColumns)
		nodes := cmp.Or(table.Find(grids, table.IsNodeHeader, table.NodeColumns), table.Find(grids, table.IsLooseNodeHeader,
			table.NodeColumns))
		guess, matrix := table.Find(grids, table.IsGuessedArcHeader, table.ArcColumns), matrix.Find(sh)
		switch {
		case sh.Hidden:
		case known != nil && known.Is(table.ProcessColumns):
			c.processes = append(c.processes, known)
		case known != nil && table.HasCosts(known.Header):
			c.arcs = append(c.arcs, known)
		case known != nil:
			costless = append(costless, known)
		case guess != nil && (nodes == nil || !table.IsLooseNodeHeader(nodes.Header, table.NodeColumns)):
			guessed = append(guessed, guess)
		case nodes != nil && (matrix == nil || !hasMarginRow(sh, matrix)):
			c.nodes = append(c.nodes, nodes)
		case matrix != nil:
			c.matrices = append(c.matrices, matrix)
		}
	}
	if len(c.arcs) == 0 {
		c.arcs = guessed
	}
	if len(c.arcs) == 0 && len(c.matrices) == 0 {
		c.arcs = costless
	}
	return c
}

// hasMarginRow tells a transportation problem from a table of nodes, both of which may have a column of supplies.
func hasMarginRow(sh *xlsx.Sheet, m *matrix.Shape) bool {
	return slices.ContainsFunc(sh.Rows[m.Above+1:], func(r grid.Row) bool {
		return table.MarginOf(table.HeadingKey(r.Cell(m.Left))) != table.NoMargin && matrix.EntriesEnd(r) > 0
	})
}

// readWorkbook reads arcs or a matrix, with any nodes, or a decision process.
func readWorkbook(s *format.Source, in *bufio.Reader) (problem network.Problem, _ error) {
	sheets, err := xlsx.Open(s, in)
	if err != nil {
		return nil, err
	}
	c := sortSheets(sheets)
	if s.Nodes != nil {
		c.nodes = nil
	}
	s.NodeSheets = len(c.nodes) > 0
	switch {
	case len(c.arcs) > 0:
		warnOfUnused(s, sheets, slices.Concat(c.arcs, c.nodes), nil)
		problem, err = table.ReadArcs(s, c.arcs...)
	case len(c.processes) == 1:
		warnOfUnused(s, sheets, c.processes, nil)
		return c.processes[0].ReadProblem(s)
	case len(c.matrices) == 1:
		warnOfUnused(s, sheets, c.nodes, c.matrices[0].Rows)
		problem, err = c.matrices[0].Read(s)
	case len(c.matrices) > 1:
		return nil, s.Errorf("the sheets %.40q and %.40q both hold a matrix; hide or remove all but one",
			c.matrices[0].Rows.(*xlsx.Sheet).Name, c.matrices[1].Rows.(*xlsx.Sheet).Name)
	case len(c.nodes) > 0:
		return nil, s.Errorf(onlyNodes)
	default:
		return nil, s.Errorf("the workbook needs a sheet headed from, to and cost, one matrix, or one decision process")
	}
	if err != nil || len(c.nodes) == 0 {
		return problem, err
	}
	n, err := networkOf(s, problem)
	if err != nil {
		return nil, err
	}
	return &n.Network, table.ReadNodes(s, n, c.nodes)
}

// warnOfUnused names each sheet that has something on it, but is neither one of the tables nor the matrix.
func warnOfUnused(s *format.Source, sheets []*xlsx.Sheet, tables []*table.Table, matrix grid.Grid) {
	for _, sh := range sheets {
		used := matrix == sh || slices.ContainsFunc(tables, func(t *table.Table) bool { return t.Rows == sh })
		switch {
		case sh.Hidden:
			s.WarnOfSome("the sheet %.40q is hidden, and is not used", sh.Name)
		case !used && len(sh.Rows) > 0:
			s.WarnOfSome("the sheet %.40q is not used", sh.Name)
		case used && sh.HiddenRow > 0:
			s.Warnf("the sheet %.40q has hidden rows, such as row %d; they are used like the others", sh.Name, sh.HiddenRow)
		}
	}
}
