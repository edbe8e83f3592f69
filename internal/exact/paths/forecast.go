package paths

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// PerTerminal estimates how many paths each node with a supply or a demand will need. The searches
// for one path each cover the network a few times over between them, so the method's work follows this number.
func PerTerminal(p *intflow.Instance) float64 {
	var terminals, total int64
	for _, supply := range p.Supply {
		if supply != 0 {
			terminals++
			total += max(supply, 0)
		}
	}
	var capacities []int64
	for a := range p.SampleArcs {
		if p.Capacity[a] > 0 {
			capacities = append(capacities, p.Capacity[a])
		}
	}
	if len(capacities) == 0 {
		return 0
	}
	slices.Sort(capacities)
	narrow := capacities[len(capacities)/10] // The narrowest of ten arcs stands for a path.
	// With very few terminals, a search ends early or costs one pass, and a few dozen are cheap.
	return float64(total/narrow) / float64(terminals+fewPaths)
}
