package format

import (
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// SidesOf reports whether a network has any supply, and whether it has any demand.
func SidesOf(n *network.Network) (supplies, demands bool) {
	for v := range n.Nodes() {
		sign := n.Supply.At(v).Sign()
		supplies, demands = supplies || sign > 0, demands || sign < 0
	}
	return supplies, demands
}

// HasCapacities reports whether any arc or node of a network has a limit.
func HasCapacities(n *network.Network) bool {
	isLimited := func(t network.Throughput) bool { return !t.Uncapacitated }
	return n.Uncapacitated == nil || slices.Contains(n.Uncapacitated, false) || slices.ContainsFunc(n.Throughputs, isLimited)
}
