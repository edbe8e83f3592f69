package altstep

import "math"

// epoch is the coordinator's order for a run of iterations. One of length zero
// only asks for sums.
type epoch struct {
	length      int
	lambdaFlow  float64 // λ in the flow step
	lambdaPrice float64 // λ in the price step; it differs only in the twin λ heuristic
	rho         float64 // the classic method's relaxation factor, or zero for Halpern steps
	unit        float64 // the size of the flow changes to expect, which keeps float32 in range
}

func (e *epoch) classic() bool { return e.rho != 0 }

// halpernWeight is the weight of step k of an epoch against the epoch's anchor.
func halpernWeight(k int) float64 { return float64(k+1) / float64(k+2) }

// blend returns the point that step k+1 starts from, given where step k started,
// where it stepped to, and where the epoch began. A Halpern epoch ends on a plain step.
func (e *epoch) blend(k int, started, stepped, anchor float64) float64 {
	switch {
	case e.classic():
		return (1-e.rho)*started + e.rho*stepped
	case k == e.length-1:
		return stepped
	}
	w := halpernWeight(k)
	return w*(2*stepped-started) + (1-w)*anchor
}

// alpha is what a node's arcs need to know of it: α = r/d + π/λ.
func (e *epoch) alpha(price, perArc float64) float64 { return perArc + price/e.lambdaFlow }

// arcState is the flow on an arc, or on one half of it, counted from a bound.
type arcState struct {
	flow    float64 // after the last step, and so within bounds
	started float64 // where the next step starts
	anchor  float64 // where the epoch started
}

func newArcState(flow float64) arcState { return arcState{flow, flow, flow} }

// step is the flow step: x ← clamp(x + (α_tail − α_head − c/λ)/2).
func (a *arcState) step(e *epoch, k int, alphaTail, alphaHead, cost, room float64) {
	if k == 0 {
		a.anchor = a.started
	}
	a.flow = clamp(a.started+(alphaTail-alphaHead-cost/e.lambdaFlow)/2, room)
	a.started = e.blend(k, a.started, a.flow, a.anchor)
}

// clamp returns the flow nearest to x between zero and room, which may be negative.
func clamp(x, room float64) float64 {
	// Mirrored so that room is positive, the bits order as integers do. Floats
	// would need a branch on the sign, or a slow min and max.
	sign := math.Float64bits(room) & (1 << 63)
	flow := min(max(int64(math.Float64bits(x)^sign), 0), int64(math.Float64bits(room)^sign))
	return math.Float64frombits(uint64(flow) ^ sign)
}

// nodeState is the price and surplus of a node.
type nodeState struct {
	supply, degree float64
	surplus        float64 // of the flows after the last step

	price, startedSurplus      float64 // where the next step starts
	anchorPrice, anchorSurplus float64 // where the epoch started
	offered                    float64 // the price in the step under way
}

func newNodeState(supply float64, degree int, price, outflow float64) nodeState {
	surplus := supply - outflow
	return nodeState{
		supply: supply, degree: float64(max(degree, 1)),
		surplus: surplus, startedSurplus: surplus, price: price, anchorPrice: price,
	}
}

// offer opens step k, and returns the price and the part r/d of the surplus
// that the node's arcs step with. A Halpern step moves prices first, since only
// then is it the nonexpansive map that the anchoring needs.
func (n *nodeState) offer(e *epoch, k int) (price, perArc float64) {
	if k == 0 {
		n.anchorPrice, n.anchorSurplus = n.price, n.startedSurplus
	}
	n.offered = n.price
	perArc = n.startedSurplus / n.degree
	if !e.classic() {
		n.offered += e.lambdaPrice * perArc
	}
	return n.offered, perArc
}

// settle closes step k once the arcs have stepped. The classic price step is
// here: π ← π + λ·r(x)/d.
func (n *nodeState) settle(e *epoch, k int, outflow float64) {
	n.surplus = n.supply - outflow
	if e.classic() {
		n.offered += e.lambdaPrice * n.surplus / n.degree
	}
	n.price = e.blend(k, n.price, n.offered, n.anchorPrice)
	n.startedSurplus = e.blend(k, n.startedSurplus, n.surplus, n.anchorSurplus)
}
