package paths

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// FewTerminals reports whether some nodes have a supply or a demand, but no more than one in 32.
func FewTerminals(supply []int64) bool {
	terminals, _ := countTerminals(supply)
	return terminals > 0 && terminals <= int64(len(supply)/nodesPerTerminal)
}

func countTerminals(supply []int64) (terminals, total int64) {
	for _, s := range supply {
		if s != 0 {
			terminals++
			total += max(s, 0)
		}
	}
	return terminals, total
}

// Light reports whether shortest paths from zero flow are likely to be few and
// quick: no cost is negative, few nodes have a supply or a demand, and those are
// not large against the capacities.
func Light(p *intflow.Instance) bool {
	if !FewTerminals(p.Supply) {
		return false
	}
	var capacities []int64
	for a := range p.SampleArcs {
		if p.Capacity[a] > 0 {
			capacities = append(capacities, p.Capacity[a])
		}
	}
	if len(capacities) == 0 {
		return false
	}
	slices.Sort(capacities)
	pathCapacity := capacities[len(capacities)/10] // the narrowest of ten arcs stands for a path
	terminals, supply := countTerminals(p.Supply)
	return supply/pathCapacity <= 2*terminals+32 && slices.Min(p.Cost) >= 0
}
