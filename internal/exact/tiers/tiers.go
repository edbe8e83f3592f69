// Package tiers splits a network that has some huge costs into two that have none.
//
// People give a huge cost to what is forbidden, or to demand that goes unmet. Most methods need many steps to bridge
// the two scales. So each cost is written as a whole number of a huge unit, plus a remainder:
//
//  1. The coarse network has the whole numbers. Its optimal prices hold some arcs at a bound in every one of its optima.
//  2. The fine network has the other arcs, with the remainders. Its optimum is the cheapest of the coarse optima.
//
// That is the network's optimum if the unit outweighs every sum of remainders that matters. The caller must check it.
package tiers

import (
	"math"
	"math/bits"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

const (
	// A cost is huge if it has gapBits more binary digits than any below it.
	gapBits = 8
	// At most one arc in unevenShare may have a remainder that is itself huge. More suggest a wide range, and no tiers.
	unevenShare = 4
)

// Split is a network with its costs in two tiers.
type Split struct {
	// Coarse is the network with its costs rounded to whole numbers of Unit.
	Coarse *network.Network
	Unit   network.Decimal
	// HugeArcs counts the arcs that have a cost in Coarse.
	HugeArcs int

	network *network.Network
	// These are counts of the costs' last decimal place.
	unit        int64
	cost, whole []int64
}

// New returns nil if the network has no huge costs.
func New(n *network.Network) *Split {
	if n.Cost.HoldsFloats() {
		return nil
	}
	cost, fits := n.Cost.Units(n.Cost.Scale())
	if !fits {
		return nil
	}
	unit := leastHuge(cost)
	if unit == 0 {
		return nil
	}
	s := &Split{Unit: network.NewDecimal(unit, n.Cost.Scale()), network: n, unit: unit, cost: cost}
	s.whole = memory.Make[int64](len(cost))
	uneven := 0
	for a, c := range cost {
		if magnitude(c) >= uint64(unit) {
			s.whole[a] = int64(math.Round(float64(c) / float64(unit)))
			s.HugeArcs++
		}
		if s.isUneven(a) {
			uneven++
		}
	}
	if uneven > len(cost)/unevenShare {
		return nil
	}
	coarse := *n
	coarse.Cost = network.Ints(s.whole, 0)
	s.Coarse = &coarse
	return s
}

// leastHuge returns the least magnitude above the highest gap among the costs, or zero if they have no gap.
func leastHuge(costs []int64) int64 {
	// By binary digits. Taking one off keeps a zero, which stands for none, from ever being the least.
	var least [65]uint64
	for _, cost := range costs {
		size := magnitude(cost)
		digits := bits.Len64(size)
		least[digits] = min(least[digits]-1, size-1) + 1
	}
	above := 0
	for digits := len(least) - 1; digits > 0; digits-- {
		switch {
		case least[digits] == 0:
		case above-digits >= gapBits:
			return int64(min(least[above], math.MaxInt64))
		default:
			above = digits
		}
	}
	return 0
}

func magnitude(x int64) uint64 {
	if x < 0 {
		return -uint64(x)
	}
	return uint64(x)
}

// remainder is right even if its product overflows, since the difference fits.
func (s *Split) remainder(a int) int64 { return s.cost[a] - s.whole[a]*s.unit }

func (s *Split) isUneven(a int) bool { return magnitude(s.remainder(a)) > uint64(s.unit)>>(gapBits-1) }
