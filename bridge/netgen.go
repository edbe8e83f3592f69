package bridge

import (
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

// readNetgen reads NETGEN's parameters, on one line or several, and generates their network.
func readNetgen(s *source) (network.Problem, error) {
	const parameters = 15
	var values []string
	for line, ok := s.Next(); ok; line, ok = s.Next() {
		fields := text.Fields(nil, line)
		for ; len(fields) > 0 && !isComment(fields); fields = fields[1:] {
			if len(values) == parameters {
				return nil, s.errorf("a file that starts with a number must hold the %d parameters of NETGEN, but this has more",
					parameters)
			}
			values = append(values, string(fields[0]))
		}
	}
	p, err := netgen.ParseParameters(values)
	if err != nil {
		return nil, s.errorf("%v", err)
	}
	if err := s.admitSize(p.Nodes, p.Arcs); err != nil {
		return nil, err
	}
	n, err := netgen.Generate(p)
	if err != nil {
		return nil, s.errorf("%v", err)
	}
	return n, nil
}
