package dimacs

import (
	"fmt"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// joinTerminals gives a maximum flow its source and its sink. Several of either are joined to
// a new node by arcs with no capacity, which come after all others. Neither list may be empty.
func joinTerminals(n *network.Network, sources, sinks []int) (warnings []string) {
	join := func(ends []int, role string, arc func(hub, end int) network.Arc) int {
		if len(ends) == 1 {
			return ends[0]
		}
		hub := addNode(n, "all "+role)
		warnings = append(warnings, fmt.Sprintf("the %d %s are joined to a new node %d by the new arcs %d to %d",
			len(ends), role, hub+1, n.Arcs()+1, n.Arcs()+len(ends)))
		for _, end := range ends {
			n.AddArc(arc(hub, end))
		}
		return hub
	}
	n.Source = join(sources, "sources", func(hub, end int) network.Arc {
		return network.Arc{Tail: hub, Head: end, Uncapacitated: true}
	})
	n.Sink = join(sinks, "sinks", func(hub, end int) network.Arc {
		return network.Arc{Tail: end, Head: hub, Uncapacitated: true}
	})
	return warnings
}

// addNode adds a node with no supply. If nodes have names, it gets one that no other has.
func addNode(n *network.Network, name string) int {
	if n.Names != nil {
		n.Names = append(n.Names, format.UnusedName(n.Names, name))
	}
	n.Supply.Append(network.Decimal{})
	return n.Nodes() - 1
}
