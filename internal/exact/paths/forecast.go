package paths

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// PerTerminal estimates how many paths each node with a supply or a demand will need. The searches
// for one path each cover the network a few times over between them, so the method's work follows this number.
func PerTerminal(p *intflow.Instance) float64 {
	var terminals, total float64
	for _, supply := range p.Supply {
		if supply != 0 {
			terminals++
			total += float64(max(supply, 0))
		}
	}
	var capacities, filled []int64
	samples := 0.0
	for a := range p.SampleArcs {
		samples++
		if p.Capacity[a] > 0 {
			capacities = append(capacities, p.Capacity[a])
		}
		if p.Cost[a] < 0 {
			filled = append(filled, p.Capacity[a])
		}
	}
	if len(capacities) == 0 {
		return 0
	}
	for _, capacity := range filled { // The method begins by filling these, which makes terminals of their ends.
		terminals += 2 * float64(p.Arcs()) / samples
		total += float64(capacity) * float64(p.Arcs()) / samples
	}
	slices.Sort(capacities)
	narrow := capacities[len(capacities)/10] // The narrowest of ten arcs stands for a path.
	// With very few terminals, a search ends early or costs one pass, and a few dozen are cheap.
	return total / float64(narrow) / (min(terminals, float64(p.Nodes())) + fewPaths)
}
