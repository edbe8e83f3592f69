package format

import (
	"fmt"

	"github.com/flowd-engine/flowd/network"
)

// Forbid marks an arc whose cost is infinite. It stays, closed, so that every arc keeps its number in the solution.
func Forbid(arc *network.Arc) error {
	if arc.Lower.Sign() > 0 || !arc.Uncapacitated && arc.Upper.Sign() < 0 {
		return fmt.Errorf("the cost inf forbids the arc, but its bounds, from %v, call for some flow", arc.Lower)
	}
	arc.Forbidden = true
	return nil
}

// SetCapacity gives an arc, which has its lower bound, the capacity that a file states.
func (s *Source) SetCapacity(arc *network.Arc, upper network.Decimal) error {
	switch {
	case arc.Lower.Sign() == 0 && upper.Add(One).Sign() == 0: // LEMON writes −1 for no capacity.
		arc.Uncapacitated = true
	case upper.Cmp(arc.Lower) < 0:
		return s.Errorf("the capacity %v is below the lower bound %v", upper, arc.Lower)
	default:
		arc.Upper = upper
	}
	return nil
}
