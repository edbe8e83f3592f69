package bridge

import (
	"bufio"
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// contents is a workbook's sheets, sorted by their headings.
type contents struct {
	processes, arcs, nodes []*table
	matrices               []*matrixShape
}

func sortSheets(sheets []*sheet) (c contents) {
	var costless, guessed []*table
	for _, sh := range sheets {
		grids := []grid{sh}
		known := findTable(grids, isHeader, mdpColumns, arcColumns)
		nodes := cmp.Or(findTable(grids, isNodeHeader, nodeColumns), findTable(grids, isLooseNodeHeader, nodeColumns))
		guess, matrix := findTable(grids, isGuessedArcHeader, arcColumns), findMatrix(sh)
		switch {
		case sh.hidden:
		case known != nil && known.is(mdpColumns):
			c.processes = append(c.processes, known)
		case known != nil && hasCosts(known.header):
			c.arcs = append(c.arcs, known)
		case known != nil:
			costless = append(costless, known)
		case guess != nil && (nodes == nil || !isLooseNodeHeader(nodes.header, nodeColumns)):
			guessed = append(guessed, guess)
		case nodes != nil && (matrix == nil || !sh.hasMarginRow(matrix)):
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
func (sh *sheet) hasMarginRow(m *matrixShape) bool {
	return slices.ContainsFunc(sh.rows[m.above+1:], func(r row) bool {
		return marginOf(headingKey(r.cell(m.left))) != noMargin && entriesEnd(r) > 0
	})
}

// readWorkbook reads arcs or a matrix, with any nodes, or a decision process.
func readWorkbook(s *source, in *bufio.Reader) (problem network.Problem, _ error) {
	sheets, err := s.openWorkbook(in)
	if err != nil {
		return nil, err
	}
	c := sortSheets(sheets)
	if s.nodes != nil {
		c.nodes = nil
	}
	s.nodeSheets = len(c.nodes) > 0
	switch {
	case len(c.arcs) > 0:
		s.warnOfUnused(sheets, slices.Concat(c.arcs, c.nodes), nil)
		problem, err = readArcTables(s, c.arcs...)
	case len(c.processes) == 1:
		s.warnOfUnused(sheets, c.processes, nil)
		return c.processes[0].readProblem(s)
	case len(c.matrices) == 1:
		s.warnOfUnused(sheets, c.nodes, c.matrices[0].rows)
		problem, err = c.matrices[0].read(s)
	case len(c.matrices) > 1:
		return nil, s.errorf("the sheets %.40q and %.40q both hold a matrix; hide or remove all but one",
			c.matrices[0].rows.(*sheet).name, c.matrices[1].rows.(*sheet).name)
	case len(c.nodes) > 0:
		return nil, s.errorf(onlyNodes)
	default:
		return nil, s.errorf("the workbook needs a sheet headed from, to and cost, one matrix, or one decision process")
	}
	if err != nil || len(c.nodes) == 0 {
		return problem, err
	}
	n, err := s.networkOf(problem)
	if err != nil {
		return nil, err
	}
	return &n.Network, readNodeTables(s, n, c.nodes)
}

// warnOfUnused names each sheet that has something on it, but is neither one of the tables nor the matrix.
func (s *source) warnOfUnused(sheets []*sheet, tables []*table, matrix grid) {
	for _, sh := range sheets {
		used := matrix == sh || slices.ContainsFunc(tables, func(t *table) bool { return t.rows == sh })
		switch {
		case sh.hidden:
			s.warnOfSome("the sheet %.40q is hidden, and is not used", sh.name)
		case !used && len(sh.rows) > 0:
			s.warnOfSome("the sheet %.40q is not used", sh.name)
		case used && sh.hiddenRow > 0:
			s.warnf("the sheet %.40q has hidden rows, such as row %d; they are used like the others", sh.name, sh.hiddenRow)
		}
	}
}
