package load

import (
	"bufio"
	"cmp"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/internal/format/xlsx"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// addNodeFile adds to a problem the table that [WithNodes] gave.
func addNodeFile(s *format.Source, problem network.Problem) (network.Problem, error) {
	const prefix = "the table of nodes: "
	n, err := networkOf(s, problem)
	if err != nil {
		return nil, err
	}
	file := &format.Source{Limits: s.Limits, Layout: s.Layout}
	_, err = unpack(file, s.Nodes, func(file *format.Source, in *bufio.Reader) (network.Problem, error) {
		tables, err := nodeTablesIn(file, in)
		if err != nil {
			return nil, err
		}
		return &n.Network, table.ReadNodes(file, n, tables)
	})
	if err != nil {
		return nil, network.Errorf(network.AsError(err, network.CodeBadInput).Code, prefix+"%v", err)
	}
	for _, warning := range file.Warnings {
		s.Warnings = append(s.Warnings, prefix+warning)
	}
	return &n.Network, nil
}

// networkOf returns a problem as a network to which nodes can be added.
func networkOf(s *format.Source, problem network.Problem) (*format.Named, error) {
	if s.Named != nil {
		return s.Named, nil
	}
	if s.Layout != nil {
		s.Layout.Matrix = nil // With its sites, a matrix is answered as lanes.
	}
	switch p := problem.(type) {
	case *network.Network:
		s.Named = format.WithNames(p)
	case *network.Matrix:
		s.Named = format.WithNames(p.Network())
	default:
		return nil, network.Errorf(network.CodeBadInput, "a table of nodes applies only to a network")
	}
	return s.Named, nil
}

func nodeTablesIn(s *format.Source, in *bufio.Reader) (tables []*table.Table, _ error) {
	if startsWith(in, zipMagic) {
		sheets, err := xlsx.Open(s, in)
		if err != nil {
			return nil, err
		}
		tables = sortSheets(sheets).nodes
		warnOfUnused(s, sheets, tables, nil)
	} else {
		s.Lines = text.NewLines(text.NewReader(in), format.LongestLine)
		grids := grid.OfText(s.Lines, tableSeparators)
		if t := cmp.Or(table.Find(grids, table.IsNodeHeader, table.NodeColumns), table.Find(grids, table.IsLooseNodeHeader,
			table.NodeColumns)); t != nil {
			tables = append(tables, t)
		}
	}
	if len(tables) == 0 {
		return nil, network.Errorf(network.CodeBadInput,
			"there is no header with a column node, and any of supply, demand, capacity and cost")
	}
	return tables, nil
}
