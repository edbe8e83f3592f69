package tiers

import (
	"math/bits"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
)

const (
	// A cost is huge if it has gapBits more binary digits than any below it.
	gapBits = 8
	// At most one arc in unevenShare may have a remainder that is itself huge. More suggest a wide range, and no tiers.
	unevenShare = 4
	// A lone huge cost, as on the return arc of a circulation, is mostly meant to be weighed against long sums of the others.
	leastHugeArcs = 16
)

// Suits estimates whether an instance has huge costs.
func Suits(p *intflow.Instance) bool {
	costs := []int64{p.MaxCost}
	for a := range p.SampleArcs {
		costs = append(costs, p.Cost[a])
	}
	return leastHuge(costs) != 0
}

// split is an instance with its costs as whole numbers of a unit, and remainders.
type split struct {
	*intflow.Instance
	unit  int64
	whole []int64
}

// coarse returns the instance with the whole numbers for costs, or nil if its costs are not in tiers.
func (s *split) coarse() *intflow.Instance {
	s.unit = leastHuge(s.Cost)
	if s.unit == 0 {
		return nil
	}
	coarse := *s.Instance
	s.whole, coarse.MaxCost = memory.Make[int64](s.Arcs()), s.MaxCost/s.unit+1
	var huge, uneven int
	for a, cost := range s.Cost {
		if magnitude(cost) >= s.unit {
			s.whole[a] = (cost + (cost>>63|1)*(s.unit/2)) / s.unit
			huge++
		}
		if s.isUneven(a) {
			uneven++
		}
	}
	if huge < leastHugeArcs || uneven > s.Arcs()/unevenShare {
		return nil
	}
	coarse.Cost = s.whole
	return &coarse
}

// leastHuge returns the least magnitude above the highest gap among the costs, or zero if they have no gap.
func leastHuge(costs []int64) int64 {
	// By binary digits. Taking one off keeps a zero, which stands for none, from ever being the least.
	var least [65]uint64
	for _, cost := range costs {
		size := uint64(magnitude(cost))
		digits := bits.Len64(size)
		least[digits] = min(least[digits]-1, size-1) + 1
	}
	above := 0
	for digits := len(least) - 1; digits > 0; digits-- {
		switch {
		case least[digits] == 0:
		case above-digits >= gapBits:
			return int64(least[above])
		default:
			above = digits
		}
	}
	return 0
}

func magnitude(x int64) int64 { return max(x, -x) }

func (s *split) remainder(a int) int64 { return s.Cost[a] - s.whole[a]*s.unit }

func (s *split) isUneven(a int) bool { return magnitude(s.remainder(a)) > s.unit>>(gapBits-1) }
