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

// IsNetgen tells NETGEN's parameters from a matrix. They are fifteen whole numbers.
// Any other count on one line, or on lines of different lengths, is taken for a slip in them.
func IsNetgen(head []byte) bool {
	var lengths []int
	count := 0
	for line := range bytes.Lines(head) {
		fields := text.Fields(nil, line)
		length := 0
		for ; length < len(fields) && !IsComment(fields[length:]); length++ {
			if d, err := network.ParseDecimal(string(fields[length])); err != nil || !d.Rat().IsInt() {
				return false
			}
			count++
			if count > netgenParameters+1 {
				return false
			}
		}
		if length > 0 {
			lengths = append(lengths, length)
		}
	}
	isRectangle := len(lengths) > 1 && slices.Min(lengths) == slices.Max(lengths) && lengths[0] > 1
	return count == netgenParameters || !isRectangle
}

// ReadNetgen reads NETGEN's parameters, on one line or several, and generates their network.
func ReadNetgen(s *format.Source) (network.Problem, error) {
	var values []string
	for line, ok := s.Next(); ok; line, ok = s.Next() {
		fields := text.Fields(nil, line)
		for ; len(fields) > 0 && !IsComment(fields); fields = fields[1:] {
			if len(values) == netgenParameters {
				return nil, s.Errorf("a file that starts with a number must hold the %d parameters of NETGEN, but this has more",
					netgenParameters)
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
