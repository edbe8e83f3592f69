package bridge

import (
	"fmt"

	"github.com/flowd-engine/flowd/network"
)

// forbid marks an arc whose cost is infinite. It stays, closed, so that every arc keeps its number in the solution.
func forbid(arc *network.Arc) error {
	if arc.Lower.Sign() > 0 || !arc.Uncapacitated && arc.Upper.Sign() < 0 {
		return fmt.Errorf("the cost inf forbids the arc, but its bounds, from %v, call for some flow", arc.Lower)
	}
	arc.Forbidden = true
	return nil
}
