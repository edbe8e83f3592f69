package load

import (
	"bufio"
	"cmp"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/graph"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/internal/format/xlsx"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// networkOf returns a problem as a network to which nodes can be added.
func networkOf(s *format.Source, problem network.Problem) (*format.Named, error) {
	if s.Named != nil {
		return s.Named, nil
	}
	if s.Layout != nil {
		s.Layout.Matrix = nil // With its nodes, a matrix is answered as arcs.
	}
	switch p := problem.(type) {
	case *network.Network:
		s.Named = format.WithNames(p)
	case *network.Matrix:
		s.Named = format.WithNames(p.Network())
	case *network.Multiflow, *network.Plan:
		return nil, format.BadInput("a problem in JSON with commodities, yields, trips or periods takes no table of nodes")
	default:
		return nil, network.Errorf(network.CodeBadInput, "a table of nodes applies only to a network")
	}
	return s.Named, nil
}

// addNodeFile adds to a problem the source's table of nodes.
func addNodeFile(s *format.Source, problem network.Problem) (network.Problem, error) {
	const prefix = "the table of nodes: "
	n, err := networkOf(s, problem)
	if err != nil {
		return nil, err
	}
	earlier := len(s.Warnings)
	s.Planning.File = prefix
	problem, err = unpack(s, s.Nodes, func(s *format.Source, in *bufio.Reader) (network.Problem, error) {
		return &n.Network, readNodeFile(s, in, n)
	})
	if err != nil {
		return nil, network.Errorf(network.AsError(err, network.CodeBadInput).Code, prefix+"%v", err)
	}
	for i := earlier; i < len(s.Warnings); i++ {
		s.Warnings[i] = prefix + s.Warnings[i]
	}
	return problem, nil
}

var errNoNodes = format.BadInput("there is no header with a column node, and any of supply, demand, capacity and cost, " +
	"nor one with origin, destination and amount; " +
	"other headings need their roles, as in --column Qty=demand")

func readNodeFile(s *format.Source, in *bufio.Reader, n *format.Named) error {
	if startsWith(in, xlsx.Magic) {
		w, err := openWorkbook(s, in)
		if err != nil {
			return err
		}
		w.findTrips()
		w.takeWide()
		if !w.hasNodes() {
			return errNoNodes
		}
		defer w.warnOfUnused()
		return w.readNodes(n)
	}
	s.Lines = text.NewLines(text.NewReader(in), format.LongestLine)
	if head(s.Buffered()).startsAsTNTP() {
		return graph.ReadTrips(s, n)
	}
	grids := grid.OfText(s.Lines, tableSeparators)
	if trips := table.FindTrips(s, grids...); trips != nil {
		return table.ReadTrips(n, trips)
	}
	amounts, _ := table.FindAmounts(s, grids...)
	wide, _ := table.FindWide(s, grids...)
	t := cmp.Or(table.FindNodes(s, grids...), wide, amounts, table.FindNodes(s, &grid.Text{Lines: s.Lines, Parts: ' '}))
	if t == nil {
		return errNoNodes
	}
	return table.ReadNodes(n, t)
}
