package bridge

import (
	"fmt"

	"github.com/flowd-engine/flowd/network"
)

// forbid closes an arc whose cost is infinite. The arc stays, so that every arc keeps its number in the solution.
func forbid(arc *network.Arc) error {
	if arc.Lower.Sign() > 0 || !arc.Uncapacitated && arc.Upper.Sign() < 0 {
		return fmt.Errorf("the cost inf forbids the arc, but its bounds, from %v, call for some flow", arc.Lower)
	}
	*arc = network.Arc{Tail: arc.Tail, Head: arc.Head}
	return nil
}
