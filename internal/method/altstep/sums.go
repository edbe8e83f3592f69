package altstep

import (
	"math"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// sums is what a part reports at the end of an epoch. Reports are combined by adding
// the entries before largestSurplus, and by taking the largest of the others.
type sums [sumCount]float64

const (
	sumCost          = iota // of the flows above the lower bounds
	sumGap                  // the objective less the dual objective
	sumSurplus              // Σ r²
	sumUnmatched            // Σ reduced cost², where it points at no bound
	sumPriceMoved           // Σ d·Δπ² over the epoch
	sumFlowMoved            // Σ 2·Δx² over the epoch
	sumPriceStep            // Σ r²/d: the next price step, squared, in units of flow
	sumFlowStep             // Σ 2·(the next flow step)², leaving the surpluses out
	largestSurplus          // the paper's r̄
	largestViolation        // of complementary slackness: the paper's ε
	sumCount
)

// from returns a copy of the sums, as a part's message.
func (s sums) from(id mesh.ID) *mesh.Sums { return &mesh.Sums{From: id, Values: s[:]} }

func (s *sums) addNode(price, moved, surplus, degree float64) {
	s[sumGap] -= price * surplus
	s[sumSurplus] += surplus * surplus
	s[sumPriceMoved] += degree * moved * moved
	s[sumPriceStep] += surplus * surplus / degree
	if size := math.Abs(surplus); size > s[largestSurplus] {
		s[largestSurplus] = size
	}
}

// addHalf counts a half arc that took part in the epoch. The price rises by
// priceRise along it.
func (s *sums) addHalf(a *arcState, cost, priceRise, room, lambda, far float64) {
	s[sumCost] += cost * a.flow / 2
	s[sumFlowMoved] += (a.flow - a.anchor) * (a.flow - a.anchor)
	s.addSlackness(cost+priceRise, a.flow, room, lambda, far)
}

// addSlackness counts a half arc's violation of complementary slackness. A bound
// more than far away counts as none, as in [network.Network.Measure].
func (s *sums) addSlackness(reduced, flow, room, lambda, far float64) {
	distance := math.Abs(flow) // to the bound that the reduced cost points at
	if (reduced < 0) == (room > 0) {
		distance = math.Abs(room - flow)
	}
	if distance == 0 {
		return
	}
	reduced = math.Abs(reduced)
	if distance > far+math.Abs(flow) {
		s[sumUnmatched] += reduced * reduced / 2
	} else {
		s[sumGap] += reduced * distance / 2
	}
	step := min(distance, reduced/(2*lambda))
	s[sumFlowStep] += step * step
	if reduced > s[largestViolation] {
		s[largestViolation] = reduced
	}
}
