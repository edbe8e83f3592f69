package dimacs

import (
	"bytes"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

// netgenParameters is how many numbers make a file of NETGEN's parameters.
const netgenParameters = 15

// IsNetgen tells NETGEN's parameters from a matrix or a list of arcs. They are fifteen whole numbers for each problem.
// A few numbers on one line, or on lines of different lengths, are taken for a slip in them.
func IsNetgen(s *format.Source, head []byte) bool {
	values, lengths := wholeNumbersIn(head)
	if len(values) == 0 {
		return false
	}
	problems, plausible := len(values)/netgenParameters, 0
	for chunk := range slices.Chunk(values, netgenParameters) {
		if arePlausible(chunk) {
			plausible++
		}
	}
	isRectangle := len(lengths) > 1 && slices.Min(lengths) == slices.Max(lengths) && lengths[0] > 1
	switch {
	case !isRectangle || lengths[0] == netgenParameters:
		return len(values) <= netgenParameters+1 || plausible > 0 && 2*plausible >= problems
	case len(values) != netgenParameters || plausible == 0 || s.MaxFlow || len(s.Columns) > 0:
		return false
	}
	s.Notef("the fifteen numbers are read as NETGEN's parameters; if they are a matrix, part them by commas")
	return true
}

// wholeNumbersIn returns the numbers of a text, and how many each line has. It returns none unless all are whole.
func wholeNumbersIn(head []byte) (values []string, lengths []int) {
	for line := range bytes.Lines(head) {
		before := len(values)
		for fields := text.Fields(nil, line); len(fields) > 0 && !IsComment(fields); fields = fields[1:] {
			if !wholeNumber().Match(fields[0]) {
				return nil, nil
			}
			values = append(values, string(fields[0]))
		}
		if len(values) > before {
			lengths = append(lengths, len(values)-before)
		}
	}
	return values, lengths
}

var wholeNumber = format.NewPattern(`^[-+]?\d+(\.0*)?([eE]\+?\d+)?$`)

// arePlausible reports whether some numbers are in the order of size that NETGEN's parameters have.
func arePlausible(values []string) bool {
	p, err := netgen.ParseParameters(values)
	hasEnds := 0 < p.Sources && 0 < p.Sinks && p.Sources+p.Sinks <= p.Nodes
	hasRanges := p.MinCost <= p.MaxCost && p.MinCapacity <= p.MaxCapacity && max(p.HighCost, p.Capacitated) <= 100
	fitsEnds := p.TransshipmentSources <= p.Sources && p.TransshipmentSinks <= p.Sinks && p.Supply >= max(p.Sources, p.Sinks)
	return err == nil && hasEnds && hasRanges && fitsEnds && p.Arcs >= p.Nodes/2
}

// ReadNetgen reads NETGEN's parameters, on one line or several, and generates their network.
func ReadNetgen(s *format.Source) (network.Problem, error) {
	var values []string
	for line, ok := s.Next(); ok; line, ok = s.Next() {
		fields := text.Fields(nil, line)
		for ; len(fields) > 0 && !IsComment(fields); fields = fields[1:] {
			if len(values) == netgenParameters {
				return nil, s.Errorf("the file has more than the %d parameters of one NETGEN problem; "+
					"give each problem a file of its own", netgenParameters)
			}
			values = append(values, string(fields[0]))
		}
	}
	p, err := netgen.ParseParameters(values)
	if err != nil {
		return nil, s.Errorf("%v", err)
	}
	if err := s.AdmitSize(p.Nodes, p.Arcs); err != nil {
		return nil, err
	}
	n, err := netgen.Generate(p)
	if err != nil {
		return nil, s.Errorf("%v", err)
	}
	return n, nil
}
