package kernel

// Interior is some arcs at a point of the barrier method, with one column for each quantity.
// Its methods are the passes of one step, in order. Each takes as many arcs as its first slice has room for.
type Interior struct {
	// X is the flow and S the room left. Z and W are the duals of X ≥ 0 and S ≥ 0. All are positive.
	X, S, Z, W []float32
	// Weight is θ = 1/(z/x + w/s), and Reduced is the reduced cost.
	Weight, Reduced []float32
	// Step is the change in flow. GoalZ and GoalW are where the duals would go if the flow stayed.
	Step, GoalZ, GoalW []float32
}

// Columns returns pointers to the columns, in the order of the fields.
func (c *Interior) Columns() [9]*[]float32 {
	return [...]*[]float32{&c.X, &c.S, &c.Z, &c.W, &c.Weight, &c.Reduced, &c.Step, &c.GoalZ, &c.GoalW}
}

// Slice returns the arcs in [from, to).
func (c Interior) Slice(from, to int) Interior {
	for _, column := range c.Columns() {
		*column = (*column)[from:to]
	}
	return c
}

// interiorKernels is the passes for one instruction set.
type interiorKernels struct {
	weigh   func(c *Interior, flow, gap []float32, most float32)
	direct  func(c *Interior, drop, primal, dual []float32)
	centre  func(c *Interior, flow []float32, mu, trust, most float32)
	advance func(c *Interior, primal, dual, least, most, growth float32)
}

var interiorGo = interiorKernels{weighGo, directGo, centreGo, advanceGo}

// Weigh sets the weights, between 1/most and most even from NaN, and aims the duals at zero. It gives
// the flow that each arc would take if no price moved, and its term x·z + s·w of the duality gap.
func (c *Interior) Weigh(flow, gap []float32, most float32) {
	active.interior.weigh(c, flow, gap, most)
}

// The conversions to float32 in these loops forbid fused multiply-adds, which would change the bits.
func weighGo(c *Interior, flow, gap []float32, most float32) {
	for a := range flow {
		x, s, z, w := c.X[a], c.S[a], c.Z[a], c.W[a]
		weight := lesser(1/lesser(z/x+w/s, most), most)
		c.Weight[a], c.GoalZ[a], c.GoalW[a] = weight, 0, 0
		flow[a] = x - float32(weight*c.Reduced[a])
		gap[a] = float32(x*z) + float32(s*w)
	}
}

// Direct sets the steps, given how far the new prices lower each reduced cost. It gives
// the largest fraction of x or s, and of z or w, that the whole step would use up.
func (c *Interior) Direct(drop, primal, dual []float32) {
	active.interior.direct(c, drop, primal, dual)
}

func directGo(c *Interior, drop, primal, dual []float32) {
	for a := range drop {
		step := c.Weight[a] * (drop[a] - c.Reduced[a] + (c.GoalZ[a] - c.GoalW[a]))
		c.Step[a] = step
		ofX, ofS := step/c.X[a], step/c.S[a]
		primal[a] = greater(0-ofX, ofS)
		dual[a] = 1 + greater(ofX-c.GoalZ[a]/c.Z[a], 0-ofS-c.GoalW[a]/c.W[a])
	}
}

// Centre aims the duals at x·z = s·w = mu, with a fraction trust of Mehrotra's second-order
// correction for the steps, but never above most. It gives the flow that this adds to each arc.
func (c *Interior) Centre(flow []float32, mu, trust, most float32) {
	active.interior.centre(c, flow, mu, trust, most)
}

func centreGo(c *Interior, flow []float32, mu, trust, most float32) {
	for a := range flow {
		ofX, ofS := c.Step[a]/c.X[a], c.Step[a]/c.S[a]
		goalZ := lesser(mu/c.X[a]+float32(trust*c.Z[a]*ofX*(ofX+1)), most/c.X[a])
		goalW := lesser(mu/c.S[a]+float32(trust*c.W[a]*ofS*(ofS-1)), most/c.S[a])
		c.GoalZ[a], c.GoalW[a] = goalZ, goalW
		flow[a] = c.Weight[a] * (goalZ - goalW)
	}
}

// Advance takes a fraction of the primal and of the dual step on every arc. A variable
// stops falling where its product with its partner would go below least. No product is left above most,
// and the whole step adds at most growth times x or s to either.
func (c *Interior) Advance(primal, dual, least, most, growth float32) {
	active.interior.advance(c, primal, dual, least, most, growth)
}

func advanceGo(c *Interior, primal, dual, least, most, growth float32) {
	for a, step := range c.Step {
		x, s, z, w := c.X[a], c.S[a], c.Z[a], c.W[a]
		step = greater(lesser(step, growth*x), 0-float32(growth*s))
		newZ := z + float32(dual*(c.GoalZ[a]-float32(z*(1+step/x))))
		newW := w + float32(dual*(c.GoalW[a]-float32(w*(1-step/s))))
		leastX := lesser(x, least/greater(z, newZ))
		leastS := lesser(s, least/greater(w, newW))
		move := lesser(greater(float32(primal*step), leastX-x), s-leastS)
		x, s = greater(x+move, leastX), greater(s-move, leastS)
		c.X[a], c.S[a] = x, s
		c.Z[a] = lesser(greater(newZ, lesser(z, least/x)), most/x)
		c.W[a] = lesser(greater(newW, lesser(w, least/s)), most/s)
	}
}

// lesser and greater return y if either number is NaN, as the vector instructions do.
func lesser(x, y float32) float32 {
	if x < y {
		return x
	}
	return y
}

func greater(x, y float32) float32 {
	if x > y {
		return x
	}
	return y
}
