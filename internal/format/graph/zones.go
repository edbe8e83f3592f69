package graph

import (
	"strconv"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// CloseZones keeps flow from passing through the zones of a TNTP file, which are its first nodes.
// It closes each arc into a zone that receives nothing, and each out of a zone that sends nothing.
// So it must follow any table of nodes.
func CloseZones(s *format.Source, n *network.Network) error {
	if s.Zones == 0 {
		return nil
	}
	sends, receives, err := rolesOfZones(s, n)
	if err != nil {
		return err
	}
	if supplies, demands := format.SidesOf(n); !s.MaxFlow && !supplies && !demands {
		s.Notef("no flow should pass through the zones 1 to %d, but with no supplies their arcs are all left open", s.Zones)
		return nil
	}
	closed := 0
	for a, tail := range n.Tail {
		from, to := int(tail), int(n.Head[a])
		if from < s.Zones && !sends[from] || to < s.Zones && !receives[to] {
			n.Upper.Set(a, network.Decimal{})
			if n.Uncapacitated != nil {
				n.Uncapacitated[a] = false
			}
			closed++
		}
	}
	s.Notef("no flow passes through the zones 1 to %d, so %d of their arcs have the capacity 0", s.Zones, closed)
	return nil
}

// rolesOfZones returns, by node, whether flow may start there and whether it may end there.
func rolesOfZones(s *format.Source, n *network.Network) (sends, receives map[int]bool, _ error) {
	sends, receives = map[int]bool{}, map[int]bool{}
	if !s.MaxFlow {
		for v := range s.Zones {
			sends[v], receives[v] = n.Supply.At(v).Sign() > 0, n.Supply.At(v).Sign() < 0
		}
		return sends, receives, nil
	}
	if len(s.Sources)+len(s.Sinks) == 0 {
		return nil, nil, network.Errorf(network.CodeBadOption, "a maximum flow among zones needs its source and sink, to be read")
	}
	mark := func(marks map[int]bool, names []string) {
		for _, name := range names {
			number, _ := strconv.Atoi(text.NameKey(name)) // The solve refuses a name that is no node.
			marks[number-1] = true
		}
	}
	mark(sends, s.Sources)
	mark(receives, s.Sinks)
	return sends, receives, nil
}
